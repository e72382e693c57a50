import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../diagnostics/errors.ts';
import { PRESETS } from '../machine/presets.ts';
import { fuzzSettings, mutantsOf } from '../testing/mutate.ts';
import { assemble } from './assemble.ts';
import { allSpellings } from './spellings.ts';

const SEEDS = [
  ...['console', 'textbook'].map((name) => readFileSync(`testdata/assembly/${name}.s`, 'utf8')),
  '.macro m(%a, %b)\nx: bne %a, %b, x\n.end_macro\n.file 1 "a.c"\n.loc 1 2\n.comm c, 4\nm($t0, 3)\n.region 1, 2\nr: restart_on r, v1',
];
const OPERANDS =
  `$t0 $ra R1 s1 $f2 $f31 v1 vm1 vlr lc 0 -1 31 32768 -32768 0x7fffffff 0x80000000 0xffffffff 1.5 #8 x
  x+4 x-x 8($t0) x($t0) 32767(R1) ($t0) (R1,R2) (R1+V2) %hi(x) %lo(x)($t0) "s" 'c' :3 $f2(v1) constructor`.split(
    /\s+/,
  );
const PIECES = [
  ...OPERANDS,
  ...'\n\n,,:;#()"\'\\=-~/%“\u{1F400} ',
  '',
  '<<',
  '1e999',
  '9'.repeat(400),
  '.macro ',
  '.eqv ',
  '.end_macro',
  '.text ',
  '.align ',
  '.set ',
];

/** Either a program whose operands are all in range, or located errors. */
function check(text, machine = PRESETS.vmips) {
  try {
    for (const { definition, operands } of assemble([{ name: 'a.s', text }], machine)
      .instructions) {
      const fits = definition.operands.every(({ kind, range }, i) => {
        const [least, most] = range ?? [0, kind === 'label' ? 0x5000000 : machine.vliw ? 127 : 31];
        return Number.isInteger(operands[i]) && least <= operands[i] && operands[i] <= most;
      });
      if (!fits) expect.fail(`${definition.mnemonic} ${operands}`);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.diagnostics[0].position).toBeDefined();
  }
}

test('mutated programs assemble or are refused', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom(...PIECES)), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.property(fc.constantFrom(...SEEDS), edits, (text, changes) => {
    for (const [place, removed, piece] of changes) {
      const at = place % text.length;
      text = text.slice(0, at) + piece + text.slice(at + removed);
    }
    check(text);
  });
  fc.assert(property, fuzzSettings(400));
});

test('mutated bundles assemble or are refused', () => {
  const mutants = mutantsOf(readFileSync('testdata/vliw/scale.s', 'utf8'), [...PIECES, '||'], 3);
  fc.assert(
    fc.property(mutants, (text) => check(text, PRESETS.vliw)),
    fuzzSettings(150),
  );
});

test('any mnemonic with any operands assembles or is refused', () => {
  const mnemonics = [...allSpellings().keys()].filter((name) => !/v.*\./.test(name));
  const first = fc.constantFrom('$t0', 'R1', '$f2', 'v1');
  const rest = fc.array(fc.constantFrom(...OPERANDS), { maxLength: 2 });
  const property = fc.property(fc.constantFrom(...mnemonics), first, rest, (name, head, others) =>
    check(`x: ${name} ${[head, ...others]}`),
  );
  fc.assert(property, fuzzSettings(5000));
});
