/** What the core asks of an issue policy, which decides when each instruction takes each step. */
import type { Entry } from '../core/entry.ts';
import type { Operation } from '../core/operation.ts';

/**
 * The core skips to the next cycle that someone has asked for with `Window.wakeAt`. It asks for the
 * one after an issue itself. A policy asks for every other in which it could do something new.
 */
export interface IssuePolicy {
  /** First in each cycle: finishes instructions, and starts those that have issued. */
  advance(): void;
  /**
   * Only for a policy that fixes an instruction's cycles as it issues: when the next one's registers
   * are free. The core asks no sooner than that, and `advance` catches up on the cycles in between.
   */
  operandsAt?(operation: Operation): number;
  /** Last in each cycle: whether the next instruction can issue. */
  admits(operation: Operation): boolean;
  issue(entry: Entry): void;
  retired?(entry: Entry): void;
  /** Everything in flight has been discarded. */
  clear(): void;
  /** Why the oldest instruction will never finish. */
  explainDeadlock?(entry: Entry): string | undefined;
}
