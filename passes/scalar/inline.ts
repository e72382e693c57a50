/**
 * Inlines small functions, and static ones that are called once. A function with a loop is copied
 * only into a loop and only if it is small, so that a kernel's regions are not multiplied for no
 * gain. Callees go first, so a function's size is what it has become. Origins are kept, except that a
 * library function without loops becomes part of the line that calls it.
 */

import { Builder, newSlot } from '../../src/ir/builder.ts';
import { cloneBlocks } from '../../src/ir/clone.ts';
import {
  redirect,
  removeInstruction,
  removeUnreachableBlocks,
  replaceUses,
  replaceWithJump,
  splitBlockBefore,
} from '../../src/ir/edit.ts';
import type { Block, Instruction, IrFunction, Module, Value } from '../../src/ir/ir.ts';
import { instructionsOf, isTerminator, terminatorOf } from '../../src/ir/values.ts';
import { calleeName, callGraph, components } from '../analysis/graph.ts';
import { findLoops } from '../analysis/loops.ts';
import { symbolsOf } from '../analysis/provenance.ts';
import { isEntryPoint, removeUnusedSymbols } from './unused-symbols.ts';

/** Sizes are in instructions. A call with its argument moves is about as large as `TINY`. */
const TINY = 8;
const SMALL = 30;
const SMALL_IN_LOOP = 60;
const MAX_CALLER = 4000;
/** A recursive caller would hold the callee's frame at every level. */
const MAX_RECURSIVE_FRAME = 64;

interface Callee {
  readonly fn: IrFunction;
  readonly size: number;
  readonly hasLoops: boolean;
}

interface Site {
  readonly inLoop: boolean;
  readonly isOnlyUse: boolean;
  readonly callerSize: number;
  readonly callerRecurses: boolean;
}

export function inlineCalls(module: Module): void {
  removeUnusedSymbols(module);
  const mentions = new Map<string, number>();
  const count = (names: readonly string[], change: number): void => {
    for (const name of names) mentions.set(name, (mentions.get(name) ?? 0) + change);
  };
  for (const fn of module.functions) count(symbolsOf(fn), 1);
  for (const { relocations } of module.globals)
    count(
      relocations.map(({ symbol }) => symbol),
      1,
    );

  const finished = new Map<string | undefined, Callee>();
  for (const { nodes, cyclic } of components(callGraph(module)).reverse()) {
    for (const fn of nodes) {
      const looping = new Set(findLoops(fn).flatMap(({ blocks }) => [...blocks]));
      const results = new Map<Value, Value>();
      let callerSize = sizeOf(fn);
      let hasLoops = looping.size > 0;
      // Last call first, so that each split moves only the instructions up to the next call.
      for (const call of instructionsOf(fn).reverse()) {
        const callee = finished.get(calleeName(call));
        if (!callee || !fits(call, callee.fn)) continue;
        const isOnlyUse = mentions.get(callee.fn.name) === 1 && !isEntryPoint(callee.fn);
        if (
          !isWorthwhile(callee, {
            inLoop: looping.has(call.block),
            isOnlyUse,
            callerSize,
            callerRecurses: cyclic,
          })
        )
          continue;
        inlineCall(fn, call, callee, results);
        count([callee.fn.name], -1);
        if (!isOnlyUse) count(symbolsOf(callee.fn), 1);
        callerSize += callee.size;
        hasLoops ||= callee.hasLoops;
      }
      replaceUses(fn, results);
      removeUnreachableBlocks(fn);
      if (!cyclic) finished.set(fn.name, { fn, size: sizeOf(fn), hasLoops });
    }
  }
  removeUnusedSymbols(module);
}

function sizeOf(fn: IrFunction): number {
  return instructionsOf(fn).filter(
    (each) => each.op !== 'phi' && (!isTerminator(each) || each.targets.length > 1),
  ).length;
}

/** A call through an old-style declaration or a cast may not match the definition. */
function fits({ type, args }: Instruction, { returnType, parameters }: IrFunction): boolean {
  return (
    (type === returnType || type === 'void') &&
    args.length === parameters.length + 1 &&
    parameters.every((parameter, k) => parameter.type === args[k + 1].type)
  );
}

function isWorthwhile({ fn, size, hasLoops }: Callee, site: Site): boolean {
  if (fn.inline !== 'auto') return fn.inline === 'always';
  const frame = fn.slots.reduce((bytes, slot) => bytes + slot.size, 0);
  if (site.callerRecurses && frame > MAX_RECURSIVE_FRAME) return false;
  if (size > TINY && site.callerSize + size > MAX_CALLER) return false;
  if (site.isOnlyUse) return true;
  return site.inLoop ? size <= SMALL_IN_LOOP : size <= SMALL && !hasLoops;
}

function inlineCall(
  fn: IrFunction,
  call: Instruction,
  { fn: callee, hasLoops }: Callee,
  results: Map<Value, Value>,
): void {
  const before = call.block;
  const after = splitBlockBefore(fn, call, 'resume');
  removeInstruction(call);
  const seed = new Map<Value, Value>(
    callee.parameters.map((parameter, k) => [parameter, call.args[k + 1]]),
  );
  for (const slot of callee.slots) seed.set(slot, newSlot(fn, slot.name, slot.size, slot.align));
  const { blocks } = cloneBlocks(fn, callee.blocks, seed);
  if (callee.library && !hasLoops)
    for (const each of instructionsOf({ blocks: blocks.values() })) each.origin = call.origin;
  redirect(before, after, blocks.get(callee.blocks[0])!);

  const returns: [Block, Value][] = [];
  for (const block of blocks.values()) {
    const { op, args } = terminatorOf(block);
    if (op !== 'return') continue;
    returns.push([block, args[0]]);
    replaceWithJump(block, after);
  }
  if (call.type === 'void') return;
  const result = new Builder(fn, after, call.origin).phi(call.type, returns);
  result.name = call.name;
  results.set(call, result);
}
