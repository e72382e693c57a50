import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../compiler/compile.ts';
import { InputError } from '../diagnostics/errors.ts';
import { PRESETS } from '../machine/presets.ts';
import { fuzzSettings, mutantsOf } from '../testing/mutate.ts';
import { checkModule, InvalidIr } from './check.ts';
import { parseModule } from './parse.ts';
import { printModule } from './print.ts';

const PIECES = [
  ...'0 -1 1.5 nan 1e999 99999999999999999999 i8 i64 f64 mask vf32 void %0 %x @f'.split(' '),
  ...'phi jump return end entry: -> [ ] " \\ ; , \n constructor __proto__'.split(' '),
];
const KERNEL = `char *name = "k";
  int f(int n, float *x) { for (int i = 0; i < n; i++) x[i] *= 2; switch (n) { case 1: n = *name; case 5: n++; } return n; }`;

function compiledText(machine) {
  const options = { machine, markers: 'counted' } as const;
  return printModule(compile([{ name: 'k.c', text: KERNEL }], options).module);
}

/** Valid IR that prints and reads back, or a located error, or a broken rule of the checker. */
function check(text) {
  let module;
  try {
    checkModule((module = parseModule({ name: 'a.ir', text })));
  } catch (error) {
    if (error instanceof InvalidIr) return;
    if (!(error instanceof InputError)) throw error;
    return expect(error.diagnostics[0].position).toBeDefined();
  }
  const printed = printModule(module);
  expect(printModule(parseModule({ name: 'a.ir', text: printed }))).toBe(printed);
}

test.each([
  ['scalar', () => readFileSync('testdata/passes/cse.ir', 'utf8').replace(/^;.*\n/gm, '')],
  ['vector', () => compiledText(PRESETS.vmips)],
  ['pipelined', () => compiledText(PRESETS.vliw)],
])('mutants of %s IR are read or refused', (_, original) => {
  const survives = fc.property(mutantsOf(original(), PIECES, 2), (text) => void check(text));
  fc.assert(survives, fuzzSettings(100));
});
