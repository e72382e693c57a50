/** An instruction, decoded once into what the core asks of it in each cycle. */
import { operandNamed, type InstructionDefinition } from '../../machine/instructions/table.ts';
import type { Machine, UnitKind } from '../../machine/machine.ts';
import { REGISTER } from '../../machine/registers.ts';
import { latencyClass } from '../../machine/vliw.ts';
import type { Recovery } from '../../sim/mechanism.ts';
import type { ProgramInstruction } from '../../sim/result.ts';
import { addressOf, IMPLICIT_REGISTERS, indexAt } from '../../sim/state.ts';
import { meaningOf, type Execute, type Use } from './meaning.ts';
import { FIRST_FLOAT, generalRegister } from './registers.ts';

export const UNIT_KINDS: readonly UnitKind[] = ['integer', 'add', 'multiply', 'divide', 'memory'];

export const NO_TARGET = -1;

const UNIT_OF_CLASS = {
  integer: 'integer',
  float: 'add',
  multiply: 'multiply',
  divide: 'divide',
  load: 'memory',
} as const;

/** System calls and markers wait for an empty pipeline, and are left to the control processor. */
export function usesPipeline({ pipe, flow }: InstructionDefinition): boolean {
  return pipe === 'scalar' && flow !== 'host call';
}

function registersOf({ definition, operands }: ProgramInstruction, { of, words }: Use): number[] {
  if (typeof of === 'string') return [IMPLICIT_REGISTERS[of]];
  if (definition.operands[of].kind === 'general') return [generalRegister(operands[of]) | 0];
  return Array.from({ length: words }, (_, half) => (FIRST_FLOAT + operands[of] + half) | 0);
}

export class Operation {
  readonly execute: Execute;
  readonly constants: readonly number[];
  /** The register for each word of its operands. `$zero` fills the gap before an aligned double. */
  readonly sources: number[] = [];
  readonly targets: number[] = [];
  /** The same again, or `NO_TARGET`, since a field is much quicker to read than a list. */
  readonly firstTarget: number;
  readonly secondTarget: number;
  /** A bit for each. */
  readonly allSources: number;
  readonly allTargets: number;
  readonly codePage: number;
  /** An index in `UNIT_KINDS`. */
  readonly unit: number;
  readonly divides: boolean;
  /** For a load, if it hits. */
  readonly latency: number;
  /** The size of its access, or 0. */
  readonly bytes: number;
  readonly stores: boolean;
  readonly offset: number;
  readonly addressMask: number;
  readonly barrier: boolean;
  /** Whether it has to write after all older instructions and before all younger ones. */
  readonly ordered: boolean;
  readonly branches: boolean;
  readonly predicted: boolean;
  /** Where issue goes on, or undefined if that must wait until it has executed. */
  readonly expected: number | undefined;

  constructor(
    readonly instruction: ProgramInstruction,
    pc: number,
    { pipeline, cache, memory }: Machine,
    ordered: Recovery['ordered'],
  ) {
    const { definition, operands } = instruction;
    const { access, flow } = definition;
    const { latency, predictBranches } = pipeline!;
    const { sources, results, execute } = meaningOf(definition);
    this.execute = execute;
    this.constants = [...operands, addressOf(pc + 1)].map((value) => value | 0);
    for (const use of sources) {
      if (this.sources.length < use.word) this.sources.push(REGISTER.zero);
      this.sources.push(...registersOf(instruction, use));
    }
    for (const register of results.flatMap((use) => registersOf(instruction, use)))
      if (register !== REGISTER.zero) this.targets.push(register);
    [this.firstTarget = NO_TARGET, this.secondTarget = NO_TARGET] = this.targets;
    this.allSources = (1 << this.sources.length) - 1;
    this.allTargets = (1 << this.targets.length) - 1;
    this.codePage = (addressOf(pc) / memory.pageSize) | 0;

    const kind = UNIT_OF_CLASS[latencyClass(definition)];
    this.unit = UNIT_KINDS.indexOf(kind);
    this.divides = kind === 'divide';
    this.bytes = access?.bytes ?? 0;
    this.stores = access?.direction === 'store';
    this.offset = (operandNamed(instruction, 'offset') ?? 0) | 0;
    this.addressMask = access?.addressing === 'unaligned' ? -4 : -1;
    this.barrier = instruction.barrier === true;
    this.ordered = ordered === 'all' || (ordered === 'barriers' && this.barrier);
    this.branches = flow !== 'next' && flow !== 'stop';
    if (kind === 'memory') this.latency = this.stores ? latency.store : cache.hitCycles;
    else this.latency = this.branches ? latency.branch : latency[kind];

    const label = operandNamed(instruction, 'label');
    this.predicted = predictBranches && label !== undefined;
    if (!this.branches) this.expected = pc + 1;
    else if (label === undefined) this.expected = undefined;
    else if (sources.length === 0) this.expected = indexAt(label);
    else if (predictBranches) this.expected = indexAt(label) <= pc ? indexAt(label) : pc + 1;
    else this.expected = undefined;
  }
}
