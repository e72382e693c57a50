/**
 * Decides when injected faults come, and knows nothing of what they do. An engine needs only to stop
 * when its clock reaches `nextCycle` or its instruction count reaches `nextInstruction`.
 */
import { saveFields, saveList, together, type Restore } from '../checkpoint.ts';
import type { Absence } from '../memory/mmu.ts';
import type { Meter } from '../meter.ts';
import type { FaultRecord } from './log.ts';
import { Random, STREAMS } from './random.ts';
import type { Fault } from './spec.ts';

export interface Interrupt {
  readonly kind: 'interrupt' | 'switch' | 'at';
  /** The `--fault` that caused it, for messages. */
  readonly origin: string;
}

/** An endless or a finite series of interrupts, in kernel time. */
interface Timer {
  due: number;
  fired: number;
  interrupt(fired: number): Interrupt;
  following(due: number, fired: number): number;
}

export const ONE_INTERRUPT: Interrupt = { kind: 'at', origin: 'at:N' };
export const NO_ELEMENT = -1;

function timer(interrupt: Timer['interrupt'], following: Timer['following']): Timer {
  return { due: following(0, 0), fired: 0, interrupt, following };
}

function periodic(kind: 'every' | 'random' | 'switch', cycles: number, random: Random): Timer {
  const interrupt: Interrupt = {
    kind: kind === 'switch' ? kind : 'interrupt',
    origin: `${kind}:${cycles}`,
  };
  // Geometric gaps: every cycle has the same chance of an interrupt.
  const gap = (fired: number): number =>
    kind === 'random'
      ? 1 + Math.floor(Math.log1p(-random.fractionAt(fired)) / Math.log1p(-1 / cycles))
      : cycles;
  return timer(
    () => interrupt,
    (due, fired) => due + gap(fired),
  );
}

function replayed(records: readonly FaultRecord[]): Timer {
  const timed = records.filter(({ kind }) => kind === 'interrupt' || kind === 'switch');
  timed.sort((a, b) => a.cycle - b.cycle);
  return timer(
    (fired) => ({
      kind: timed[fired].kind === 'switch' ? 'switch' : 'interrupt',
      origin: 'replay:FILE',
    }),
    (_, fired) => timed[fired]?.cycle ?? Infinity,
  );
}

export class Injector {
  /** On the whole run's clock and count; infinite outside the kernel. */
  nextCycle = Infinity;
  nextInstruction = Infinity;
  /** A replayed log's seed replaces the run's own. */
  readonly seed: number;
  readonly absentFraction: number;
  private countedSince: number | undefined = undefined;
  private readonly timers: Timer[] = [];
  /** The instruction counts at which to interrupt, the earliest last. */
  private readonly counts: number[] = [];
  /** Faults forced in vector accesses, the earliest last. */
  private readonly forced: { readonly instructions: number; readonly element: number }[] = [];

  constructor(
    faults: readonly Fault[],
    seed: number,
    private readonly meter: Meter,
  ) {
    this.seed = faults.find((fault) => fault.kind === 'replay')?.log.seed ?? seed;
    let fraction = 0;
    for (const fault of faults) {
      if (fault.kind === 'at') this.counts.push(fault.instruction - 1);
      else if (fault.kind === 'page') fraction = Math.max(fraction, fault.fraction);
      else if (fault.kind === 'replay') {
        fraction = Math.max(fraction, fault.log.absentFraction);
        this.timers.push(replayed(fault.log.records));
        for (const { kind, instructions, address } of fault.log.records) {
          if (kind === 'at') this.counts.push(instructions);
          if (kind === 'forced') this.forced.push({ instructions, element: address });
        }
      } else {
        const random = new Random(this.seed, STREAMS.firstTimer + this.timers.length);
        this.timers.push(periodic(fault.kind, fault.cycles, random));
      }
    }
    this.absentFraction = fraction;
    this.counts.sort((a, b) => b - a);
    this.forced.sort((a, b) => b.instructions - a.instructions);
  }

  absence(): Absence | undefined {
    if (this.absentFraction === 0) return undefined;
    const random = new Random(this.seed, STREAMS.residency);
    return (page) => random.fractionAt(page) < this.absentFraction;
  }

  /** To be called when measuring starts or stops. */
  update(): void {
    const { measuring, clockOrigin, instructionOrigin } = this.meter;
    this.nextCycle = measuring ? (this.earliestTimer()?.due ?? Infinity) + clockOrigin : Infinity;
    this.nextInstruction = measuring
      ? (this.counts.at(-1) ?? Infinity) + instructionOrigin
      : Infinity;
  }

  /** Takes the interrupt due at `nextCycle`. */
  takeTimed(): Interrupt {
    const source = this.earliestTimer()!;
    const interrupt = source.interrupt(source.fired++);
    source.due = source.following(source.due, source.fired);
    this.update();
    return interrupt;
  }

  /** Takes the interrupt due at `nextInstruction`. */
  takeCounted(): Interrupt {
    this.counts.pop();
    this.countedSince = undefined;
    this.update();
    return ONE_INTERRUPT;
  }

  /** Makes an interrupt due before the next instruction, as `at:N` does. */
  request(): void {
    this.counts.push(this.meter.instructions - this.meter.instructionOrigin);
    this.update();
  }

  /** When the interrupt at `nextInstruction` became due, provided that this was first asked then. */
  countedDue(): number {
    const { clock, clockOrigin } = this.meter;
    return (this.countedSince ??= clock - clockOrigin) + clockOrigin;
  }

  /** Makes the next vector access fault at this place among its accessed elements. */
  force(element: number): void {
    this.forced.push({ instructions: 0, element });
  }

  /** Whether a vector access may have to fault soon. */
  get forcesFault(): boolean {
    return this.forced.length > 0 && this.meter.measuring;
  }

  /** The place at which the vector access now issuing must fault. */
  takeForced(): number {
    const { forced, meter } = this;
    if (forced.length === 0 || !meter.measuring) return NO_ELEMENT;
    const due =
      forced[forced.length - 1].instructions + meter.instructionOrigin <= meter.instructions;
    return due ? forced.pop()!.element : NO_ELEMENT;
  }

  checkpoint(): Restore {
    return together(
      saveFields(this),
      saveList(this.counts),
      saveList(this.forced),
      ...this.timers.map(saveFields),
    );
  }

  private earliestTimer(): Timer | undefined {
    let earliest: Timer | undefined;
    for (const source of this.timers) if (!earliest || source.due < earliest.due) earliest = source;
    return earliest;
  }
}
