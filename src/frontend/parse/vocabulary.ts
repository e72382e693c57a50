/** The parser's token types, and the step from preprocessing tokens to them. */

import { createToken, type IToken, type TokenType } from 'chevrotain';
import { PRECEDENCE } from '../operators.ts';
import type { Token } from '../preprocess/lexer.ts';
import type { Reporter } from '../reporter.ts';

/** The parser completes all of these at once, where `createToken` would take milliseconds over them. */
function tokenType(name: string, label?: string, categories: TokenType[] = []): TokenType {
  return { name, LABEL: label, CATEGORIES: categories };
}

// One type in a category must be complete beforehand, or the parser ignores all categories.
const Word = tokenType('Word');
export const Identifier = createToken({
  name: 'Identifier',
  label: 'an identifier',
  categories: Word,
});
export const NumberLiteral = tokenType('Number', 'a number');
export const CharacterLiteral = tokenType('Character', 'a character');
export const StringLiteral = tokenType('String', 'a string');

export const Infix = tokenType('Infix');
export const Prefix = tokenType('Prefix');
export const Step = tokenType('Step');
export const Selector = tokenType('Selector');
export const TypeWord = tokenType('TypeWord');
export const Qualifier = tokenType('Qualifier');
export const StorageWord = tokenType('StorageWord');
export const RecordWord = tokenType('RecordWord');
export const TypeOperator = tokenType('TypeOperator');
export const Measure = tokenType('Measure');
export const Exit = tokenType('Exit');
/** Any keyword that can start a declaration. */
export const SpecifierWord = tokenType('SpecifierWord');

const MEMBERS: [TokenType[], string][] = [
  [
    [Infix],
    Object.keys(PRECEDENCE)
      .filter((text) => text !== '?')
      .join(' '),
  ],
  [[Prefix], '+ - * & ~ ! ++ --'],
  [[Step], '++ --'],
  [[Selector], '. ->'],
  [[TypeWord, SpecifierWord], 'void _Bool char short int long float double signed unsigned'],
  [[Qualifier, SpecifierWord], 'const volatile restrict'],
  [[StorageWord, SpecifierWord], 'typedef extern static auto register inline _Noreturn'],
  [[RecordWord, SpecifierWord], 'struct union'],
  [[TypeOperator, SpecifierWord], 'typeof _Alignas'],
  [[SpecifierWord], 'enum __attribute__'],
  [[Measure], 'sizeof _Alignof'],
  [[Exit], 'break continue'],
  [[], '( ) [ ] { } ? : ; ... if else switch case default while do for goto return'],
  [[], '_Static_assert _Generic __builtin_va_arg __builtin_offsetof __builtin_types_compatible_p'],
];

function createFixedTokens(): Record<string, TokenType> {
  const categories = new Map<string, TokenType[]>();
  for (const [parents, texts] of MEMBERS) {
    for (const text of texts.split(' ')) {
      categories.set(text, [...(categories.get(text) ?? []), ...parents]);
    }
  }
  const types: Record<string, TokenType> = Object.create(null);
  for (const [text, parents] of categories) {
    types[text] = tokenType(text, `'${text}'`, parents);
  }
  return types;
}

/** Keywords and punctuators, by their spelling. */
export const T: Readonly<Record<string, TokenType>> = createFixedTokens();

const BY_KIND = {
  identifier: Identifier,
  number: NumberLiteral,
  character: CharacterLiteral,
  string: StringLiteral,
  punctuator: undefined,
  other: undefined,
};

export const VOCABULARY: TokenType[] = [
  Word,
  ...new Set(MEMBERS.flatMap(([parents]) => parents)),
  ...Object.values(BY_KIND).filter((type) => type !== undefined),
  ...Object.values(T),
];

const ALIASES = new Map([
  ...['const', 'volatile', 'restrict', 'inline', 'signed', 'typeof'].flatMap(
    (word): [string, string][] => [
      [`__${word}`, word],
      [`__${word}__`, word],
    ],
  ),
  ['__attribute', '__attribute__'],
  ['__alignof', '_Alignof'],
  ['__alignof__', '_Alignof'],
]);

const REFUSED = new Map(
  Object.entries({
    'inline assembly': '__asm __asm__',
    'complex arithmetic': '_Complex _Imaginary __complex__ __real__ __imag__',
    'atomic access': '_Atomic',
    'thread-local storage': '_Thread_local __thread',
    'this type': '__int128 __int128_t __uint128_t __float128 _Float16 _Float128 __auto_type',
    'a local label': '__label__',
  }).flatMap(([feature, words]) => words.split(' ').map((word) => [word, feature])),
);

function describeStray({ text }: Token): string {
  if (/^\w*["']/.test(text)) return `missing closing ${/["']/.exec(text)![0]}`;
  if (/[“”„]/.test(text)) return `curly quote ${text} in the program; use a straight quote (")`;
  if (/[‘’]/.test(text)) return `curly quote ${text} in the program; use a straight quote (')`;
  if (/[–—−]/.test(text)) return `typographic dash ${text} in the program; use a minus sign (-)`;
  if (/^[!-~]+$/.test(text)) return `stray '${text}' in the program`;
  const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return `stray character U+${code} in the program`;
}

/** An `asm` statement with no instructions and no operands, in tokens joined by spaces. */
const EMPTY_ASSEMBLY =
  /^(?:asm|__asm(?:__)?)(?: _*volatile_*)? \( ""(?: :){0,3}(?: "\w+"(?: ,)?)* \)(?= ;)/;
const LONGEST_EMPTY_ASSEMBLY = 16;

/** Benchmarks write such a statement to keep the optimiser from moving memory accesses across it. */
function barrierLength(tokens: readonly Token[], start: number): number {
  if (!tokens[start].text.includes('asm')) return 0;
  const texts = tokens.slice(start, start + LONGEST_EMPTY_ASSEMBLY).map(({ text }) => text);
  return EMPTY_ASSEMBLY.exec(texts.join(' '))?.[0].split(' ').length ?? 0;
}

/** Each result has its standard spelling as `image` and the original as `payload`. A parser must exist. */
export function classify(tokens: readonly Token[], reporter: Reporter): IToken[] {
  const result: IToken[] = [];
  for (let k = 0; k < tokens.length; k++) {
    const barrier = barrierLength(tokens, k);
    if (barrier === 0) add(tokens[k], k);
    else {
      for (const text of ['__builtin_barrier', '(', ')']) add({ ...tokens[k], text }, k);
      k += barrier - 1;
    }
  }
  return result;

  function add(token: Token, k: number): void {
    if (token.text === '__extension__') return;
    const image = ALIASES.get(token.text) ?? token.text;
    const type = T[image] ?? BY_KIND[token.kind];
    // Plain `asm` is an ordinary name in standard C.
    const assembly = image === 'asm' && /^(\(|_*volatile_*)$/.test(tokens.at(k + 1)?.text ?? '');
    const refused = REFUSED.get(assembly ? '__asm' : image);
    if (refused) return reporter.error(`${refused} ('${image}') is not supported`, token);
    if (!type) return reporter.error(describeStray(token), token);
    result.push({
      image,
      tokenType: type,
      tokenTypeIdx: type.tokenTypeIdx!,
      startOffset: k,
      payload: token,
    });
  }
}
