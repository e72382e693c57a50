/** C's infix operators: how tightly they bind, and what they give on constants. */

type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator =
  '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | Comparison;

const LEVELS = [
  ',',
  '= += -= *= /= %= &= |= ^= <<= >>=',
  '?',
  '||',
  '&&',
  '|',
  '^',
  '&',
  '== !=',
  '< <= > >=',
  '<< >>',
  '+ -',
  '* / %',
];

export const PRECEDENCE: Readonly<Record<string, number>> = Object.fromEntries(
  LEVELS.flatMap((level, k) => level.split(' ').map((operator) => [operator, k + 1])),
);

export function isComparison(operator: string): operator is Comparison {
  return PRECEDENCE[operator] === PRECEDENCE['=='] || PRECEDENCE[operator] === PRECEDENCE['<'];
}

export function compare<T extends number | bigint>(operator: Comparison, a: T, b: T): boolean {
  switch (operator) {
    case '==':
      return a === b;
    case '!=':
      return a !== b;
    case '<':
      return a < b;
    case '<=':
      return a <= b;
    case '>':
      return a > b;
    case '>=':
      return a >= b;
  }
}

/** Not yet wrapped to `width` bits. Shifts count modulo the width, as they do at run time. */
export function applyInteger(
  operator: BinaryOperator,
  a: bigint,
  b: bigint,
  width: number,
): bigint | undefined {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return b === 0n ? undefined : a / b;
    case '%':
      return b === 0n ? undefined : a % b;
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    case '<<':
      return a << (b & BigInt(width - 1));
    case '>>':
      return a >> (b & BigInt(width - 1));
    default:
      return BigInt(compare(operator, a, b));
  }
}
