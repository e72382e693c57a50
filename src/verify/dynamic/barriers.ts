/** The dynamic check for the regions between barriers, where only the barrier may overwrite an input. */

import type { Instruction } from '../../asm/program.ts';
import type { Machine } from '../../machine/machine.ts';
import { INSTRUCTION_BYTES } from '../../machine/registers.ts';
import type { AccessEvent, Observer } from '../../sim/result.ts';
import type { Simulator } from '../../sim/simulator.ts';
import type { Flow } from '../static/flow.ts';
import type { Violation } from '../violation.ts';
import { overwrite, pageViolations } from './findings.ts';
import { NO_READER, Shadow } from './shadow.ts';

export class BarrierWatcher implements Observer {
  private readonly overwrites = new Map<Instruction, Violation>();
  /** By a region's first instruction. */
  private readonly mostPages = new Map<Instruction, number>();
  private readonly shadow = new Shadow();
  private readonly pages = new Set<number>();
  private readonly pageShift: number;
  private start: Instruction | undefined = undefined;

  constructor(
    private readonly flow: Flow,
    private readonly simulator: Simulator,
    private readonly machine: Machine,
  ) {
    this.pageShift = Math.log2(machine.memory.pageSize);
  }

  begin(): void {
    this.finishRegion();
    this.shadow.beginRegion();
    this.start = this.simulator.nextInstruction;
  }

  violations(): Violation[] {
    this.finishRegion();
    const overPages = [...this.mostPages].flatMap(([start, pages]) =>
      pageViolations(start, pages, this.machine),
    );
    return [...this.overwrites.values(), ...overPages];
  }

  trace: Observer['trace'] = (event) => {
    if (event.kind !== 'instruction') return;
    this.touch(event.address);
    if (event.bundle) this.touch(event.address + INSTRUCTION_BYTES * (event.bundle.length - 1));
  };

  prefetch(address: number): void {
    this.touch(address);
  }

  access({ direction, address, bytes, instruction }: AccessEvent): void {
    const { flow, shadow, overwrites } = this;
    const { pc } = this.simulator.registers;
    this.touch(address);
    if (direction === 'load')
      return shadow.read(address, bytes, flow.program.instructions.indexOf(instruction, pc));
    const reader = shadow.write(address, bytes);
    if (reader === NO_READER || overwrites.has(instruction) || flow.isBarrier(pc)) return;
    overwrites.set(instruction, overwrite(flow, instruction, address, reader, this.start!));
  }

  private touch(address: number): void {
    this.pages.add(address >>> this.pageShift);
  }

  private finishRegion(): void {
    const { start, pages, mostPages } = this;
    if (start && pages.size > (mostPages.get(start) ?? 0)) mostPages.set(start, pages.size);
    pages.clear();
  }
}
