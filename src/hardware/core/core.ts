/**
 * The pipelined core, cycle by cycle: results land, the oldest instructions retire, an exception is
 * taken, and one instruction issues. Cycles in which nothing can happen are skipped.
 */
import { inputError } from '../../diagnostics/errors.ts';
import type { Pipeline } from '../../machine/machine.ts';
import type { Core, Parts } from '../../sim/parts.ts';
import { cycleLimit } from '../../sim/result.ts';
import { addressOf, NOWHERE } from '../../sim/state.ts';
import { InOrderIssue } from '../issue/in-order.ts';
import type { IssuePolicy } from '../issue/policy.ts';
import { RegisterUpdateUnit } from '../issue/ruu.ts';
import { Scoreboard } from '../issue/scoreboard.ts';
import { Tomasulo } from '../issue/tomasulo.ts';
import { NOT_YET, type Entry } from './entry.ts';
import { Exceptions } from './exceptions.ts';
import { Operation, usesPipeline } from './operation.ts';
import { loadRegisters, storeRegisters } from './registers.ts';
import { Window, WINDOW_SLOTS } from './window.ts';

const POLICIES: Readonly<Record<Pipeline['issue'], (window: Window) => IssuePolicy>> = {
  'in-order': (window) => new InOrderIssue(window),
  scoreboard: (window) => new Scoreboard(window, 'fixed'),
  'scoreboard-original': (window) => new Scoreboard(window, 'original'),
  tomasulo: (window) => new Tomasulo(window),
  ruu: (window) => new RegisterUpdateUnit(window),
};

class PipelinedCore implements Core {
  private readonly window: Window;
  private readonly policy: IssuePolicy;
  private readonly exceptions: Exceptions;
  /** Null for an instruction that does not use the pipeline. */
  private readonly operations: (Operation | null | undefined)[];
  private readonly storesWaitAtIssue: boolean;
  private stopPc = NOWHERE;
  private issued = 0;

  constructor(
    private readonly parts: Parts,
    private readonly maxCycles: number,
  ) {
    const { hooks, mechanism } = parts.joined;
    if (!hooks.recovery)
      throw inputError(`the mechanism '${mechanism.name}' gives the pipelined core no recovery`);
    this.window = new Window(parts, (datapath) => hooks.recovery!(datapath));
    const { issue, stores } = this.window.parameters;
    this.policy = POLICIES[issue](this.window);
    this.exceptions = new Exceptions(parts, this.window, this.policy);
    this.operations = parts.decoded.program.instructions.map(() => undefined);
    this.storesWaitAtIssue = stores === 'issue';
  }

  run(stopPc: number): boolean {
    const { window } = this;
    const { state, meter } = this.parts;
    if (this.operationAt(state.pc) === null) return false;
    const start = meter.clock;
    this.stopPc = stopPc;
    this.issued = 0;
    loadRegisters(window.registers, state);
    window.recovery.reload?.();
    window.recovery.settle?.({ pc: state.pc, count: meter.instructions });
    window.redirect(state.pc, start);
    window.now = start + 1;
    try {
      while (this.cycle());
    } finally {
      meter.counts.stallCycles += meter.clock - start - this.issued;
    }
    storeRegisters(window.registers, state);
    state.pc = window.pc;
    return true;
  }

  /** Simulates the cycle `now`, and says whether the core has more to do. */
  private cycle(): boolean {
    const { window, exceptions } = this;
    const { meter, injector } = this.parts;
    const { now } = window;
    meter.clock = now;
    window.wake = Infinity;
    this.policy.advance();
    if (window.size > 0) this.retire();
    const mayIssue = injector.nextCycle > now || exceptions.takeTimed();
    if (mayIssue && window.firstFault === Infinity && !this.issue()) return false;

    if (now + meter.handlerCycles >= this.maxCycles) {
      this.parts.state.pc = window.size > 0 ? window.at(0).pc : window.pc;
      throw cycleLimit(this.maxCycles);
    }
    if (window.wake === Infinity) throw exceptions.deadlock();
    if (injector.nextCycle > now) window.wakeAt(injector.nextCycle);
    window.now = window.wake;
    return true;
  }

