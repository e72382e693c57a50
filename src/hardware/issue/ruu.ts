/**
 * The register update unit: one pool of stations, kept as a queue, that is also the reorder buffer. One
 * instruction a cycle goes to a unit, and reserves the result bus as it does. A counter for each
 * register limits how many of its writers are in the queue.
 *
 * The ideal machine commits nothing, and there an entry is free once it has written. That is the pool of
 * stations and tags from which the unit was derived.
 */
import type { Entry } from '../core/entry.ts';
import type { Operation } from '../core/operation.ts';
import { REGISTER_COUNT } from '../core/registers.ts';
import { Stations } from './stations.ts';

export class RegisterUpdateUnit extends Stations {
  private readonly instances = new Int32Array(REGISTER_COUNT);

  admits({ targets }: Operation): boolean {
    const { commits, size, parameters } = this.window;
    if (!commits) return this.count < parameters.entries;
    for (let i = 0; i < targets.length; i++)
      if (this.instances[targets[i]] === parameters.instances) return false;
    return size < parameters.entries;
  }

  override issue(entry: Entry): void {
    this.countInstances(entry, 1);
    super.issue(entry);
  }

  override retired(entry: Entry): void {
    this.countInstances(entry, -1);
    super.retired(entry);
  }

  override clear(): void {
    this.instances.fill(0);
    super.clear();
  }

  protected mayStart({ targets, latency }: Operation, started: number): boolean {
    if (started > 0) return false;
    if (targets.length === 0) return true;
    const { window } = this;
    for (let age = 0; age < window.size; age++) {
      const { executedAt, operation } = window.at(age);
      if (executedAt === window.now + latency && operation.targets.length > 0) return false;
    }
    return true;
  }

  private countInstances({ targets }: Entry, change: number): void {
    for (let i = 0; i < targets.length; i++) this.instances[targets[i]] += change;
  }
}
