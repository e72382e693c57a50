/** Names for a trace: of instructions, of addresses and of regions. */

import type { Instruction, Program } from '../../asm/program.ts';
import { ARGUMENT_PREFIX } from '../../compiler/driver.ts';
import { formatAddress, formatInstruction } from '../../machine/instructions/table.ts';
import type { Machine } from '../../machine/machine.ts';
import { positionOf } from '../../sim/result.ts';
import { indexAt } from '../../sim/state.ts';
import { regionExtents } from '../../verify/static/extent.ts';
import { Flow } from '../../verify/static/flow.ts';

export interface TracedRegion {
  /** From `.region`. The markers that have none get the next numbers, in order. */
  readonly id: number;
  readonly marker: Instruction;
  /** Whether it resumes from the loop counter. */
  readonly counted: boolean;
}

export class Names {
  /** By their `restart_on`. */
  readonly regions = new Map<Instruction, TracedRegion>();
  private readonly labels: ReadonlyMap<number, string>;
  /** The addresses of the data's labels, in increasing order. */
  private readonly objects: readonly number[];
  private readonly dataEnd: number;

  constructor(
    readonly program: Program,
    { vliw }: Machine,
  ) {
    const { symbols, dataBase, data } = program;
    this.labels = new Map([...symbols].reverse().map(([label, address]) => [address, label]));
    this.objects = [...this.labels.keys()].filter((at) => at >= dataBase).sort((a, b) => a - b);
    this.dataEnd = dataBase + data.length;
    const extents = regionExtents(new Flow(program, vliw));
    let last = extents.reduce((most, { marker }) => Math.max(most, marker.region?.id ?? 0), 0);
    for (const { marker, counted } of extents) {
      this.regions.set(marker, { id: marker.region?.id ?? ++last, marker, counted });
    }
  }

  instructionAt(address: number): Instruction | undefined {
    return this.program.instructions[indexAt(address)];
  }

  text(instruction: Instruction): string {
    return formatInstruction(instruction, (target) => this.labels.get(target));
  }

  place(instruction: Instruction): string {
    const { file, line } = positionOf(instruction);
    return `${file.name}:${line}`;
  }

  /** The label, or else the instruction, and then its line. */
  code(address: number): string {
    const instruction = this.instructionAt(address);
    if (!instruction) return 'the end of the program';
    return `${this.labels.get(address) ?? this.text(instruction)} (${this.place(instruction)})`;
  }

  /** The address of the labelled data that holds an address. The stack and the heap have none. */
  objectAt(address: number): number | undefined {
    if (address >= this.dataEnd) return undefined;
    let [low, high] = [0, this.objects.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.objects[middle] <= address) low = middle + 1;
      else high = middle;
    }
    return this.objects[low - 1];
  }

  /** As a label and an offset in bytes, where there is one. */
  data(address: number): string {
    const start = this.objectAt(address);
    return start === undefined
      ? formatAddress(address)
      : `${this.labels.get(start)!.replace(ARGUMENT_PREFIX, '')}+${address - start}`;
  }

  /** Both ends are inclusive. */
  span(low: number, high: number): string {
    return low === high ? this.data(low) : `${this.data(low)} to ${this.data(high)}`;
  }
}
