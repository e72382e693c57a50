/** Decodes each instruction when it is first reached, and sees that its page is mapped. */
import type { Recovery } from '../../sim/mechanism.ts';
import type { Mmu } from '../../sim/memory/mmu.ts';
import type { Parts } from '../../sim/parts.ts';
import { addressOf } from '../../sim/state.ts';
import { Operation, usesPipeline } from './operation.ts';

export class FrontEnd {
  /** Null for an instruction that does not use the pipeline. */
  private readonly operations: (Operation | null | undefined)[];
  private readonly mmu: Mmu;

  constructor(
    private readonly parts: Parts,
    private readonly ordered: Recovery['ordered'],
    private readonly freezes: boolean,
  ) {
    this.operations = parts.decoded.program.instructions.map(() => undefined);
    this.mmu = parts.system.mmu;
  }

  /** Null also outside the code. */
  operationAt(pc: number): Operation | null {
    const { operations } = this;
    if (pc < 0 || pc >= operations.length) return null;
    const known = operations[pc];
    return known !== undefined ? known : (operations[pc] = this.decode(pc));
  }

  /** Whether its page is mapped, or could be without an exception. */
  fetch({ codePage }: Operation, pc: number): boolean {
    return codePage === this.mmu.codePage || this.changePage(codePage, pc);
  }

  private changePage(page: number, pc: number): boolean {
    const { mmu } = this;
    if (!mmu.isMapped(page)) {
      if (!this.freezes && mmu.raisesException(page)) return false;
      this.parts.state.pc = pc;
      this.parts.handler.absorbMiss(addressOf(pc), true);
    }
    mmu.codePage = page;
    return true;
  }

  private decode(pc: number): Operation | null {
    const { decoded, machine } = this.parts;
    const instruction = decoded.program.instructions[pc];
    if (!usesPipeline(instruction.definition)) return null;
    return new Operation(instruction, pc, machine, this.ordered);
  }
}
