/**
 * The rules of timing.ts as translated code, specialised to one row of the instruction table. The
 * code sees `issue`, the cycle at which the queue takes the instruction, and `count`, its elements.
 */
import type { InstructionDefinition } from '../../machine/instructions/table.ts';
import { MASK_REGISTERS } from '../../machine/registers.ts';
import { PIPES } from '../meter.ts';
import type { VectorTiming } from './timing.ts';

const latest = (times: readonly string[]): string => times.reduce((a, b) => `Math.max(${a}, ${b})`);

export function enqueue(
  queue: number,
  finish: string,
  pipe: number,
  busy: string,
  busyUntil: string,
): string {
  return `{
    const slot = vector.slot, following = slot + 1, idleAt = Math.max(vector.idleAt, ${finish});
    vector.idleAt = idleAt; slotFree[slot] = idleAt;
    slotPipe[slot] = ${pipe}; slotBusy[slot] = ${busy}; slotBusyUntil[slot] = ${busyUntil};
    vector.slot = following === ${queue} ? 0 : following;
  }`;
}

export class TimingCode {
  /** The text of the number by which timing.ts knows the mask or vector register written, if any. */
  readonly result: string | undefined;
  private readonly sources: string[];
  private readonly pipe: number;
  private readonly startup: number;

  /** An operand's value is in a variable of its name. */
  constructor(
    private readonly definition: InstructionDefinition,
    private readonly timing: VectorTiming,
  ) {
    const numbers = (use: string): string[] =>
      definition.operands
        .filter(({ kind, role }) => role === use && (kind === 'mask' || kind === 'vector'))
        .map(({ kind, name }) => (kind === 'mask' ? name : `${name} + ${MASK_REGISTERS}`));
    this.sources = [...numbers('read'), ...(definition.reads.includes('vm') ? ['0'] : [])];
    this.result = numbers('write')[0];
    const pipe = PIPES.findIndex((name) => name === definition.pipe);
    this.pipe = timing.pipeOf({ pipe });
    this.startup = timing.latencies[pipe];
  }

  /** The cycles that `elements` keep the lanes busy. */
  occupancy(elements: string): string {
    const { lanes } = this.timing;
    return `(((${elements} + ${lanes - 1}) >>> 0) / ${lanes} | 0)`;
  }

  /** Declares `start` and `writable`. */
  earliestStart(): string {
    const { result, sources, pipe } = this;
    const { chaining, inOrder } = this.timing.unit;
    const ready = sources.map(
      (source) => `${chaining ? 'firstWritten' : 'lastWritten'}[${source}]`,
    );
    const start = [
      'issue',
      `pipeFree[${pipe}]`,
      ...(inOrder ? ['vector.previousStart'] : []),
      ...ready,
    ];
    return `let start = ${latest(start)};
      const writable = ${result ? `Math.max(firstRead[${result}], firstWritten[${result}])` : 0};`;
  }

  /** Works out `finish` for an instruction that does not access memory. It changes nothing. */
  compute(): string {
    const { startup } = this;
    const { occupancy } = this.definition;
    const latency =
      occupancy === 'tree' ? startup * (Math.ceil(Math.log2(this.timing.lanes)) + 1) : startup;
    const busy =
      occupancy === 'serial' ? `Math.max(0, count - 1) * ${startup}` : this.occupancy('count');
    return `${this.earliestStart()}
      start = Math.max(start, writable - ${latency});
      ${this.plan(latency, busy, 'start', [], [])}`;
  }

  /** The same for a load or a store, given `visits`, `firstArrival` and `lastArrival`. */
  access(): string {
    const busy = `Math.max(${this.occupancy('count')}, visits)`;
    const firstIn = `Math.max(start, writable - ${this.startup})`;
    return this.plan(this.startup, busy, firstIn, ['firstArrival'], ['lastArrival']);
  }

  /** Books what was worked out. */
  occupy(): string {
    const { result, sources, pipe } = this;
    const reads = sources.map(
      (source) => `firstRead[${source}] = Math.max(firstRead[${source}], firstIn + 1);
        lastRead[${source}] = Math.max(lastRead[${source}], free);`,
    );
    return `${reads.join('\n')}
      ${result ? `firstWritten[${result}] = firstOut; lastWritten[${result}] = finish;` : ''}
      pipeFree[${pipe}] = free; pipeFirst[${pipe}] = firstOut; pipeLast[${pipe}] = finish;
      ${this.timing.unit.inOrder ? 'vector.previousStart = start;' : ''}
      pipeCycles[${pipe}] += busy;
      ${enqueue(this.timing.unit.queue, 'finish', pipe, 'busy', 'free')}`;
  }

  private plan(
    latency: number,
    busy: string,
    firstIn: string,
    first: string[],
    last: string[],
  ): string {
    const { result, sources, pipe } = this;
    const free = ['firstIn + busy', ...sources.map((source) => `lastWritten[${source}]`)];
    if (result) free.push(`Math.max(lastRead[${result}], lastWritten[${result}]) - ${latency}`);
    return `const busy = ${busy}, firstIn = ${firstIn}, free = ${latest(free)};
      const firstOut = ${latest([`firstIn + ${latency}`, `pipeFirst[${pipe}]`, ...first])};
      const finish = ${latest([`free + ${latency}`, `pipeLast[${pipe}]`, ...last])};`;
  }
}
