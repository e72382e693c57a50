import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkModule } from '../src/ir/check.ts';
import { parseModule } from '../src/ir/parse.ts';
import { printFunction, printModule } from '../src/ir/print.ts';
import { PRESETS } from '../src/machine/presets.ts';
import { PASSES } from './pipeline.ts';

const directory = new URL('../testdata/passes/', import.meta.url);

function runFile(name, text) {
  const module = parseModule({ name, text });
  const words = /^; run: (.*)/m.exec(text)[1].split(' ');
  const options = {
    machine: PRESETS.vmips,
    optimize: true,
    fastMath: words.includes('--fast-math'),
    markers: 'auto',
    inputs: 'auto',
    disabled: new Set(),
  };
  checkModule(module);
  for (const word of words.filter((each) => !each.startsWith('--'))) {
    PASSES.find((pass) => pass.name === word).run(module, { module, options, remark() {} });
    checkModule(module);
  }
  return module;
}

function linesOf(module, name) {
  const fn = module.functions.find((each) => each.name === name);
  return (
    fn &&
    printFunction(fn)
      .replace(/([a-z])\.\d+/g, '$1')
      .split('\n')
      .slice(1)
  );
}

function matcher(text) {
  const pattern = new RegExp(text.replace(/[.+?^$()[\]{}|\\]/g, '\\$&').replaceAll('*', '.*'));
  return (line) => pattern.test(line);
}

for (const file of readdirSync(directory).filter((name) => name.endsWith('.ir'))) {
  const text = readFileSync(new URL(file, directory), 'utf8');
  describe(file, () => {
    test('round-trips', () => {
      const printed = printModule(runFile(file, text));
      expect(printModule(parseModule({ name: 'again.ir', text: printed }))).toBe(printed);
    });

    for (const part of text.split(/^function @/m).slice(1)) {
      const [name] = /\w+/.exec(part);
      test(name, () => {
        const lines = linesOf(runFile(file, text), name);
        const directives = [
          ...part.matchAll(/^; (check|count|unchanged|removed)( \d+)?(?:: (.*))?$/gm),
        ];
        expect(directives).not.toEqual([]);
        let matched = -1;
        for (const [directive, kind, count, wanted] of directives) {
          const message = `${directive}\n${lines?.join('\n')}`;
          if (kind === 'removed') expect(lines).toBeUndefined();
          if (kind === 'unchanged')
            expect(lines).toEqual(linesOf(parseModule({ name: file, text }), name));
          if (kind === 'count')
            expect(lines.filter(matcher(wanted)).length, message).toBe(Number(count));
          if (kind === 'check') {
            matched = lines.findIndex((line, index) => index > matched && matcher(wanted)(line));
            expect(matched, message).not.toBe(-1);
          }
        }
      });
    }
  });
}
