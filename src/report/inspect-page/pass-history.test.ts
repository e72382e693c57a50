import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build } from '../../compiler/compile.ts';
import { load } from '../../compiler/load.ts';
import { printInstruction } from '../../ir/print.ts';
import { instructionsOf } from '../../ir/values.ts';
import { longProgram } from '../../testing/long-program.ts';
import { shownFunctions } from '../inspection.ts';
import { keptKeys } from './differences.ts';
import { PassHistory } from './pass-history.ts';
import { Sources } from './sources.ts';

function longestCommon(a, b) {
  let row = Array(b.length + 1).fill(0);
  for (const key of a) {
    const next = [0];
    b.forEach((other, k) => next.push(key === other ? row[k] + 1 : Math.max(row[k + 1], next[k])));
    row = next;
  }
  return row.at(-1);
}

test('a difference keeps as many lines as can be kept, in order', () => {
  const keys = fc.shuffledSubarray([...'abcdefghijkl']);
  fc.assert(
    fc.property(keys, keys, (before, after) => {
      const kept = [...keptKeys(before, after)].sort(([a], [b]) => a - b);
      expect(kept).toHaveLength(longestCommon(before, after));
      kept.forEach(([now, then], k) => {
        expect(after[now]).toBe(before[then]);
        expect(then).toBeGreaterThan(kept[k - 1]?.[1] ?? -1);
      });
    }),
  );
});

function replayed(lines, edits) {
  let read = 0;
  return edits.flatMap((edit) => {
    if (typeof edit !== 'number') return edit[0];
    const some = lines.slice(read, (read += Math.abs(edit)));
    return edit > 0 ? some : [];
  });
}

test('the edits give back the IR after every pass, also when the compiler starts again', () => {
  const loaded = load([{ name: 'k.c', text: longProgram(20) }]);
  const history = new PassHistory(shownFunctions(loaded.module(), {}));
  build(loaded, { markers: 'basic', afterPass: history.afterPass });
  const truth = [];
  const afterPass = (name, module) => {
    history.afterPass(name, module);
    const printed = (fn) => [fn.name, [...instructionsOf(fn)].map(printInstruction)];
    truth.push({ name, code: new Map(module.functions.map(printed)) });
  };
  build(loaded, { markers: 'counted', afterPass });

  const { steps, functions } = JSON.parse(history.json(new Sources([])));
  expect(steps.map(({ name }) => name)).toEqual(['input', ...truth.map(({ name }) => name)]);
  history.functions.forEach(({ name }, index) => {
    const changes = new Map(functions[index]);
    let lines = replayed([], changes.get(0));
    truth.forEach(({ code }, k) => {
      if (changes.has(k + 1)) lines = replayed(lines, changes.get(k + 1));
      const instructions = lines.filter((line) => /^ {2}(?!slot| )/.test(line));
      expect(instructions.map((line) => line.trim())).toEqual(code.get(name) ?? []);
    });
  });
  expect(truth.at(-1).code.has('stage1')).toBe(false);
  const choice = steps.findIndex(({ name }) => name === 'choose-scheme');
  expect(JSON.stringify(new Map(functions[0]).get(choice))).toContain('counted');
});
