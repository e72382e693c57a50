/**
 * Checks an allocation without using anything that the allocator worked out. It follows which
 * values each place holds through the final code, and proves that
 *
 * - every operand finds the value that it named before allocation;
 * - no region writes a place whose contents a restart would read;
 * - each region lists exactly those places as its inputs, and no special register is among them.
 */

import { sameSet, solve, union } from '../../../passes/analysis/dataflow.ts';
import { buildGraph, type GraphOf } from '../../../passes/analysis/graph.ts';
import { instructionsIn, regionExtents } from '../extents.ts';
import type { MachineBlock, MachineFunction, MachineInstruction } from '../machine-ir.ts';
import { constantRegisters, isIdleCopy, targetsOf } from '../machine-ir.ts';
import { FLOAT_ARGUMENTS, INTEGER_ARGUMENTS, SP, ZERO, type Register } from '../registers.ts';
import { isSpecial, isVirtual, registerName } from '../registers.ts';

/** A register before allocation, or the key of a constant, which may be made again anywhere. */
type Name = Register | string;
type Contents = Map<Register, ReadonlySet<Name>>;
export type Snapshot = ReadonlyMap<MachineInstruction, { defs: Name[]; uses: Name[] }>;

const ON_ENTRY: Contents = new Map(
  [ZERO, SP, ...INTEGER_ARGUMENTS, ...FLOAT_ARGUMENTS].map((place) => [place, new Set([place])]),
);

/** Call before allocation. */
export function snapshotOperands(fn: MachineFunction): Snapshot {
  const constants = constantRegisters(fn);
  const nameOf = (register: Register): Name => constants.get(register)?.constant ?? register;
  const instructions = fn.blocks.flatMap((block) => block.instructions);
  return new Map(
    instructions.map((i) => [i, { defs: i.defs.map(nameOf), uses: i.uses.map(nameOf) }]),
  );
}

export function checkAllocation(fn: MachineFunction, snapshot: Snapshot): void {
  const fail = ({ opcode, origin }: MachineInstruction, problem: string): never => {
    throw new Error(
      `bad allocation in ${fn.source.name}: ${opcode} (line ${origin.line}) ${problem}`,
    );
  };
  const graph = buildGraph(fn.blocks, targetsOf);
  checkValues(graph, snapshot, fail);
  checkRegions(fn, graph, fail);
}

type Fail = (instruction: MachineInstruction, problem: string) => never;

function checkValues(graph: GraphOf<MachineBlock>, snapshot: Snapshot, fail: Fail): void {
  const { before } = solve<MachineBlock, Contents | undefined>(graph, {
    direction: 'forward',
    initial: () => undefined,
    join: (facts) => facts.filter((fact) => fact !== undefined).reduce(meet, undefined) ?? ON_ENTRY,
    transfer(block, fact) {
      const contents = new Map(fact);
      for (const instruction of block.instructions) step(contents, instruction, snapshot);
      return contents;
    },
    equal: (a, b) =>
      a?.size === b?.size &&
      [...a!].every(([at, names]) => b!.has(at) && sameSet(names, b!.get(at)!)),
  });
  for (const [block, fact] of before) {
    const contents = new Map(fact);
    for (const instruction of block.instructions) {
      const { opcode, defs, uses } = instruction;
      const slots = [...defs, ...uses].filter(isVirtual).length;
      if (slots > (opcode === 'copy' ? 1 : 0) && !isIdleCopy(instruction)) {
        fail(instruction, 'has an operand that is not in a register');
      }
      // A copy may move a dead value. If it moves a wrong one, whatever reads that is caught.
      const operands = opcode === 'copy' ? [] : (snapshot.get(instruction)?.uses ?? []);
      operands.forEach((name, k) => {
        if (contents.get(uses[k])?.has(name)) return;
        fail(instruction, `reads ${registerName(uses[k])}, which does not hold its operand`);
      });
      step(contents, instruction, snapshot);
    }
  }
}

function meet(a: Contents | undefined, b: Contents): Contents {
  if (!a) return b;
  const common: Contents = new Map();
  for (const [place, names] of a) {
    const others = b.get(place);
    if (others === names) common.set(place, names);
    else if (others) common.set(place, new Set([...names].filter((name) => others.has(name))));
  }
  return common;
}

function step(contents: Contents, instruction: MachineInstruction, snapshot: Snapshot): void {
  const { opcode, defs, uses, clobbers = [], constant } = instruction;
  const original = snapshot.get(instruction);
  const carried = opcode === 'copy' ? contents.get(uses[0]) : undefined;
  for (const place of [...clobbers, ...defs]) {
    contents.set(place, carried ?? new Set(constant ? [constant] : []));
  }
  original?.defs.forEach((name, k) => {
    if (typeof name === 'string') return;
    contents.forEach((names, place) => {
      // The result of a copy is in every place that holds its source.
      const holds = opcode === 'copy' ? names.has(original.uses[0]) : place === defs[k];
      if (holds === names.has(name)) return;
      const updated = new Set(names);
      if (holds) updated.add(name);
      else updated.delete(name);
      contents.set(place, updated);
    });
  });
}

function checkRegions(fn: MachineFunction, graph: GraphOf<MachineBlock>, fail: Fail): void {
  const extents = regionExtents(fn);
  if (extents.length === 0) return;
  const { after } = solve<MachineBlock, Set<Register>>(graph, {
    direction: 'backward',
    initial: () => new Set(),
    join: union,
    transfer: (block, live) => liveBefore(block.instructions, live),
    equal: sameSet,
  });
  for (const extent of extents) {
    const [{ block, from }] = extent.spans;
    const live = liveBefore(block.instructions.slice(from), after.get(block)!);
    const declared = new Set(extent.region.inputs.map(({ location }) => location));
    if ([...live].some(isSpecial)) fail(extent.begin, 'has a special register live across it');
    if (!sameSet(live, declared)) fail(extent.begin, 'does not list the places that are live');
    if (!extent.region.region.preservesRegisters) continue;
    for (const instruction of instructionsIn(extent).filter((each) => !isIdleCopy(each))) {
      const input = [...instruction.defs, ...(instruction.clobbers ?? [])].find((r) => live.has(r));
      if (input !== undefined) fail(instruction, `overwrites the input ${registerName(input)}`);
    }
  }
}

function liveBefore(
  instructions: readonly MachineInstruction[],
  liveAfter: ReadonlySet<Register>,
): Set<Register> {
  const live = new Set(liveAfter);
  for (const { defs, uses } of instructions.filter((each) => !isIdleCopy(each)).reverse()) {
    for (const place of defs) live.delete(place);
    for (const place of uses) if (place !== SP && place !== ZERO) live.add(place);
  }
  return live;
}