  private retire(): void {
    const { window } = this;
    for (let retired = 0; window.size > 0; retired++) {
      const entry = window.at(0);
      if (entry.finishedAt === NOT_YET) return;
      if (window.commits && (retired > 0 || entry.finishedAt === window.now))
        return window.wakeAt(window.now + 1);
      if (entry.exception !== undefined) return this.exceptions.raise(entry);
      this.retireOldest(entry);
    }
  }

  private retireOldest(entry: Entry): void {
    const { window, exceptions } = this;
    const { meter, injector, regions } = this.parts;
    const { operation } = entry;
    if (window.freezes && entry.count >= injector.nextInstruction) exceptions.freezeForCounted();
    if (operation.stores && window.commits) window.memoryUnit.store(entry);
    window.recovery.retire?.(entry);
    window.removeOldest();
    this.policy.retired?.(entry);
    meter.instructions++;
    // A barrier that is replayed has ended its region already.
    if (operation.barrier && entry.count >= exceptions.replayUntil)
      regions.commit(operation.instruction, entry.next);
    if (meter.observer !== undefined) this.report(entry);
    const { expected } = operation;
    if (expected !== undefined && expected !== entry.next) exceptions.mispredicted(entry);
  }

  private report(entry: Entry): void {
    const { observer, clock, instructions } = this.parts.meter;
    const { instruction, bytes, stores } = entry.operation;
    const direction = stores ? 'store' : 'load';
    if (bytes > 0) observer!.access?.({ direction, address: entry.address, bytes, instruction });
    observer!.trace?.({
      kind: 'instruction',
      count: instructions,
      cycle: clock,
      address: addressOf(entry.pc),
      instruction,
      stages: entry.stages(clock, this.window.commits ? clock : undefined),
    });
  }

  /** Issues the next instruction if it can. It says false when the core has come to its end. */
  private issue(): boolean {
    const { window, policy, exceptions } = this;
    const { pc, now, size, recovery } = window;
    const { meter, injector } = this.parts;
    if (now < window.fetchedAt) {
      window.wakeAt(window.fetchedAt);
      return true;
    }
    const replaying = meter.instructions <= exceptions.replayUntil;
    const operation = this.operationAt(pc);
    if (operation === null || (pc === this.stopPc && this.issued > 0 && !replaying))
      return size > 0;
    if (size === WINDOW_SLOTS || (replaying && size > 0) || !this.fetch()) return true;
    if (meter.instructions === exceptions.replayUntil)
      recovery.settle?.({ pc, count: meter.instructions });
    if (recovery.admits !== undefined && !recovery.admits(size, operation.stores)) return true;
    if (operation.stores && this.storesWaitAtIssue && window.holdsStore(operation)) return true;
    if (!policy.admits(operation)) return true;

    const entry = window.add(operation);
    this.issued++;
    if (entry.count >= injector.nextInstruction) exceptions.mark(entry);
    recovery.issue?.(entry);
    const { expected } = operation;
    if (expected === undefined) window.fetchedAt = Infinity;
    else if (expected === pc + 1 || window.parameters.predictBranches) window.pc = expected;
    else window.redirect(expected, now);
    policy.issue(entry);
    window.claimTargets(entry);
    window.wakeAt(now + 1);
    return true;
  }

  /** Whether the next instruction's page is mapped. If not, this sees to that. */
  private fetch(): boolean {
    const { window } = this;
    const { system, state, handler } = this.parts;
    const { mmu } = system;
    const address = addressOf(window.pc);
    const page = address >> mmu.pageShift;
    if (page === mmu.codePage) return true;
    if (!mmu.isMapped(page)) {
      if (!window.freezes && mmu.raisesException(page)) {
        if (window.size === 0) this.exceptions.raiseFetchMiss();
        return false;
      }
      state.pc = window.pc;
      handler.absorbMiss(address, true);
    }
    mmu.codePage = page;
    return true;
  }

  private operationAt(pc: number): Operation | null {
    const { operations } = this;
    if (pc < 0 || pc >= operations.length) return null;
    const known = operations[pc];
    if (known !== undefined) return known;
    const instruction = this.parts.decoded.program.instructions[pc];
    return (operations[pc] = usesPipeline(instruction.definition)
      ? new Operation(instruction, pc, this.parts.machine)
      : null);
  }
}

export function pipelinedCore(parts: Parts, maxCycles: number): Core {
  return new PipelinedCore(parts, maxCycles);
}
