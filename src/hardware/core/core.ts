/**
 * The pipelined core, cycle by cycle: results land, the oldest instructions retire, an exception is
 * taken, and one instruction issues. Cycles in which nothing can happen are skipped.
 */
import { inputError } from '../../diagnostics/errors.ts';
import type { Pipeline } from '../../machine/machine.ts';
import type { Injector } from '../../sim/faults/injector.ts';
import type { Datapath, Recovery } from '../../sim/mechanism.ts';
import type { Meter } from '../../sim/meter.ts';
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
import { FrontEnd } from './front-end.ts';
import type { Operation } from './operation.ts';
import { loadRegisters, storeRegisters } from './registers.ts';
import { small, Window } from './window.ts';

const POLICIES: Readonly<Record<Pipeline['issue'], (window: Window) => IssuePolicy>> = {
  'in-order': (window) => new InOrderIssue(window),
  scoreboard: (window) => new Scoreboard(window, 'fixed'),
  'scoreboard-original': (window) => new Scoreboard(window, 'original'),
  tomasulo: (window) => new Tomasulo(window),
  ruu: (window) => new RegisterUpdateUnit(window),
};

/** Longer than any wait that a machine's parameters can make. */
const HORIZON = 1 << 22;

function recoveryOf({ joined: { hooks, mechanism } }: Parts, datapath: Datapath): Recovery {
  const recovery = hooks.recovery?.(datapath);
  if (typeof recovery?.read === 'function' && typeof recovery.write === 'function') return recovery;
  throw inputError(
    `on a pipelined core, the mechanism '${mechanism.name}' needs a recovery with read and write`,
  );
}

class PipelinedCore implements Core {
  private readonly window: Window;
  private readonly policy: IssuePolicy;
  private readonly frontEnd: FrontEnd;
  private readonly exceptions: Exceptions;
  private readonly meter: Meter;
  private readonly injector: Injector;
  private readonly storesWaitAtIssue: boolean;
  private stopPc = NOWHERE;
  private issued = 0;
  private lastRetirement = 0;
  /** The next cycle at which a timer or the cycle limit may need attention. */
  private alarm = 0;

  constructor(
    private readonly parts: Parts,
    private readonly maxCycles: number,
  ) {
    const window = (this.window = new Window(parts, (datapath) => recoveryOf(parts, datapath)));
    this.policy = POLICIES[window.parameters.issue](window);
    this.frontEnd = new FrontEnd(parts, window.recovery.ordered, window.freezes);
    this.exceptions = new Exceptions(parts, window, this.policy);
    this.meter = parts.meter;
    this.injector = parts.injector;
    this.storesWaitAtIssue = window.parameters.stores === 'issue';
  }

  run(stopPc: number): boolean {
    const { window, meter } = this;
    const { state } = this.parts;
    if (this.frontEnd.operationAt(state.pc) === null) return false;
    const start = small(meter.clock);
    this.stopPc = stopPc;
    this.issued = this.alarm = 0;
    loadRegisters(window.registers, state);
    window.recovery.reload?.();
    window.now = start;
    this.exceptions.proceed();
    window.now = start + 1;
    try {
      this.runCycles();
    } finally {
      meter.counts.stallCycles += meter.clock - start - this.issued;
    }
    storeRegisters(window.registers, state);
    state.pc = window.pc;
    return true;
  }

  private runCycles(): void {
    const { window, policy, frontEnd, meter } = this;
    for (;;) {
      const { now } = window;
      const never = now + HORIZON;
      meter.clock = now;
      window.wake = never;
      policy.advance();
      if (window.size > 0) this.retire();
      const held = (now >= this.alarm && !this.attend()) || window.fault !== undefined;
      if (!held && window.awaitsBranch === false) {
        const operation = frontEnd.operationAt(window.pc);
        if (now < window.issueAt) window.wakeAt(window.issueAt);
        else if (operation === null || (window.pc === this.stopPc && this.isAtStop())) {
          if (window.size === 0) return;
        } else if (this.admits(operation)) this.issue(operation);
      }
      if (window.wake === never) throw this.exceptions.deadlock();
      window.now = this.alarm > now && this.alarm < window.wake ? this.alarm : window.wake;
    }
  }

