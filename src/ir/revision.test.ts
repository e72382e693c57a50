import { describe, expect, test } from 'vitest';
import { checkModule } from './check.ts';
import { Builder, newBlock, newSlot } from './builder.ts';
import type { IrFunction, Load } from './ir.ts';
import { oncePerRevision, revisionOf } from './revision.ts';
import { int, terminatorOf } from './values.ts';

function sample() {
  const origin = { file: { name: 'f.c', text: '' }, line: 1, column: 1, function: 'f' };
  const fn: IrFunction = {
    name: 'f',
    origin,
    parameters: [],
    returnType: 'i32',
    slots: [],
    blocks: [],
    exported: true,
    library: false,
    inline: 'auto',
    nextId: 0,
  };
  const [entry, side, exit] = ['entry', 'side', 'exit'].map((name) => newBlock(fn, name));
  const builder = new Builder(fn, entry, origin);
  const access = { type: 'i32', volatile: false, name: 'x', disjoint: [] } as const;
  const load = builder.load(access, newSlot(fn, 'x', 4, 4)) as Load;
  const sum = builder.emit({ op: 'add', type: 'i32', args: [load, int(1)] });
  builder.branch(sum, side, exit);
  builder.moveToEnd(side).jump(exit);
  const phi = builder.moveToEnd(exit).phi('i32', [
    [entry, load],
    [side, sum],
  ]);
  builder.emit({ op: 'return', type: 'void', args: [phi], targets: [] });
  return { fn, entry, side, load, sum, phi };
}

const EDITS: Record<string, (parts: ReturnType<typeof sample>) => unknown> = {
  'an operand': ({ sum }) => (sum.args[1] = int(2)),
  'an operation': ({ sum }) => Object.assign(sum, { op: 'sub' }),
  'an access': ({ load }) => (load.access = { ...load.access, volatile: true }),
  "an instruction's block": ({ sum, side }) => (sum.block = side),
  'the targets': ({ entry }) => terminatorOf(entry).targets.reverse(),
  "a phi's sources": ({ phi }) => phi.from.reverse(),
  'the last instruction': ({ phi }) => phi.block.instructions.pop(),
  'the order of instructions': ({ entry }) => entry.instructions.reverse(),
  'the order of blocks': ({ fn }) => fn.blocks.reverse(),
  'the slots': ({ fn }) => fn.slots.pop(),
};

describe('revisions', () => {
  test.each(Object.entries(EDITS))('a change to %s makes a new one', (_, edit) => {
    const parts = sample();
    const before = revisionOf(parts.fn);
    edit(parts);
    const after = revisionOf(parts.fn);
    expect(after).not.toBe(before);
    expect(revisionOf(parts.fn)).toBe(after);
  });

  test('a list that is rebuilt with the same items is no change', () => {
    const { fn, entry, sum } = sample();
    let runs = 0;
    const count = oncePerRevision(() => ++runs);
    count(fn);
    entry.instructions = [...entry.instructions];
    sum.args = [...sum.args];
    expect(count(fn)).toBe(1);
    sum.args.reverse();
    expect(count(fn)).toBe(2);
  });

  test('the checker looks again at a function that was broken after it passed', () => {
    const { fn, sum, phi } = sample();
    const check = () => checkModule({ functions: [fn], globals: [] });
    check();
    sum.args[0] = phi;
    expect(check).toThrow('does not dominate');
    expect(check).toThrow('does not dominate');
  });
});
