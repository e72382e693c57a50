/**
 * How the core takes a fault. It empties itself, the recovery scheme rebuilds what it can, and the
 * simulator's fault handler sees the register file that results. Nothing else knows the right state.
 */
import type { Interrupt } from '../../sim/faults/injector.ts';
import type { Parts } from '../../sim/parts.ts';
import { MachineStop, positionOf } from '../../sim/result.ts';
import { addressOf } from '../../sim/state.ts';
import type { IssuePolicy } from '../issue/policy.ts';
import { NOT_YET, type Entry } from './entry.ts';
import { loadRegisters, storeRegisters } from './registers.ts';
import { small, type Window } from './window.ts';

const NO_REPLAY = -1;

export class Exceptions {
  /** After a repair that went back further, instructions run one at a time up to this count. */
  replayUntil = NO_REPLAY;
  /** Whether an instruction in flight is known to carry an exception. */
  pending = false;
  /** Whether one carries the interrupt of `at:N`. */
  private marked = false;
  /** When that interrupt was first raised, and the handler time spent so far on rebuilding. */
  private raisedAt: number | undefined = undefined;
  private repairCycles = 0;
  private countAtInterrupt = NO_REPLAY;

  constructor(
    private readonly parts: Parts,
    private readonly window: Window,
    private readonly policy: IssuePolicy,
  ) {}

  /** `at:N` is an exception of the Nth instruction, raised when that would have written. */
  mark(entry: Entry): void {
    if (this.marked || this.window.freezes) return;
    this.marked = true;
    entry.exception = 'interrupt';
  }

  /** The ideal machine takes it between two retirements. */
  freezeForCounted(): void {
    const { injector, meter, state, handler } = this.parts;
    state.pc = this.window.at(0).pc;
    while (meter.instructions >= injector.nextInstruction)
      handler.interrupt(injector.takeCounted(), meter.clock, false);
  }

  /** A replay runs one instruction at a time, and the one that faulted starts a fresh checkpoint. */
  mayReplay(): boolean {
    const { size, retired, pc, recovery } = this.window;
    if (size === 0 && retired === this.replayUntil) recovery.settle?.({ pc, count: retired });
    return size === 0;
  }

  /** Fills the empty pipeline from where `state` stands. */
  proceed(): void {
    const { window } = this;
    const { state, meter } = this.parts;
    window.retired = small(meter.instructions);
    window.recovery.settle?.({ pc: state.pc, count: window.retired });
    this.refetch(state.pc | 0, window.now);
  }

  /** Takes the exception of the oldest instruction. */
  raise({ exception, address, finishedAt, operation }: Entry): void {
    const { injector, handler, meter } = this.parts;
    if (exception === 'interrupt') this.raisedAt ??= finishedAt;
    if (!this.rebuild()) return;
    if (exception instanceof MachineStop)
      throw new MachineStop(exception.kind, exception.message, positionOf(operation.instruction));
    if (exception === 'miss') handler.miss(address, false, meter.clock);
    else {
      this.interrupt(injector.takeCounted(), this.raisedAt!);
      this.raisedAt = undefined;
    }
    this.resume();
  }

  /** A miss on the next instruction's page is taken with an empty pipeline. */
  raiseFetchMiss(): void {
    const { handler, meter } = this.parts;
    this.rebuild();
    handler.miss(addressOf(this.window.pc), true, meter.clock);
    this.resume();
  }

  /** Called while a timer is due. It says whether an instruction may issue in this cycle. */
  takeTimed(): boolean {
    const { window } = this;
    const { injector, meter, state } = this.parts;
    if (window.freezes) state.pc = window.size > 0 ? window.at(0).pc : window.pc;
    else {
      // One instruction finishes between two interrupts, or a fast timer would stop all progress.
      const count = meter.instructions;
      if (count === this.countAtInterrupt || count < this.replayUntil) return true;
      if (window.size > 0 && window.parameters.interrupts === 'drain') return false;
      if (!this.rebuild()) return false;
    }
    while (injector.nextCycle <= meter.clock) {
      const due = injector.nextCycle;
      this.interrupt(injector.takeTimed(), due);
    }
    if (!window.freezes) this.resume();
    return window.freezes;
  }

  /** Discards what followed a branch that has just retired, and goes the other way. */
  mispredicted({ next }: Entry): void {
    const { window } = this;
    const cycles = window.size > 0 ? (window.recovery.recover?.().cycles ?? 0) : 0;
    this.discard();
    this.refetch(next, window.now + cycles);
  }

  /** The stop for a core in which nothing can happen any more. */
  deadlock(): MachineStop {
    if (this.window.size === 0)
      return new MachineStop('deadlock', 'the recovery scheme admits nothing to an empty pipeline');
    const { operation, executedAt } = this.window.at(0);
    const since = executedAt === NOT_YET ? this.window.now : executedAt + 1;
    const cause = this.policy.explainDeadlock?.(this.window.at(0)) ?? 'it can never finish';
    this.discard();
    const message = `this instruction is stuck from cycle ${since}: ${cause}`;
    return new MachineStop('deadlock', message, positionOf(operation.instruction));
  }

  private interrupt(interrupt: Interrupt, due: number): void {
    const { handler, meter, state } = this.parts;
    this.countAtInterrupt = meter.instructions;
    handler.interrupt(interrupt, due, false, state.pc, this.repairCycles);
    this.repairCycles = 0;
  }

  /** Empties the core. It says whether `state` is now the handler's to see, or a replay comes first. */
  private rebuild(): boolean {
    const { window } = this;
    const { meter, state } = this.parts;
    if (window.size > 0) {
      const { pc, count } = window.at(0);
      const { cycles = 0, from = { pc, count } } = window.recovery.recover?.() ?? {};
      this.parts.joined.charge(cycles);
      this.repairCycles += cycles;
      this.discard();
      this.refetch(from.pc, window.now);
      if (from.count < count) {
        this.replayUntil = count;
        meter.counts.reexecutedInstructions += count - from.count;
        meter.instructions = window.retired = from.count;
        window.recovery.settle?.(from);
        return false;
      }
    }
    storeRegisters(window.registers, state);
    state.pc = window.pc;
    return true;
  }

  private resume(): void {
    this.replayUntil = NO_REPLAY;
    this.repairCycles = 0;
    loadRegisters(this.window.registers, this.parts.state);
    this.proceed();
  }

  /** Nothing is in flight, so nothing else will wake the core. */
  private refetch(pc: number, cycle: number): void {
    this.window.redirect(pc, cycle);
    this.window.wakeAt(this.window.issueAt);
  }

  private discard(): void {
    const { window } = this;
    const { observer, clock } = this.parts.meter;
    if (observer?.trace)
      for (const entry of window.inFlight())
        observer.trace({
          kind: 'instruction',
          count: entry.count + 1,
          cycle: clock,
          address: addressOf(entry.pc),
          instruction: entry.operation.instruction,
          stages: entry.stages(clock),
          discarded: true,
        });
    this.marked = this.pending = false;
    window.clear();
    this.policy.clear();
  }
}