  /** Sees to the timers and the cycle limit. It says whether an instruction may issue. */
  private attend(): boolean {
    const { window, meter, injector, maxCycles } = this;
    const { now } = window;
    const mayIssue = injector.nextCycle > now || this.exceptions.takeTimed();
    if (meter.cycles >= maxCycles) {
      this.parts.state.pc = window.size > 0 ? window.at(0).pc : window.pc;
      throw cycleLimit(maxCycles);
    }
    // Handlers bring the limit nearer as they run, so the alarm goes off well before it.
    const halfway = now + Math.ceil((maxCycles - meter.cycles) / 1024);
    this.alarm = small(Math.min(injector.nextCycle, halfway, now + HORIZON));
    return mayIssue;
  }

  /** The kernel may begin where it is to stop, and a replay may pass there. */
  private isAtStop(): boolean {
    return this.issued > 0 && this.window.retired > this.exceptions.replayUntil;
  }

  private retire(): void {
    const { window } = this;
    const delay = window.commits === true ? 1 : 0;
    do {
      const entry = window.at(0);
      if (entry.finishedAt === NOT_YET) return;
      const cycle = Math.max(entry.finishedAt, this.lastRetirement) + delay;
      if (cycle > window.now) return window.wakeAt(cycle);
      this.lastRetirement = cycle;
      if (entry.exception !== undefined) return this.exceptions.raise(entry);
      this.retireOldest(entry, cycle);
    } while (window.size > 0);
  }

  private retireOldest(entry: Entry, cycle: number): void {
    const { window, meter } = this;
    const { operation } = entry;
    if (window.freezes === true && entry.count >= this.injector.nextInstruction)
      this.exceptions.freezeForCounted();
    if (operation.stores === true && window.commits === true) window.memoryUnit.store(entry);
    window.recovery.retire?.(entry);
    window.removeOldest();
    meter.instructions = window.retired;
    this.policy.retired?.(entry);
    if (operation.barrier === true || meter.observer !== undefined) this.report(entry, cycle);
    if (operation.predicted === true && operation.expected !== entry.next)
      this.exceptions.mispredicted(entry);
  }

  private report(entry: Entry, cycle: number): void {
    const { meter, window } = this;
    const { instruction, bytes, stores, barrier } = entry.operation;
    meter.clock = cycle;
    const direction = stores ? 'store' : 'load';
    if (bytes > 0)
      meter.observer?.access?.({
        direction,
        address: entry.address,
        bytes,
        instruction,
      });
    // A barrier that is replayed has ended its region already.
    if (barrier && entry.count >= this.exceptions.replayUntil)
      this.parts.regions.commit(instruction, entry.next);
    meter.observer?.trace?.({
      kind: 'instruction',
      count: meter.instructions,
      cycle,
      address: addressOf(entry.pc),
      instruction,
      stages: entry.stages(cycle, window.commits ? cycle : undefined),
    });
    meter.clock = window.now;
  }

  private admits(operation: Operation): boolean {
    const { window, exceptions } = this;
    const { size, recovery } = window;
    if (window.retired <= exceptions.replayUntil && !exceptions.mayReplay()) return false;
    if (!this.frontEnd.fetch(operation, window.pc)) {
      if (size === 0) exceptions.raiseFetchMiss();
      return false;
    }
    if (size === window.slots.length || recovery.admits?.(size, operation.stores) === false)
      return false;
    if (operation.stores === true && this.storesWaitAtIssue && window.holdsStore(operation))
      return false;
    return this.policy.admits(operation);
  }

  private issue(operation: Operation): void {
    const { window, policy, exceptions } = this;
    const { now, pc } = window;
    const { expected } = operation;
    const entry = window.add(operation);
    this.issued++;
    if (entry.count >= this.injector.nextInstruction) exceptions.mark(entry);
    window.recovery.issue?.(entry);
    window.issueAt = now + 1;
    if (expected === undefined) window.awaitsBranch = true;
    else if (expected === pc + 1 || window.parameters.predictBranches) window.pc = expected;
    else window.redirect(expected, now);
    policy.issue(entry);

    if (entry.exception !== undefined) exceptions.pending = true;
    const next = this.frontEnd.operationAt(window.pc);
    if (policy.operandsAt === undefined || next === null) return window.wakeAt(now + 1);
    window.issueAt = Math.max(window.issueAt, policy.operandsAt(next));
    // Unless a fault is on its way, nothing can tell if the cycles up to then are caught up later.
    if (exceptions.pending === true || this.alarm <= now) window.wakeAt(now + 1);
    else window.wake = window.issueAt;
  }
}

export function pipelinedCore(parts: Parts, maxCycles: number): Core {
  return new PipelinedCore(parts, maxCycles);
}
