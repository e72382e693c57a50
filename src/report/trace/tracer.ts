/**
 * `run --trace`: watches a run, and writes the events that the filters let through. The simulator
 * reports an instruction's accesses before the instruction, and a fault's damage before the fault,
 * so those wait here to be written after them. Memory does not grow with the length of the run.
 */

import type { Instruction } from '../../asm/program.ts';
import type { Compilation } from '../../compiler/compile.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Damage, FaultEvent } from '../../sim/faults/events.ts';
import type { AccessEvent, Observer, RegionEvent, TraceEvent } from '../../sim/result.ts';
import { COUNTING_MNEMONICS } from '../region-members.ts';
import { counted } from '../table.ts';
import { placeFilter, type PlaceFilter } from './filter.ts';
import { incidentText, type Incident } from './incident.ts';
import { Lines, type InstructionEvent } from './lines.ts';
import { Names, type TracedRegion } from './names.ts';
import {
  covers,
  DEFAULT_EVENTS,
  DEFAULT_WINDOW,
  type EventKind,
  type TraceOptions,
} from './options.ts';
import { RecentStores } from './stores.ts';
import { TraceWindow } from './window.ts';

interface Subject extends Pick<Compilation, 'program' | 'module'> {
  readonly machine: Machine;
  /** The names of the input files. */
  readonly inputs: readonly string[];
}

const REGION_WORDS: Partial<Record<RegionEvent['kind'], (times: number) => string>> = {
  enter: () => 'begins',
  exit: () => 'ends',
  count: (times) => `counts ${counted(times, 'iteration')}`,
};

export class Tracer implements Observer {
  private readonly names: Names;
  private readonly lines: Lines;
  private readonly isWanted: PlaceFilter;
  private readonly kinds: ReadonlySet<EventKind>;
  private readonly window: TraceWindow;
  private readonly stores: RecentStores;
  private open: TracedRegion | undefined = undefined;
  private count = 0;
  private faults = 0;
  private wroteAny = false;
  private accesses: AccessEvent[] = [];
  private regionEvents: { id: number; words: (times: number) => string; times: number }[] = [];
  private damages: Damage[] = [];
  /** A TLB miss, until the next event shows whether it was a page fault too. */
  private incident: Incident | undefined = undefined;

  constructor(
    private readonly subject: Subject,
    private readonly options: TraceOptions,
    write: (text: string) => void,
  ) {
    this.names = new Names(subject.program, subject.machine);
    this.lines = new Lines(this.names, subject.machine);
    this.isWanted = placeFilter(options, this.names, subject.module, subject.inputs);
    this.kinds = new Set(options.events ?? DEFAULT_EVENTS);
    this.stores = new RecentStores(this.names);
    const size = options.window ?? (options.faults ? DEFAULT_WINDOW : Infinity);
    this.window = new TraceWindow(size, (text) => {
      if (text === '') return;
      if (!this.wroteAny) write(this.lines.heading());
      this.wroteAny = true;
      write(text);
    });
  }

  trace(event: TraceEvent): void {
    if (event.kind === 'fault') this.fault(event);
    else this.instruction(event);
  }

  access(event: AccessEvent): void {
    if (this.kinds.has('access')) this.accesses.push(event);
    if (event.direction === 'store') this.stores.add(event, this.count + 1);
  }

  region({ kind, instruction }: RegionEvent): void {
    const [region, words] = [this.names.regions.get(instruction), REGION_WORDS[kind]];
    if (kind === 'enter' || kind === 'barrier') this.stores.clear();
    if (kind === 'enter') this.open = region;
    if (kind === 'exit') this.open = undefined;
    if (!region || !words) return;
    const last = this.regionEvents.at(-1);
    if (kind === 'count' && last?.words === words) last.times++;
    else this.regionEvents.push({ id: region.id, words, times: 1 });
  }

  damage(event: Damage): void {
    this.damages.push(event);
  }

  /** To be called before anything else is written where the trace goes, and at the end. */
  flush(): void {
    const { incident, options, kinds } = this;
    if (!incident) return;
    this.incident = undefined;
    const [{ fault, restart }] = incident.events;
    const instruction = this.names.instructionAt(fault.pc);
    if (!this.isWanted(instruction ? [instruction] : [], incident.region?.id)) return;
    const isShown = kinds.has('fault') || (kinds.has('restart') && restart !== undefined);
    const text = (): string =>
      isShown ? incidentText(incident, this.lines, this.names, this.subject.machine) : '';
    const isChosen = options.faults
      ? incident.numbers.some((number) => covers(options.faults!, number))
      : isShown;
    if (isChosen) this.window.addChosen(text);
    else if (isShown) this.window.add(text, false);
  }

  /** Once the run is over: why the trace lacks what was asked for, if it does. */
  complaint(): string | undefined {
    const missing = this.options.faults?.find(({ from }) => from > this.faults);
    if (missing)
      return `there is no fault ${missing.from} to trace: the run had ${counted(this.faults, 'fault')}`;
    return this.wroteAny ? undefined : 'nothing that ran matches the filters of the trace';
  }

  private instruction(event: InstructionEvent): void {
    this.flush();
    const { accesses, lines, kinds } = this;
    const bundle = event.bundle ?? [event.instruction];
    if (!event.discarded) this.count = event.count;
    if (bundle.some(({ definition }) => COUNTING_MNEMONICS.includes(definition.mnemonic)))
      this.stores.endIteration();
    // A `restart_off` belongs to the region that it ends.
    const region = this.open?.id ?? this.regionEvents.at(-1)?.id;
    if (this.isWanted(bundle, region)) {
      const isShown = kinds.has('instruction');
      const remarks = this.regionLines(bundle);
      this.window.add(
        () =>
          (isShown ? lines.instruction(event) : '') +
          (accesses.length > 0 ? lines.accesses(accesses) : '') +
          remarks,
        true,
      );
    }
    if (accesses.length > 0) this.accesses = [];
    if (this.regionEvents.length > 0) this.regionEvents = [];
  }

  private regionLines(instructions: readonly Instruction[]): string {
    if (!this.kinds.has('region')) return '';
    return this.regionEvents
      .filter(({ id }) => this.isWanted(instructions, id))
      .map(({ id, words, times }) => this.lines.remark('region', `R${id} ${words(times)}`))
      .join('');
  }

  private fault(event: FaultEvent): void {
    const { fault, measured, restart } = event;
    const miss = this.incident?.events.at(-1)!.fault;
    const continues =
      fault.kind === 'page' && miss?.kind === 'tlb' && miss.address === fault.address;
    if (!continues) {
      this.flush();
      const instruction = this.names.instructionAt(fault.pc);
      const remarks = this.regionLines(instruction ? [instruction] : []);
      if (remarks) this.window.add(() => remarks, false);
      const { damages: damage, open: region, count } = this;
      this.incident = { events: [], numbers: [], damage, region, count, stored: [] };
      [this.damages, this.regionEvents] = [[], []];
      if (restart || damage.length > 0) this.accesses = [];
    }
    const incident = this.incident!;
    incident.events.push(event);
    if (measured) incident.numbers.push(++this.faults);
    if (!incident.events[0].restart || fault.lost === 0) return;
    incident.stored.push(...this.stores.since(this.count - fault.lost));
    this.stores.clear();
  }
}
