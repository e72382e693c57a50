/**
 * The VLIW processor, one bundle at a time: the reference for timing and faults. Every page that a
 * bundle needs is mapped before any of it runs, so a bundle that faults has no effect.
 */
import { formatAddress } from '../../machine/instructions/table.ts';
import { REGISTER } from '../../machine/registers.ts';
import type { Parts } from '../parts.ts';
import { Processor } from '../processor.ts';
import { MachineStop, positionOf } from '../result.ts';
import { addressOf, indexAt } from '../state.ts';
import { NO_PREDICATE, type Bundle, type Bundles, type Operation } from './bundles.ts';
import type { Pipeline } from './pipeline.ts';
import { isDiscarded, PLACE, targetName } from './results.ts';

export class BundleProcessor extends Processor {
  private readonly pipeline: Pipeline;
  private readonly results = new Float64Array(2);
  /** The operation to blame if the machine stops. */
  private current: Operation | undefined = undefined;

  constructor(
    parts: Parts,
    private readonly bundles: Bundles,
  ) {
    super(parts);
    this.pipeline = parts.state.pipeline!;
  }

  override step(): void {
    const bundle = this.bundles.at(this.parts.state.pc);
    this.parts.decoded.hasRun[bundle.start] = 1;
    this.current = undefined;
    try {
      this.mapPages(bundle);
      this.issue(bundle);
    } catch (error) {
      throw this.located(error);
    }
    this.finish(bundle);
  }

  protected override isEndless(): boolean {
    return this.bundles.at(this.parts.state.pc).onlyJumps && this.pipeline.drainCycles() === 0;
  }

  protected override checkTarget(address: number): void {
    super.checkTarget(address);
    if (!this.bundles.program.instructions[indexAt(address)]?.joined) return;
    throw new MachineStop('bad access', `jump to ${formatAddress(address)}, inside a bundle`);
  }

  private located(error: unknown): unknown {
    if (!(error instanceof MachineStop) || error.position || !this.current) return error;
    return new MachineStop(error.kind, error.message, positionOf(this.current.instruction));
  }

  private isEnabled({ predicate }: Operation): boolean {
    return predicate === NO_PREDICATE || this.parts.state.general[predicate] !== 0;
  }

  private mapPages({ start, end, memory: operations }: Bundle): void {
    const { mmu, memory } = this.parts.system;
    if (addressOf(start) >> mmu.pageShift !== mmu.codePage) this.fetch(addressOf(start));
    if (addressOf(end - 1) >> mmu.pageShift !== mmu.codePage) this.fetch(addressOf(end - 1));
    for (const operation of operations) {
      if (!this.isEnabled(operation)) continue;
      this.current = operation;
      const { access } = operation;
      const address = this.addressFor(operation);
      if (!access) this.prefetch(address);
      else if ((address & (access.bytes - 1)) !== 0 || !memory.contains(address, address)) {
        const stackPointer = this.parts.state.general[REGISTER.sp];
        throw memory.badAccess(access.direction, address, access.bytes, stackPointer);
      } else if (!mmu.isMapped(address >> mmu.pageShift)) this.miss(address, false);
    }
  }

  private issue(bundle: Bundle): void {
    const { state, system } = this.parts;
    state.next = bundle.end;
    for (const operation of bundle.arithmetic) {
      this.current = operation;
      this.launch(
        operation,
        operation.run(state, operation.operands, system.memory, this, this.results),
      );
      if (operation.instruction === bundle.control && state.next !== bundle.end)
        this.checkTarget(addressOf(state.next));
    }
    for (const operation of bundle.memory) {
      this.current = operation;
      const runs = operation.access !== undefined && this.isEnabled(operation);
      if (runs) this.access(operation);
      this.launch(operation, runs ? 1 : 0);
    }
  }

  private access(operation: Operation): void {
    const { state, meter, system, machine } = this.parts;
    const { memory, mmu, cache } = system;
    const { bytes, direction } = operation.access!;
    const address = this.addressFor(operation);
    mmu.translate(address >> mmu.pageShift);
    if (!cache.access(address)) {
      const frozen = machine.cache.missCycles - machine.cache.hitCycles;
      meter.clock += frozen;
      meter.counts.channelCycles += frozen;
    }
    system.prepare(address, direction === 'store');
    operation.run(state, operation.operands, memory, address & memory.mask, this.results);
    meter.observer?.access?.({ direction, address, bytes, instruction: operation.instruction });
  }

  private launch({ targets, latency }: Operation, writes: number): void {
    for (let i = 0; i < targets.length; i++) {
      const target = targets[i];
      if (isDiscarded(target)) continue;
      if (writes !== 0 && this.pipeline.collides(target, latency))
        throw new MachineStop(
          'trap',
          `two results land in ${targetName(target)} in the same cycle`,
        );
      this.pipeline.add(target, latency, this.results[i], writes);
    }
  }

  private finish({ arithmetic, memory, loads, decrements, instructions, barrier }: Bundle): void {
    const { state, meter, regions, exceptions } = this.parts;
    const { counts } = meter;
    counts.arithmeticOperations += arithmetic.length;
    counts.loadOperations += loads;
    counts.storeOperations += memory.length - loads;
    if (state.general[PLACE.counter] > 0)
      counts.pipelinedOperations += arithmetic.length + memory.length;
    if (this.pipeline.count > 0) this.pipeline.advance();
    meter.clock++;
    meter.instructions++;
    if (decrements) {
      exceptions!.lastCount = meter.instructions;
      regions.completeIterations(meter.instructions, meter.clock, regions.cyclesAtRisk());
    }
    if (barrier) regions.commit(barrier, state.next);
    meter.observer?.trace?.({
      kind: 'instruction',
      count: meter.instructions,
      cycle: meter.clock,
      address: addressOf(state.pc),
      instruction: instructions[0],
      bundle: instructions,
    });
    state.pc = state.next;
  }
}
