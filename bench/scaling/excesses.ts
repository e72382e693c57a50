/** Inputs past each stated limit, and the words that their refusal must hold. */

import { repeat } from './shapes.ts';

export interface Excess {
  readonly what: string;
  /** The first is given to `rmark run`. */
  files(): Record<string, string>;
  readonly options?: readonly string[];
  readonly refusal: RegExp;
}

function ofFile(name: string) {
  return (what: string, refusal: RegExp, text: () => string, ...options: string[]): Excess => ({
    what,
    refusal,
    options,
    files: () => ({ [name]: text() }),
  });
}

const c = ofFile('a.c');
const assembly = ofFile('a.s');

// prettier-ignore
export const EXCESSES: readonly Excess[] = [
  c('File size', /limit of 64 MB/, () => ' '.repeat(65 * 2 ** 20)),
  c('C: characters', /16000000 characters/, () => '\n'.repeat(17e6)),
  {
    what: 'C: characters, through headers',
    refusal: /16000000 characters/,
    files: () => ({ 'a.c': '#include "a.h"\n'.repeat(20), 'a.h': '\n'.repeat(1e6) }),
  },
  c('C: tokens', /1000000 tokens/, () => `int a[] = {${'1, 2, 3, 4, 5,\n'.repeat(21e4)}};`),
  {
    what: 'C: tokens, through headers',
    refusal: /1000000 tokens/,
    files: () => ({ 'a.c': '#include "a.h"\n'.repeat(30), 'a.h': 'int a, b;\n'.repeat(2e4) }),
  },
  c('C: tokens from macros', /expand to more than 1000000 tokens/, () => `${repeat(40, (k) => `#define M${k} M${k + 1} M${k + 1}`)}\nM0`),
  c('C: characters from macros', /32000000 characters/, () => `#define P(x) x##x\n#define D(x) P(x)\n${'D('.repeat(40)}a${')'.repeat(40)}`),
  c('C: nested parentheses', /256 deep/, () => `int a = ${'('.repeat(1e5)}1${')'.repeat(1e5)};`),
  c('C: nested blocks', /256 deep/, () => `void f() ${'{'.repeat(1e5)}${'}'.repeat(1e5)}`),
  c('C: nested macro calls', /256 deep/, () => `#define F(x) x\n${'F('.repeat(1000)}a${')'.repeat(1000)}`),
  c('C: include depth', /200 deep/, () => '#include "a.c"\n'),
  {
    what: 'C: number of includes',
    refusal: /20000 includes/,
    files: () => ({ 'a.c': '#include "a.h"\n'.repeat(21e3), 'a.h': '' }),
  },
  c('C: size of an object', /2147483647 bytes/, () => 'int a[1 << 30];'),
  assembly('Assembly: macro depth', /100 deep/, () => '.macro m\nm\n.end_macro\nm'),
  assembly('Assembly: include depth', /100 deep/, () => '.include "a.s"'),
  assembly('Assembly: tokens from macros', /500000 tokens/, () => `.macro m0\nnop\n.end_macro\n${repeat(40, (k) => `.macro m${k + 1}\nm${k}\nm${k}\n.end_macro`)}\nm40`),
  assembly('Assembly: nested parentheses', /nested/, () => `li $t0, ${'('.repeat(1e5)}1${')'.repeat(1e5)}`),
  c('Simulated memory: data', /memory\.limitBytes/, () => 'char a[1 << 30]; int main() { return a[1]; }'),
  c('Simulated memory: stack', /stack|limitBytes/, () => 'int f(int n) { volatile int a[999]; a[0] = n; return f(n + 1) + a[0]; } int main() { return f(0); }'),
  c('Cycles, with a limit of 100 million', /100,?000,?000 cycles/, () => 'int main() { for (volatile int i = 0;; i++); }', '--max-cycles', '1e8'),
];
