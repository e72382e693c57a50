import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkFunction } from '../../src/ir/check.ts';
import { removeUnreachableBlocks } from '../../src/ir/edit.ts';
import { parseModule } from '../../src/ir/parse.ts';
import { blockOfUse } from '../../src/ir/ssa.ts';
import { incoming, instructionsOf, phisOf, successors } from '../../src/ir/values.ts';
import { canonicalizeLoops, closeLoop } from '../scalar/canonical-loops.ts';
import { promoteSlots } from '../scalar/promote-slots.ts';
import { rotateLoops } from '../scalar/rotate-loops.ts';
import { simplifyCfg } from '../scalar/simplify-cfg.ts';
import { dominators } from './dominators.ts';
import { liveness } from './liveness.ts';
import { exitEdges, hasPreheader } from './loops.ts';

const BLOCKS = 8;
const target = fc.nat(BLOCKS);
const shapes = fc.array(fc.tuple(fc.nat(4), target, target), {
  minLength: BLOCKS,
  maxLength: BLOCKS,
});

/** Any graph, irreducible ones included, whose blocks print, change and test one variable. */
function build(shape) {
  const blocks = shape.map(([kind, first, second], k) => {
    const work = [
      '',
      `store %s, ${first % 2} [i32]`,
      `%a${k} = load i32 %s [i32]\n%b${k} = add i32 %a${k}, ${k + 1}\nstore %s, %b${k} [i32]`,
      `%a${k} = load i32 %s [i32]\ncall @print, %a${k}`,
      `%a${k} = call i32 @next\nstore %s, %a${k} [i32]`,
    ][kind];
    const end =
      first === second || second === 0
        ? `jump -> b${first}`
        : `%c${k} = load i32 %s [i32]\nbranch %c${k} -> b${first}, b${second}`;
    return `b${k}:\n${work}\n${end}`;
  });
  const text = `rmark-ir 1\nfunction @f() -> i32\nslot %s size 4 align 4\nentry:\nstore %s, 0 [i32]\njump -> b0\n${blocks.join('\n')}
b${BLOCKS}:\n%r = load i32 %s [i32]\nreturn %r\nend`;
  const [fn] = parseModule({ name: 'random.ir', text }).functions;
  removeUnreachableBlocks(fn);
  return fn;
}

/** The first few things that the function does. */
function behaviour(fn) {
  const values = new Map();
  const read = (value) => values.get(value) ?? value.value;
  const events = [];
  let [block, previous] = [fn.blocks[0], undefined];
  for (let steps = 0; steps < 400 && events.length < 12; steps++) {
    const phis = phisOf(block);
    phis
      .map((phi) => read(incoming(phi, previous)))
      .forEach((value, k) => values.set(phis[k], value));
    for (const instruction of block.instructions.slice(phis.length)) {
      const { op, args, targets } = instruction;
      const [a, b, c] = args.map(read);
      if (op === 'return') return [...events, `return ${a}`].slice(0, 12);
      if (op === 'store') values.set(args[0], b);
      else if (op === 'call') values.set(instruction, events.push(b) % 3);
      else if (targets) [previous, block] = [block, targets[op === 'branch' && a === 0 ? 1 : 0]];
      else values.set(instruction, { load: a, add: a + b, select: a ? b : c }[op]);
    }
  }
  return events.slice(0, 12);
}

function reachable(start, avoided) {
  const seen = new Set(start === avoided ? [] : [start]);
  for (const block of seen)
    for (const next of successors(block)) if (next !== avoided) seen.add(next);
  return seen;
}

function forRandomFunctions(check) {
  fc.assert(
    fc.property(shapes, (shape) => void check(build(shape))),
    { numRuns: 200, seed: 1 },
  );
}

test('a block dominates exactly those that cannot be reached without it', () => {
  forRandomFunctions((fn) => {
    const tree = dominators(fn);
    for (const a of fn.blocks) {
      const without = reachable(fn.blocks[0], a);
      expect(fn.blocks.map((b) => tree.dominates(a, b))).toEqual(
        fn.blocks.map((b) => !without.has(b)),
      );
    }
  });
});

test('a value is live exactly where a path leads to a use before its definition', () => {
  forRandomFunctions((fn) => {
    promoteSlots(fn);
    const { liveIn } = liveness(fn);
    const instructions = instructionsOf(fn);
    for (const value of instructions.filter(({ type }) => type !== 'void')) {
      const uses = instructions.flatMap((user) =>
        user.args.flatMap((arg, index) => (arg === value ? [blockOfUse({ user, index })] : [])),
      );
      const expected = fn.blocks.map((block) =>
        uses.some((use) => reachable(block, value.block).has(use)),
      );
      expect(fn.blocks.map((block) => liveIn.get(block).has(value))).toEqual(expected);
    }
  });
});

test('canonical, closed loops have the promised shape', () => {
  forRandomFunctions((fn) => {
    promoteSlots(fn);
    for (const loop of canonicalizeLoops(fn)) {
      closeLoop(fn, loop);
      checkFunction(fn);
      const exits = new Set(exitEdges(loop).map(({ to }) => to));
      const outside = fn.blocks.filter((block) => !loop.blocks.has(block));
      const readers = outside
        .flatMap((block) => block.instructions)
        .filter(({ args }) => args.some((arg) => loop.blocks.has(arg.block)));
      expect([hasPreheader(loop), loop.latches.length]).toEqual([true, 1]);
      expect(outside.flatMap(successors).some((block) => exits.has(block))).toBe(false);
      expect(readers.every(({ op, block }) => op === 'phi' && exits.has(block))).toBe(true);
    }
  });
});

test('passes that reshape control flow keep behaviour', () => {
  const closeLoops = (fn) => canonicalizeLoops(fn).forEach((loop) => closeLoop(fn, loop));
  forRandomFunctions((fn) => {
    const expected = behaviour(fn);
    for (const pass of [promoteSlots, simplifyCfg, rotateLoops, closeLoops, simplifyCfg]) {
      pass(fn);
      checkFunction(fn);
      expect(behaviour(fn), pass.name).toEqual(expected);
    }
  });
});
