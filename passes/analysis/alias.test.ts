import { expect, test } from 'vitest';
import { parseModule } from '../../src/ir/parse.ts';
import { instructionsOf, isMemoryInstruction } from '../../src/ir/values.ts';
import { AliasAnalysis, escapeFacts } from './alias.ts';
import { findLoops } from './loops.ts';

const MAIN = 'function @main() -> void exported\nentry:\nreturn\nend';

/** Asks about the last two accesses of a loop whose body is `body`. */
function ask(body, { before = '', rest = '' } = {}) {
  const text = `rmark-ir 1
global @a size 64 align 4
global @b size 64 align 4
global @public size 64 align 4 exported
global @fixed size 64 align 4 exported constant
function @f(i32 %p pointer, i32 %q pointer, i32 %i) -> void
slot %s size 64 align 4
entry:|${before}|jump -> loop
loop:|${body}|branch %i -> loop, exit
exit:|return|end|${rest}`;
  const module = parseModule({ name: 'test.ir', text: text.replaceAll('|', '\n') });
  const [fn] = module.functions;
  const alias = new AliasAnalysis(escapeFacts(module), fn);
  const [x, y] = instructionsOf(fn).filter(isMemoryInstruction).slice(-2);
  const [loop] = findLoops(fn);
  return {
    distinct: alias.distinctObjects(x, y, loop),
    distinctInFunction: alias.distinctObjects(x, y),
    mayAlias: alias.mayAlias(x, y, loop),
    mayAliasInIteration: alias.mayAliasInIteration(x, y),
  };
}

const stores = (x, y) => `store ${x}, 0 [i32]|store ${y}, 0 [i32]`;

test.each([
  ['two globals', true, stores('@a', '@b')],
  ['an indexed global and a slot', true, `%e = add i32 %i, @a|${stores('%e', '%s')}`],
  ['two parameters', false, stores('%p', '%q')],
  ['a static global and a parameter', true, stores('@a', '%p')],
  ['one whose address is stored', false, `store %q, @a [i32]|${stores('@a', '%p')}`],
  [
    'one whose address is in data',
    false,
    stores('@a', '%p'),
    'global @t size 4 align 4 relocation 0 @a 0',
  ],
  ['one of two selected globals', false, `%e = select i32 %i, @a, @b|${stores('@a', '%e')}`],
  [
    'a global reached by a difference',
    false,
    `%d = sub i32 @b, @a|%e = add i32 @a, %d|${stores('@b', '%e')}`,
  ],
  ['an address that was masked', false, `%e = and i32 %s, -16|${stores('%s', '%e')}`],
  ['an exported global with no main', false, stores('@public', '%p')],
  ['an exported global in a whole program', true, stores('@public', '%p'), MAIN],
  ['the same with an undefined symbol', false, `call @elsewhere|${stores('@public', '%p')}`, MAIN],
  ['a store and a constant', true, 'store %p, 0 [i32]|%x = load i32 @fixed [i32]'],
  [
    'a vector load and another global',
    true,
    'store @b, 0 [i32]|%x = vload vi32 %i, all, @a, 4 [i32]',
  ],
])('%s: distinct is %s', (_, distinct, body, rest) => {
  expect(ask(body, { rest }).distinct).toBe(distinct);
});

test('disjoint groups hold for one execution of their scope, and not between loads', () => {
  const pair = 'store %p, 0 [i32 disjoint 90:1]|store %q, 0 [i32 disjoint 90:2]';
  const loads = '%x = load i32 %p [i32 disjoint 90:1]|%y = load i32 %q [i32 disjoint 90:2]';
  expect(ask(pair, { before: 'scope #90' })).toMatchObject({
    distinct: true,
    distinctInFunction: true,
  });
  expect(ask(`scope #90|${pair}`)).toMatchObject({
    distinct: false,
    distinctInFunction: false,
    mayAliasInIteration: false,
  });
  expect(ask(loads, { before: 'scope #90' }).distinct).toBe(false);
});

test('constant offsets separate accesses only while their root stands still', () => {
  const apart = (root, offset) => `%e = add i32 ${root}, ${offset}|${stores(root, '%e')}`;
  expect(ask(apart('%p', 4)).mayAlias).toBe(false);
  expect(ask(apart('%p', -3)).mayAlias).toBe(true);
  expect(ask(`%r = phi i32 entry: %p, loop: %e|${apart('%r', 4)}`)).toMatchObject({
    mayAlias: true,
    mayAliasInIteration: false,
  });
});
