/**
 * Markers in translated code are only listed. When the turn ends, `Regions` hears of each one with the
 * meter set back to its moment.
 */
import { INSTRUCTIONS } from '../../machine/instructions/table.ts';
import type { Parts } from '../parts.ts';
import { indexAt } from '../state.ts';
import { enqueue } from '../vector/translate-timing.ts';
import { places, type Layout } from '../wasm/layout.ts';
import { clockAt } from './turn.ts';

/** `mayCross` allows the markers that open and close regions, except the one at `suspect`. */
const MARKERS = places('listed', 'mayCross', 'suspect');
/** Up to three words of an engine's own follow these. */
const RECORD = places('pc', 'clock', 'executed', 'microMisses', 'own');
const RECORD_WORDS = RECORD.own + 3;
const MOST_WORDS = 1024 * RECORD_WORDS;

const [COMMITBAR, RESTART_ON] = ['commitbar_loop', 'restart_on'].map((name) =>
  INSTRUCTIONS.get(name),
);

const IS_FULL = `markers.listed === ${MOST_WORDS}`;

/** Whether the `restart_on` or the `restart_off` at `pc` must be stepped. */
export const mayNotCross = (pc: string | number): string =>
  `${IS_FULL} || markers.mayCross === 0 || markers.suspect === ${pc}`;

/** `clock` and `executed` are as they were before the marker's own cycle. */
export function list(
  pc: string | number,
  clock: string,
  executed: string,
  own: readonly string[],
): string {
  const values = [pc, clock, executed, 'turn.microMisses', ...own];
  return `{
    const at = markers.listed;
    markers.listed = at + ${RECORD_WORDS};
    ${values.map((value, place) => `markerList[at + ${place}] = ${value};`).join(' ')}
  }`;
}

/** The function for a marker on a machine without bundles, or undefined for any other name. */
export function markerSource(name: string, queue: number): string | undefined {
  const marker = (
    until: string,
    refusal: string,
    action: string,
  ): string => `function ${name}(fuel, unspent, executed, pc) {
    const now = ${clockAt('fuel', 'unspent')}, slot = vector.slot, wait = Math.max(0, ${until} - now);
    if (wait > fuel || ${refusal}) return -1;
    vector.stalls += wait;
    ${action}
    return fuel - wait;
  }`;
  const listed = list('pc', 'now + wait', 'executed', ['vector.idleAt']);
  switch (name) {
    case 'vsync':
      return marker('vector.idleAt', 'false', '');
    case 'restart_on':
      return marker('vector.idleAt', mayNotCross('pc'), listed);
    case 'restart_off':
      return marker('now', mayNotCross('pc'), listed);
    case 'commitbar_loop':
      return marker(
        'slotFree[slot]',
        IS_FULL,
        enqueue(queue, 'now + wait + 1', 0, '0', '0') + listed,
      );
    default:
      return undefined;
  }
}

export class Markers {
  private words: Int32Array = new Int32Array(0);
  private list: Int32Array = new Int32Array(0);

  constructor(private readonly parts: Parts) {}

  layOut(layout: Layout): void {
    layout.addWords('markers', MARKERS, (words) => (this.words = words));
    layout.add('markerList', Int32Array, MOST_WORDS, (list) => (this.list = list));
  }

  open(mayCross: boolean): void {
    const { words } = this;
    words[MARKERS.listed] = 0;
    words[MARKERS.mayCross] = mayCross ? 1 : 0;
    words[MARKERS.suspect] = this.parts.regions.suspectMarker();
  }

  /** To be called before the turn is charged to the meter. `before` gets the engine's own words. */
  close(origin: number, before?: (list: Int32Array, at: number) => void): void {
    const { list } = this;
    const { meter, state, regions, decoded, machine } = this.parts;
    const { clock, instructions, handlerCycles } = meter;
    for (let at = 0; at < this.words[MARKERS.listed]; at += RECORD_WORDS) {
      before?.(list, at + RECORD.own);
      state.pc = list[at + RECORD.pc];
      meter.clock = origin + list[at + RECORD.clock];
      meter.instructions = instructions + list[at + RECORD.executed];
      meter.handlerCycles =
        handlerCycles + list[at + RECORD.microMisses] * machine.tlb.microMissCycles;
      const { definition, operands } = decoded.program.instructions[state.pc];
      if (definition === COMMITBAR) regions.countAt(origin + list[at + RECORD.own]);
      else if (definition === RESTART_ON) regions.begin(indexAt(operands[0]));
      else regions.end();
      meter.clock = clock;
      meter.instructions = instructions;
      meter.handlerCycles = handlerCycles;
    }
  }
}
