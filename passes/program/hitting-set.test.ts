import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hittingSet } from './hitting-set.ts';

test('it meets every set, and no member can be spared', () => {
  const sets = fc.array(fc.uniqueArray(fc.nat(11), { minLength: 1, maxLength: 5 }));
  fc.assert(
    fc.property(sets, (drawn) => {
      const chosen = [...hittingSet(drawn, (member) => 1 + (member % 3)).keys()];
      const meetsAll = (members) => drawn.every((set) => set.some((x) => members.includes(x)));
      expect(meetsAll(chosen)).toBe(true);
      for (const member of chosen) expect(meetsAll(chosen.filter((x) => x !== member))).toBe(false);
    }),
    { seed: 1 },
  );
});

test.each([
  [2, ['shared']],
  [10, ['a', 'b', 'c']],
])('a shared member of weight %i against three of weight 1', (weight, expected) => {
  const sets = ['a', 'b', 'c'].map((own) => ['shared', own]);
  const chosen = hittingSet(sets, (member) => (member === 'shared' ? weight : 1));
  expect([...chosen.keys()]).toEqual(expected);
});
