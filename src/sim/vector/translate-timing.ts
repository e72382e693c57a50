/**
 * The rules of timing.ts as translated code, specialised to one row of the instruction table. Most of
 * them hold alike for an instruction's first element and its last, so those two times go through the
 * code together, as the first two lanes of a quad.
 *
 * The code sees `issue`, the cycle at which the queue takes the instruction, and `count`, its elements.
 */
import type { InstructionDefinition } from '../../machine/instructions/table.ts';
import { MASK_REGISTERS } from '../../machine/registers.ts';
import { PIPES } from '../meter.ts';
import type { VectorTiming } from './timing.ts';

const latest = (times: readonly string[]): string => times.reduce((a, b) => `Math.max(${a}, ${b})`);
const both = (cycles: number): string => `splat(${cycles})`;

export function enqueue(
  queue: number,
  finish: string,
  pipe: number,
  busy: string,
  busyUntil: string,
): string {
  return `{
    const following = slot + 1, idleAt = Math.max(vector.idleAt, ${finish});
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

  /** An operand's value is in a variable of its name. Unless it is `masked`, nothing ever writes `vm`. */
  constructor(
    private readonly definition: InstructionDefinition,
    private readonly timing: VectorTiming,
    masked: boolean,
  ) {
    const numbers = (use: string): string[] =>
      definition.operands
        .filter(({ kind, role }) => role === use && (kind === 'mask' || kind === 'vector'))
        .map(({ kind, name }) => (kind === 'mask' ? name : `${name} + ${MASK_REGISTERS}`));
    const implicit = definition.reads.includes('vm') ? ['vm'] : [];
    this.sources = [...numbers('read'), ...implicit].filter((source) => masked || source !== 'vm');
    this.result = numbers('write')[0];
    const pipe = PIPES.findIndex((name) => name === definition.pipe);
    this.pipe = timing.pipeOf({ pipe });
    this.startup = timing.latencies[pipe];
  }

  /** Declares `ready`: when the instruction may start, and when its sources are complete. */
  ready(): string {
    const { chaining, inOrder } = this.timing.unit;
    const free = ['issue', `pipeFree[${this.pipe}]`, ...(inOrder ? ['vector.previousStart'] : [])];
    const written = this.sources.map((source) =>
      chaining ? `written[${source}]` : `spread(written[${source}], 1)`,
    );
    return `const ready = ${latest([`splat(${latest(free)})`, ...written])};`;
  }

  /** Works out `finish` for an instruction that does not access memory. It changes nothing. */
  compute(): string {
    const { startup } = this;
    const { occupancy } = this.definition;
    const latency =
      occupancy === 'tree' ? startup * (Math.ceil(Math.log2(this.timing.lanes)) + 1) : startup;
    const busy = occupancy === 'serial' ? `Math.max(0, count - 1) * ${startup}` : this.laneCycles();
    return `${this.ready()} ${this.plan('ready', latency, busy, [])} const start = lane(taken, 0);`;
  }

  /** The same for a load or a store, given `ready`, `start`, `visits` and `arrivals`. */
  access(): string {
    const busy = `Math.max(${this.laneCycles()}, visits)`;
    return this.plan('Math.max(ready, splat(start))', this.startup, busy, ['arrivals']);
  }

  /** Books what was worked out. */
  occupy(): string {
    const { result, sources, pipe } = this;
    const { inOrder, queue } = this.timing.unit;
    return `const passed = taken + quad(1, 0), free = lane(taken, 1);
      ${sources.map((source) => `read[${source}] = Math.max(read[${source}], passed);`).join('\n')}
      ${result ? `written[${result}] = out;` : ''}
      pipeFree[${pipe}] = free; pipeOut[${pipe}] = out; pipeCycles[${pipe}] += busy;
      ${inOrder ? 'vector.previousStart = start;' : ''}
      ${enqueue(queue, 'finish', pipe, 'busy', 'free')}`;
  }

  private laneCycles(): string {
    const { lanes } = this.timing;
    return `(((count + ${lanes - 1}) >>> 0) / ${lanes} | 0)`;
  }

  /** The pipeline is `taken` between two times, and the results come `out` between two more. */
  private plan(ready: string, latency: number, busy: string, arrivals: string[]): string {
    const { result, pipe } = this;
    const writable = result
      ? [`Math.max(read[${result}], written[${result}]) + ${both(-latency)}`]
      : [];
    return `const busy = ${busy}, earliest = ${latest([ready, ...writable])};
      const taken = Math.max(earliest, spread(earliest, 0) + quad(0, busy));
      const out = ${latest([`taken + ${both(latency)}`, `pipeOut[${pipe}]`, ...arrivals])}, finish = lane(out, 1);`;
  }
}
