/** Instruction selection: a prepared IR function in, machine IR over virtual registers out. */

import { findLoops, preheaderOf, type Loop } from '../../../passes/analysis/loops.ts';
import type { Boundary } from '../../../passes/program/boundary.ts';
import { inputError } from '../../diagnostics/errors.ts';
import type { Block, Instruction, IrFunction } from '../../ir/ir.ts';
import { isVectorType } from '../../ir/types.ts';
import {
  instructionsOf,
  isArithmetic,
  isTerminator,
  isVectorInstruction,
} from '../../ir/values.ts';
import type { Machine } from '../../machine/machine.ts';
import { endRegionWith } from '../barriers/boundaries.ts';
import type {
  MachineBlock,
  MachineFunction,
  MachineInstruction,
  MachineLoop,
} from '../machine-ir.ts';
import { ZERO, type Register } from '../registers.ts';
import { receiveParameters, selectCall, selectHostCall } from './calls.ts';
import { selectTerminator } from './control.ts';
import { findFolding } from './folding.ts';
import { basedAddress, selectAccess } from './memory.ts';
import { selectScalar } from './scalar.ts';
import { KINDS, Selector } from './selector.ts';
import { VectorLength } from './vector-length.ts';
import { selectVector } from './vector.ts';

/** `cuts` are the accesses and terminators that end a region. */
export function selectInstructions(
  source: IrFunction,
  machine: Machine,
  cuts: ReadonlyMap<Instruction, Boundary> = new Map(),
): MachineFunction {
  const blocks = new Map<Block, MachineBlock>(
    source.blocks.map((block) => [block, { name: block.name, instructions: [] }]),
  );
  describeLoops(source, blocks);
  const fn: MachineFunction = {
    source,
    blocks: [...blocks.values()],
    virtuals: [],
    locals: [],
    incoming: { size: 0, align: 1, offset: 0 },
    outgoingBytes: 0,
  };
  const s = new Selector(fn, machine, findFolding(source));
  const length = new VectorLength(s, source);
  receiveParameters(s, source, new Set(instructionsOf(source).flatMap(({ args }) => args)));

  for (const [block, machineBlock] of blocks) {
    s.block = machineBlock;
    length.enter(block);
    for (const instruction of block.instructions) {
      checkSupported(instruction, machine);
      if (instruction.op === 'phi' || s.folding.absorbed.has(instruction)) continue;
      s.origin = instruction.origin;
      const [cut, first] = [cuts.get(instruction), machineBlock.instructions.length];
      if (isTerminator(instruction)) {
        selectTerminator(s, instruction, blocks);
        if (cut) endRegionWith(machineBlock, cut);
      } else {
        const result = length.prepareFor(instruction);
        s.define(instruction, result === undefined ? select(s, instruction) : [result]);
        if (cut) endRegionAt(machineBlock.instructions.slice(first), cut);
      }
    }
  }
  return fn;
}

/** The second word of a wide store may start the next region, unless it must happen only once. */
function endRegionAt(selected: readonly MachineInstruction[], cut: Boundary): void {
  const accesses = selected.filter(({ source }) => source);
  for (const access of cut.cause === 'volatile' ? accesses : accesses.slice(0, 1))
    access.barrier = cut;
}

const VLIW_ONLY = new Set(['load.if', 'store.if', 'counter.set', 'counter.next']);

function checkSupported(instruction: Instruction, machine: Machine): void {
  const { op, type, origin } = instruction;
  if (!machine.vector && (isVectorInstruction(instruction) || isVectorType(type))) {
    throw inputError(`the machine '${machine.name}' has no vector unit`, origin);
  }
  if (!machine.vliw && VLIW_ONLY.has(op)) {
    throw inputError(`'${op}' needs a VLIW machine, which '${machine.name}' is not`, origin);
  }
  if (op === 'strip' || op === 'guard' || op === 'within') {
    throw inputError(`'${op}' must be lowered before code is generated`, origin);
  }
}

/** Returns the registers that hold the result. */
function select(s: Selector, instruction: Instruction): readonly Register[] {
  if (isArithmetic(instruction)) return selectScalar(s, instruction);
  if (isVectorInstruction(instruction)) return selectVector(s, instruction);
  switch (instruction.op) {
    case 'load':
    case 'store':
    case 'load.if':
    case 'store.if':
      return selectAccess(s, instruction);
    case 'call':
      return selectCall(s, instruction);
    case 'hostcall':
      return selectHostCall(s, instruction);
    case 'copy':
      return s
        .parts(instruction.args[0])
        .map((part, k) => s.copy(KINDS[instruction.type][k], part));
    case 'counter.read':
      return [s.word('mflc')];
    default:
      selectMarker(s, instruction);
      return [];
  }
}

function selectMarker(s: Selector, instruction: Instruction): void {
  switch (instruction.op) {
    case 'region.begin':
      return s.emit('restart_on', [], [], { region: { region: instruction.region, inputs: [] } });
    case 'region.end':
      if (s.machine.vector) s.emit('vsync', [], []);
      return s.emit('restart_off', [], []);
    case 'counter.reset':
      return s.emit('mtlc', [], [ZERO]);
    case 'counter.set':
      return s.emit('mtlc', [], [s.use(instruction.args[0])]);
    case 'counter.commit':
      return s.emit('commitbar_loop', [], []);
    case 'prefetch': {
      const { base, ...address } = basedAddress(s, instruction.args[0]);
      return s.emit('tlb_prefetch', [], [base], { ...address, syntax: '%i(%u0)' });
    }
  }
}

function describeLoops(fn: IrFunction, blocks: ReadonlyMap<Block, MachineBlock>): void {
  const described = new Map<Loop | undefined, MachineLoop>();
  for (const loop of findLoops(fn).toReversed()) {
    const body = [...loop.blocks];
    const ops = new Set(body.flatMap((block) => block.instructions.map(({ op }) => op)));
    const machineLoop: MachineLoop = {
      parent: described.get(loop.parent),
      depth: loop.depth,
      header: blocks.get(loop.header)!,
      preheader: blocks.get(preheaderOf(loop))!,
      blocks: new Set(body.map((block) => blocks.get(block)!)),
      innermost: loop.children.length === 0,
      hasCall: ops.has('call'),
      isLengthened: loop.children.length === 0 && ops.has('region.cut'),
      hasMarker: ops.has('region.begin') || ops.has('region.end'),
      counted: loop.children.length === 0 && ops.has('counter.next'),
    };
    described.set(loop, machineLoop);
    for (const block of machineLoop.blocks) block.loop = machineLoop;
  }
}
