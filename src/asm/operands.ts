/** Parses operands. Commas between them are optional, as they are in SPIM and MARS. */
import { inputError } from '../diagnostics/errors.ts';
import { GENERAL_REGISTERS, parseRegister, type Register } from '../machine/registers.ts';
import { literalBytes, quote, unexpected, type Token } from './lexer.ts';

/** Each operand has its first token, unless it comes from expanding a pseudo-instruction. */
interface Written {
  readonly token?: Token;
}

export interface RegisterOperand extends Written, Register {
  readonly kind: 'register';
}

/** A constant, plus or minus the addresses of labels. */
export interface Value extends Written {
  readonly kind: 'value';
  readonly constant: bigint;
  readonly labels: readonly { readonly token: Token; readonly sign: number }[];
  /** Sixteen bits of the sum. `%hi` allows for the sign of `%lo`; `upper` and `lower` are plain. */
  readonly part?: '%hi' | '%lo' | 'upper' | 'lower';
}

export interface Address extends Written {
  readonly kind: 'address';
  readonly offset: Value;
  readonly base: RegisterOperand;
}

export type Operand =
  | RegisterOperand
  | Value
  | Address
  /** `(base, stride)` or `(base+index)`. */
  | (Written & {
      readonly kind: 'pair';
      readonly base: RegisterOperand;
      readonly second: RegisterOperand;
    })
  | (Written & { readonly kind: 'real'; readonly value: number })
  | (Written & { readonly kind: 'string'; readonly bytes: Uint8Array })
  /** The `: count` after a datum. */
  | (Written & { readonly kind: 'repeat'; readonly count: Value });

export function constant(value: number | bigint, token?: Token): Value {
  return { kind: 'value', constant: BigInt(value), labels: [], token, part: undefined };
}

function label(token: Token): Value {
  return { kind: 'value', constant: 0n, labels: [{ token, sign: 1 }], token, part: undefined };
}

/** A word such as `s1` or `f2` is a label where no register can stand, as it is in SPIM. */
export function asValue(operand: Operand): Value | undefined {
  if (operand.kind === 'value') return operand;
  const { kind, token } = operand;
  return kind === 'register' && token && !token.text.startsWith('$') ? label(token) : undefined;
}

export function looksLikeRegister(word: string): boolean {
  return /^(?:\$\w+|[rf]\d+)$/i.test(word);
}

export function fitsBits(value: bigint, bits: number): boolean {
  return BigInt.asUintN(bits, value) === value || BigInt.asIntN(bits, value) === value;
}

/** The operand as a signed word, if it is a 32-bit constant. */
export function knownWord(operand: Operand): number | undefined {
  if (operand.kind !== 'value' || operand.labels.length > 0) return undefined;
  const value = Number(operand.constant);
  return value >= -(2 ** 31) && value < 2 ** 32 ? partOf(value | 0, operand.part) : undefined;
}

export function withPart({ constant, labels, token }: Value, part: Value['part']): Value {
  return { kind: 'value', constant, labels, token, part };
}

export function partOf(word: number, part: Value['part']): number {
  if (part === '%hi') return (word + 0x8000) >>> 16;
  if (part === '%lo') return (word << 16) >> 16;
  if (part === 'upper') return word >>> 16;
  return part === 'lower' ? word & 0xffff : word;
}

const OPERATORS = new Map<string, [precedence: number, apply: (a: bigint, b: bigint) => bigint]>([
  ['|', [1, (a, b) => a | b]],
  ['^', [2, (a, b) => a ^ b]],
  ['&', [3, (a, b) => a & b]],
  ['<<', [4, (a, b) => a << b]],
  ['>>', [4, (a, b) => a >> b]],
  ['+', [5, (a, b) => a + b]],
  ['-', [5, (a, b) => a - b]],
  ['*', [6, (a, b) => a * b]],
  ['/', [6, (a, b) => a / b]],
]);
/** Most operands are one of these, and looking one up is much quicker than parsing it. */
const USUAL_REGISTERS = new Map(
  GENERAL_REGISTERS.flatMap((name, number) => [`$${name}`, `$f${number}`, `v${number}`]).map(
    (name) => [name, parseRegister(name)],
  ),
);
const MAX_NESTING = 200;
const MAX_LABELS = 16;

function combine(left: Value, operator: Token, right: Value): Value {
  const { text } = operator;
  const sign = text === '-' ? -1 : 1;
  const labels = [
    ...left.labels,
    ...right.labels.map((term) => ({ ...term, sign: sign * term.sign })),
  ];
  if (left.part || right.part || (labels.length > 0 && text !== '+' && text !== '-')) {
    throw inputError(`'${text}' needs constants that are defined before this line`, operator);
  }
  if (labels.length > MAX_LABELS)
    throw inputError(`an expression may name ${MAX_LABELS} labels at most`, operator);
  if (text === '/' && right.constant === 0n) throw inputError('division by zero', operator);
  if (text.length === 2 && (right.constant < 0n || right.constant > 63n)) {
    throw inputError('a shift must be from 0 to 63', operator);
  }
  const result = OPERATORS.get(text)![1](left.constant, right.constant);
  if (!fitsBits(result, 64)) throw inputError('the result does not fit in 64 bits', operator);
  return { kind: 'value', constant: result, labels, token: left.token };
}

