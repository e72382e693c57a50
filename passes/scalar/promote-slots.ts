/**
 * Turns stack slots into SSA values. A slot qualifies when it is only loaded and stored, at constant
 * offsets, in pieces that never partly overlap; so small structs and arrays qualify as well as
 * scalars. Phis go only where a piece is live. A piece that is read before it is written reads 0.
 */

import { Builder } from '../../src/ir/builder.ts';
import { removeUnreachableBlocks, replaceUses, resolve, usersOf } from '../../src/ir/edit.ts';
import type {
  Block,
  Instruction,
  IrFunction,
  Load,
  Phi,
  Slot,
  Store,
  Value,
} from '../../src/ir/ir.ts';
import { registerType, sizeOf, type MemoryType } from '../../src/ir/types.ts';
import {
  constant,
  instructionsOf,
  intValue,
  isInstruction,
  phisOf,
  successors,
} from '../../src/ir/values.ts';
import {
  dominanceFrontiers,
  DominatingTable,
  dominators,
  treeOrder,
  type Dominators,
} from '../analysis/dominators.ts';
import { reinterpret } from './reinterpret.ts';

const MAX_PIECES = 32;

interface Piece {
  /** The value is held as a load of this type would give it. */
  type: MemoryType;
  readonly name: string;
  readonly accesses: (Load | Store)[];
}

export function promoteSlots(fn: IrFunction): void {
  // A promoted pointer can turn out to hold the address of another slot, which then qualifies.
  while (fn.slots.length > 0 && promoteOnce(fn));
}

function promoteOnce(fn: IrFunction): boolean {
  removeUnreachableBlocks(fn);
  const users = usersOf(fn, ({ op }) => op === 'slot' || op === 'add');
  const pieceOf = new Map<Instruction, Piece>();
  const addresses = new Set<Value>();
  for (const slot of fn.slots) {
    const split = splitSlot(slot, users);
    for (const address of split?.addresses ?? []) addresses.add(address);
    for (const piece of split?.pieces ?? [])
      for (const access of piece.accesses) pieceOf.set(access, piece);
  }
  if (addresses.size === 0) return false;
  const tree = dominators(fn);
  placePhis(fn, tree, pieceOf);
  rename(fn, tree, pieceOf, addresses);
  fn.slots = fn.slots.filter((slot) => !addresses.has(slot));
  return true;
}

function splitSlot(
  slot: Slot,
  users: ReadonlyMap<Value, Instruction[]>,
): { addresses: Iterable<Value>; pieces: Iterable<Piece> } | undefined {
  const offsets = new Map<Value, number>([[slot, 0]]);
  const pieces = new Map<number, Piece>();
  for (const [address, offset] of offsets) {
    for (const user of users.get(address) ?? []) {
      if (user.op === 'add' && intValue(user.args[1]) !== undefined) {
        offsets.set(user, offset + intValue(user.args[1])!);
        continue;
      }
      if (
        (user.op !== 'load' && user.op !== 'store') ||
        user.access.volatile ||
        user.args[1] === address
      )
        return undefined;
      const { type, name } = user.access;
      const piece = pieces.get(offset) ?? { type, name: name || slot.name, accesses: [] };
      if (sizeOf(piece.type) !== sizeOf(type)) return undefined;
      // Struct copies move everything as words, so any other type says more.
      if (registerType(type) !== 'i32' || (user.op === 'load' && sizeOf(type) < 4))
        piece.type = type;
      piece.accesses.push(user);
      pieces.set(offset, piece);
    }
  }
  let end = 0;
  for (const [offset, { type }] of [...pieces].sort(([a], [b]) => a - b)) {
    if (offset < end) return undefined;
    end = offset + sizeOf(type);
  }
  return end <= slot.size && pieces.size <= MAX_PIECES
    ? { addresses: offsets.keys(), pieces: pieces.values() }
    : undefined;
}

/** Adds the new phis to `pieceOf`. */
function placePhis(fn: IrFunction, tree: Dominators, pieceOf: Map<Instruction, Piece>): void {
  const blocksOf = new Map<Piece, { writes: Set<Block>; live: Set<Block> }>();
  for (const access of instructionsOf(fn)) {
    const piece = pieceOf.get(access);
    if (!piece) continue;
    if (!blocksOf.has(piece)) blocksOf.set(piece, { writes: new Set(), live: new Set() });
    const { writes, live } = blocksOf.get(piece)!;
    if (access.op === 'store') writes.add(access.block);
    else if (!writes.has(access.block)) live.add(access.block);
  }

  const frontiers = dominanceFrontiers(tree);
  for (const [piece, { writes, live }] of blocksOf) {
    if (live.size === 0 || [...writes].every((block) => frontiers.get(block)!.size === 0)) continue;
    for (const block of live) {
      for (const source of tree.predecessors.get(block)!) if (!writes.has(source)) live.add(source);
    }
    const joined = new Set<Block>();
    for (const block of writes) {
      for (const join of frontiers.get(block)!) {
        if (joined.has(join) || !live.has(join)) continue;
        joined.add(join);
        writes.add(join);
        const phi = new Builder(fn, join, join.instructions[0].origin).phi(
          registerType(piece.type),
        );
        phi.name = piece.name || undefined;
        pieceOf.set(phi, piece);
      }
    }
  }
}

function rename(
  fn: IrFunction,
  tree: Dominators,
  pieceOf: ReadonlyMap<Instruction, Piece>,
  addresses: ReadonlySet<Value>,
): void {
  const current = new DominatingTable<Piece, Value>(tree);
  const valueOf = (piece: Piece, block: Block): Value =>
    current.get(piece, block) ?? constant(registerType(piece.type), 0);
  const loaded = new Map<Value, Value>();
  const newPhis = new Map<Block, Phi[]>(
    fn.blocks.map((block) => [block, phisOf(block).filter((phi) => pieceOf.has(phi))]),
  );
  for (const block of treeOrder(tree)) {
    const builder = new Builder(fn, block, fn.origin);
    for (const instruction of block.instructions.splice(0)) {
      const piece = pieceOf.get(instruction);
      builder.origin = instruction.origin;
      if (piece && instruction.op === 'load') {
        const { type } = instruction.access;
        const value = valueOf(piece, block);
        loaded.set(instruction, type === piece.type ? value : reinterpret(builder, value, type));
      } else if (piece && instruction.op === 'store') {
        const value = reinterpret(builder, resolve(loaded, instruction.args[1]), piece.type);
        if (isInstruction(value)) value.name ??= piece.name || undefined;
        current.set(piece, block, value);
      } else if (!addresses.has(instruction)) {
        block.instructions.push(instruction);
        if (piece) current.set(piece, block, instruction);
      }
    }
    for (const phi of successors(block).flatMap((target) => newPhis.get(target)!)) {
      phi.from.push(block);
      phi.args.push(valueOf(pieceOf.get(phi)!, block));
    }
  }
  replaceUses(fn, loaded);
}
