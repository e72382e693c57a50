/** The columns of a trace, and the lines of instructions, accesses and region events. */

import type { Machine } from '../../machine/machine.ts';
import { formatAddress } from '../../machine/instructions/table.ts';
import type { AccessEvent, Stages, TraceEvent } from '../../sim/result.ts';
import type { Names } from './names.ts';

const COLUMN_WIDTH = 9;
const INSTRUCTION_WIDTH = 36;
const STAGES: readonly (keyof Stages)[] = ['issue', 'read', 'execute', 'write', 'commit'];

export type InstructionEvent = Extract<TraceEvent, { kind: 'instruction' }>;

function columns(cells: readonly (string | number)[]): string {
  return cells.map((cell) => String(cell).padStart(COLUMN_WIDTH)).join(' ');
}

export class Lines {
  private readonly times: readonly string[];

  constructor(
    private readonly names: Names,
    { pipeline }: Machine,
  ) {
    this.times = pipeline ? STAGES : ['cycle'];
  }

  heading(): string {
    return `${columns(['count', ...this.times])}  address     instruction\n`;
  }

  /** A line that is no instruction: a word in place of the time, and then the text. */
  remark(word: string, text: string): string {
    return `${word.padStart((COLUMN_WIDTH + 1) * this.times.length + COLUMN_WIDTH)}  ${text}\n`;
  }

  instruction(event: InstructionEvent): string {
    const { count, cycle, address, instruction, bundle = [instruction], stages, discarded } = event;
    const times = stages
      ? STAGES.map((stage) => stages[stage] ?? '-')
      : this.times.map((_, k) => (k === 0 ? cycle : '-'));
    const text = bundle.map((each) => this.names.text(each)).join(' || ');
    const comment = `${this.names.place(instruction)}${discarded ? ', discarded' : ''}`;
    return `${columns([count, ...times])}  ${formatAddress(address)}  ${text.padEnd(INSTRUCTION_WIDTH)} # ${comment}\n`;
  }

  /** One line for each instruction among them. */
  accesses(events: readonly AccessEvent[]): string {
    const lines = [...new Set(events.map(({ instruction }) => instruction))].map((instruction) => {
      const own = events.filter((event) => event.instruction === instruction);
      const [{ direction, bytes }] = own;
      const addresses = own.map(({ address }) => address);
      const span = this.names.span(Math.min(...addresses), Math.max(...addresses));
      return this.remark(
        direction,
        `${own.length > 1 ? `${own.length} x ` : ''}${bytes} bytes at ${span}`,
      );
    });
    return lines.join('');
  }
}
