/**
 * Markers in translated code. They wait for the vector unit as the stepper's do, and are only listed.
 * When the turn ends, `Regions` hears of each one with the meter set back to its moment.
 */
import type { Parts } from '../parts.ts';
import { indexAt } from '../state.ts';
import { enqueue } from '../vector/translate-timing.ts';
import { places, type Layout } from '../wasm/layout.ts';
import { clockAt } from './turn.ts';

/** `mayCross` allows the markers that open and close regions, except the one at `suspect`. */
const MARKERS = places('listed', 'mayCross', 'suspect');
const RECORD = places('pc', 'clock', 'executed', 'microMisses', 'finish');
const RECORD_WORDS = Object.keys(RECORD).length;
const MOST_WORDS = 1024 * RECORD_WORDS;

const LIST = `const at = markers.listed;
  markers.listed = at + ${RECORD_WORDS};
  markerList[at + ${RECORD.pc}] = pc;
  markerList[at + ${RECORD.clock}] = now + wait;
  markerList[at + ${RECORD.executed}] = executed;
  markerList[at + ${RECORD.microMisses}] = turn.microMisses;
  markerList[at + ${RECORD.finish}] = vector.idleAt;`;

const IS_FULL = `markers.listed === ${MOST_WORDS}`;

function marker(until: string, refusal: string, action: string): string {
  return `function marker(fuel, unspent, executed, pc) {
    const now = ${clockAt('fuel', 'unspent')}, wait = Math.max(0, ${until} - now);
    if (wait > fuel || ${refusal}) return -1;
    vector.stalls += wait;
    ${action}
    return fuel - wait;
  }`;
}

/** Undefined for a name that is no marker's. */
export function markerSource(name: string, queue: number): string | undefined {
  const mayNotCross = `${IS_FULL} || markers.mayCross === 0`;
  switch (name) {
    case 'vsync':
      return marker('vector.idleAt', 'false', '');
    case 'restart_on':
      return marker('vector.idleAt', `${mayNotCross} || pc === markers.suspect`, LIST);
    case 'restart_off':
      return marker('now', mayNotCross, LIST);
    case 'commitbar_loop':
      return marker(
        'slotFree[vector.slot]',
        IS_FULL,
        enqueue(queue, 'now + wait + 1', 0, '0', '0') + LIST,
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

  /** To be called before the turn is charged to the meter. */
  close(origin: number): void {
    const { list } = this;
    const { meter, state, regions, decoded, machine } = this.parts;
    const { clock, instructions, handlerCycles } = meter;
    for (let at = 0; at < this.words[MARKERS.listed]; at += RECORD_WORDS) {
      state.pc = list[at + RECORD.pc];
      meter.clock = origin + list[at + RECORD.clock];
      meter.instructions = instructions + list[at + RECORD.executed];
      meter.handlerCycles =
        handlerCycles + list[at + RECORD.microMisses] * machine.tlb.microMissCycles;
      const { definition, operands } = decoded.program.instructions[state.pc];
      if (definition.mnemonic === 'restart_on') regions.begin(indexAt(operands[0]));
      else if (definition.mnemonic === 'restart_off') regions.end();
      else regions.countAt(origin + list[at + RECORD.finish]);
    }
    meter.clock = clock;
    meter.instructions = instructions;
    meter.handlerCycles = handlerCycles;
  }
}