class OperandParser {
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private index: number,
    private readonly constants: ReadonlyMap<string, bigint>,
  ) {}

  operands(): Operand[] {
    const operands: Operand[] = [];
    for (this.accept(','); this.peek(); this.accept(',')) operands.push(this.operand());
    return operands;
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens[this.index + ahead];
  }

  private next(expected: string): Token {
    const token = this.tokens[this.index++];
    if (token) return token;
    const last = this.tokens[this.tokens.length - 1];
    throw inputError(`expected ${expected} after ${quote(last.text)}`, last);
  }

  private accept(text: string): boolean {
    const found = this.peek()?.text === text;
    if (found) this.index++;
    return found;
  }

  private close(): void {
    const token = this.next("')'");
    if (token.text !== ')') throw unexpected(token, "')'");
  }

  private registerAt(ahead: number): RegisterOperand | undefined {
    const token = this.peek(ahead);
    if (token?.kind !== 'word' || this.constants.has(token.text)) return undefined;
    const register = USUAL_REGISTERS.get(token.text) ?? parseRegister(token.text);
    return register && { kind: 'register', file: register.file, number: register.number, token };
  }

  private register(): RegisterOperand {
    const register = this.registerAt(0);
    const token = this.next('a register');
    if (!register) throw unexpected(token, 'a register');
    return register;
  }

  /** In `1 -2` the sign starts a new operand, and in `1 - 2` and `1-2` it subtracts. */
  private operatorAt(ahead: number): Token | undefined {
    const token = this.peek(ahead);
    if (!token || !OPERATORS.has(token.text)) return undefined;
    const isSign = token.text === '-' && token.afterSpace && !this.peek(ahead + 1)?.afterSpace;
    return isSign && this.depth === 0 ? undefined : token;
  }

  private operand(): Operand {
    const token = this.peek()!;
    if (this.accept(':')) return { kind: 'repeat', count: this.expression(), token };
    if (token.kind === 'string') {
      this.index++;
      return { kind: 'string', bytes: literalBytes(token), token };
    }
    if (token.text === '(' && this.registerAt(1)) return this.address(constant(0), token);
    const register = this.registerAt(0);
    const indexed = this.peek(1)?.text === '(' && !this.peek(1)?.afterSpace;
    if (register && (token.text.startsWith('$') || !(indexed || this.operatorAt(1)))) {
      this.index++;
      return register;
    }
    this.accept('#');
    const real = this.real();
    if (real !== undefined) return { kind: 'real', value: real, token };
    const { constant: sum, labels, part } = this.expression();
    const value: Value = { kind: 'value', constant: sum, labels, token, part };
    return this.peek()?.text === '(' ? this.address(value, token) : value;
  }

  private real(): number | undefined {
    const sign = this.peek()?.text;
    const signed = sign === '-' || sign === '+';
    const token = this.peek(signed ? 1 : 0);
    const huge = token?.kind === 'integer' && Number(token.text) > 2 ** 64;
    if (token?.kind !== 'real' && !huge) return undefined;
    this.index += signed ? 2 : 1;
    return (sign === '-' ? -1 : 1) * Number(token.text);
  }

  private address(offset: Value, token: Token): Operand {
    this.index++;
    const base = this.register();
    const paired =
      token.text === '(' && knownWord(offset) === 0 && (this.accept(',') || this.accept('+'));
    const second = paired ? this.register() : undefined;
    this.close();
    return second
      ? { kind: 'pair', base, second, token }
      : { kind: 'address', offset, base, token };
  }

  private expression(least = 1): Value {
    let left = this.primary();
    for (let operator; (operator = this.operatorAt(0));) {
      const [precedence] = OPERATORS.get(operator.text)!;
      if (precedence < least) break;
      this.index++;
      left = combine(left, operator, this.expression(precedence + 1));
    }
    return left;
  }

  private primary(): Value {
    const token = this.next('an operand');
    const { kind, text } = token;
    if (kind === 'integer') {
      if (Number(text) > 2 ** 64) throw inputError('the number does not fit in 64 bits', token);
      return constant(BigInt(text), token);
    }
    if (kind === 'character') {
      const bytes = literalBytes(token);
      if (bytes.length !== 1)
        throw inputError('a character constant holds one byte; a string takes "', token);
      return constant(bytes[0], token);
    }
    if (kind === 'word' && !text.startsWith('%')) {
      const known = this.constants.get(text);
      return known === undefined ? label(token) : constant(known, token);
    }
    if (++this.depth > MAX_NESTING) {
      throw inputError(`the expression is nested more than ${MAX_NESTING} deep`, token);
    }
    const value = this.nested(token);
    this.depth--;
    return value;
  }

  private nested(token: Token): Value {
    switch (token.text) {
      case '+':
      case '-':
        return combine(constant(0, token), token, this.primary());
      case '~':
        return combine(constant(-1, token), { ...token, text: '^' }, this.primary());
      case '%hi':
      case '%lo':
        return withPart(this.primary(), token.text);
      case '(': {
        const value = this.expression();
        this.close();
        return value;
      }
      default:
        throw unexpected(token, 'an operand');
    }
  }
}

/** Parses the tokens from `start` on. `constants` holds the names defined by `=` so far. */
export function parseOperands(
  tokens: readonly Token[],
  start: number,
  constants: ReadonlyMap<string, bigint>,
): Operand[] {
  return new OperandParser(tokens, start, constants).operands();
}
