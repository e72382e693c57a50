/** Evaluates the expression of an `#if`, in 64 bits, after its macros are expanded. */

import { LIMITS } from '../limits.ts';
import { readCharacter, readNumber } from '../literals.ts';
import { applyInteger, isComparison, PRECEDENCE, type BinaryOperator } from '../operators.ts';
import { fail } from '../reporter.ts';
import type { Token } from './lexer.ts';

interface Integer {
  readonly value: bigint;
  readonly unsigned: boolean;
}

function integer(value: bigint | boolean, unsigned = false): Integer {
  return { value: (unsigned ? BigInt.asUintN : BigInt.asIntN)(64, BigInt(value)), unsigned };
}

export function evaluateCondition(tokens: readonly Token[], directive: Token): boolean {
  let next = 0;

  function expect(text: string): void {
    if (tokens.at(next)?.text !== text) {
      fail(`expected '${text}' in #${directive.text}`, tokens.at(next) ?? tokens[next - 1]);
    }
    next++;
  }

  /** An operand that is not `live` is skipped by `&&`, `||` or `?:`, and may divide by zero. */
  function operand(live: boolean, depth: number): Integer {
    const token = tokens.at(next++) ?? fail(`expected a value in #${directive.text}`, directive);
    if (depth > LIMITS.nesting) fail(`nested more than ${LIMITS.nesting} deep`, token);
    if (token.kind === 'identifier') return integer(0n);
    if (token.kind === 'character') return integer(readCharacter(token).value);
    if (token.kind === 'number') {
      const number = readNumber(token);
      if (number.kind === 'float') fail(`floating constant in #${directive.text}`, token);
      return integer(number.value, number.unsigned || number.value >= 2n ** 63n);
    }
    if (token.text === '(') {
      const inner = expression(PRECEDENCE[','], live, depth + 1);
      expect(')');
      return inner;
    }
    if (!/^[-+~!]$/.test(token.text)) fail(`expected a value before '${token.text}'`, token);
    const { value, unsigned } = operand(live, depth + 1);
    if (token.text === '!') return integer(value === 0n);
    return integer(token.text === '-' ? -value : token.text === '~' ? ~value : value, unsigned);
  }

  function expression(minimum: number, live: boolean, depth: number): Integer {
    let left = operand(live, depth);
    for (let token; (token = tokens.at(next));) {
      const level = token.kind === 'punctuator' ? PRECEDENCE[token.text] : undefined;
      if (level === undefined || level < minimum || level === PRECEDENCE['=']) break;
      next++;
      const truth = left.value !== 0n;
      if (token.text === '?') {
        const whenTrue = expression(PRECEDENCE[','], live && truth, depth + 1);
        expect(':');
        const whenFalse = expression(level, live && !truth, depth + 1);
        const unsigned = whenTrue.unsigned || whenFalse.unsigned;
        left = integer((truth ? whenTrue : whenFalse).value, unsigned);
      } else if (token.text === '&&' || token.text === '||') {
        const decided = truth === (token.text === '||');
        const right = expression(level + 1, live && !decided, depth + 1);
        left = integer(decided ? truth : right.value !== 0n);
      } else {
        const right = expression(level + 1, live, depth + 1);
        left = token.text === ',' ? right : combine(token, left, right, live);
      }
    }
    return left;
  }

  const result = expression(PRECEDENCE[','], true, 0);
  const extra = tokens.at(next);
  if (extra) fail(`expected an operator before '${extra.text}' in #${directive.text}`, extra);
  return result.value !== 0n;
}

function combine(token: Token, left: Integer, right: Integer, live: boolean): Integer {
  const operator = token.text as BinaryOperator;
  const shift = operator === '<<' || operator === '>>';
  const unsigned = left.unsigned || (right.unsigned && !shift);
  const [a, b] = [left, right].map(({ value }) => integer(value, unsigned).value);
  const value = applyInteger(operator, a, b, 64);
  if (value === undefined && live) fail('division by zero in #if', token);
  return integer(value ?? 0n, unsigned && !isComparison(operator));
}
