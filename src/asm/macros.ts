/** MARS's `.eqv` and `.macro`, which work on tokens before any statement is assembled. */
import { inputError } from '../diagnostics/errors.ts';
import { labelsEnd, quote, unexpected, type Token } from './lexer.ts';

interface Macro {
  readonly name: Token;
  readonly parameters: readonly string[];
  readonly body: (readonly Token[])[];
}

/** Splits at the commas outside parentheses, and with `atSpaces` at spaces too. */
function splitArguments(tokens: readonly Token[], atSpaces: boolean): Token[][] {
  const groups: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (depth === 0 && (token.text === ',' || (atSpaces && token.afterSpace))) groups.push([]);
    if (depth > 0 || token.text !== ',') groups[groups.length - 1].push(token);
    if (token.text === '(') depth++;
    if (token.text === ')') depth--;
  }
  return groups.filter((group) => group.length > 0);
}

/** The tokens after a macro's name, without the parentheses that may surround them. */
function argumentTokens(tokens: readonly Token[]): readonly Token[] {
  return tokens[0]?.text === '(' && tokens.at(-1)?.text === ')' ? tokens.slice(1, -1) : tokens;
}

export class Macros {
  private readonly equivalents = new Map<string, readonly Token[]>();
  /** Macros may share a name if they take different numbers of arguments. */
  private readonly macros = new Map<string, Macro[]>();
  private open?: Macro;
  private expansions = 0;

  /** `charge` is told of the tokens that expansion makes, and throws when there are too many. */
  constructor(private readonly charge: (tokens: number, position: Token) => void) {}

  names(): Iterable<string> {
    return this.macros.keys();
  }

  /** Takes the statement if it is part of a definition. */
  define(statement: readonly Token[]): boolean {
    const start = labelsEnd(statement);
    const key = statement[start]?.text.toLowerCase();
    const ends = key === '.end_macro' || key === '.endm';
    if (this.open) {
      if (key === '.macro')
        throw inputError('a macro cannot be defined inside another', statement[start]);
      this.open.body.push(ends ? statement.slice(0, start) : statement);
      if (ends) this.open = undefined;
      return true;
    }
    if (start > 0 || !(ends || key === '.macro' || key === '.eqv')) return false;
    const [head, name, ...rest] = statement;
    if (ends) throw inputError(`${head.text} without .macro`, head);
    if (name?.kind !== 'word') throw inputError(`${key} needs a name`, name ?? head);
    if (key === '.macro') this.startMacro(name, argumentTokens(rest));
    else {
      const replacement = this.substitute(rest[0]?.text === ',' ? rest.slice(1) : rest);
      if (replacement.length === 0)
        throw inputError(`.eqv needs text for ${quote(name.text)} to stand for`, name);
      this.equivalents.set(name.text, replacement);
    }
    return true;
  }

  checkClosed(): void {
    if (this.open)
      throw inputError(`macro ${quote(this.open.name.text)} has no .end_macro`, this.open.name);
  }

  substitute(tokens: readonly Token[]): readonly Token[] {
    return this.equivalents.size === 0 ? tokens : this.replace(tokens, this.equivalents);
  }

  /** The statements that a call of a macro stands for, or undefined if this is no such call. */
  expand(statement: readonly Token[], isInstruction: boolean): (readonly Token[])[] | undefined {
    const [head] = statement;
    const overloads = this.macros.get(head.text);
    if (!overloads) return undefined;
    for (const atSpaces of [false, true]) {
      const values = splitArguments(argumentTokens(statement.slice(1)), atSpaces);
      const macro = overloads.find(({ parameters }) => parameters.length === values.length);
      if (macro) return this.instantiate(macro, values, head);
    }
    if (isInstruction) return undefined;
    const counts = overloads.map(({ parameters }) => parameters.length).join(' or ');
    throw inputError(
      `macro ${quote(head.text)} takes ${counts} argument${counts === '1' ? '' : 's'}`,
      head,
    );
  }

  private startMacro(name: Token, tokens: readonly Token[]): void {
    const parameters = tokens.filter(({ text }) => text !== ',');
    this.open = { name, parameters: parameters.map(({ text }) => text), body: [] };
    const bad = parameters.find(({ kind }) => kind !== 'word');
    if (bad) throw unexpected(bad, 'a parameter such as %name');
    const others = this.macros.get(name.text) ?? [];
    this.macros.set(name.text, [
      ...others.filter((other) => other.parameters.length !== parameters.length),
      this.open,
    ]);
  }

  private instantiate(macro: Macro, values: Token[][], call: Token): (readonly Token[])[] {
    const bindings = new Map<string, readonly Token[]>();
    // Each expansion has labels of its own, under names that no user can write.
    const suffix = `@${++this.expansions}`;
    for (const statement of macro.body) {
      this.charge(statement.length + 1, call);
      for (let i = labelsEnd(statement) - 2; i >= 0; i -= 2) {
        bindings.set(statement[i].text, [{ ...statement[i], text: statement[i].text + suffix }]);
      }
    }
    macro.parameters.forEach((parameter, i) => bindings.set(parameter, values[i]));
    return macro.body.map((statement) => this.replace(statement, bindings));
  }

  /** A replacement takes the place of the word that it replaces, so that errors point there. */
  private replace(
    tokens: readonly Token[],
    bindings: ReadonlyMap<string, readonly Token[]>,
  ): Token[] {
    const result: Token[] = [];
    for (const token of tokens) {
      const replacement = bindings.get(token.text);
      if (!replacement) result.push(token);
      else {
        this.charge(replacement.length - 1, token);
        replacement.forEach(({ kind, text, afterSpace }, i) =>
          result.push({
            ...token,
            kind,
            text,
            afterSpace: i === 0 ? token.afterSpace : afterSpace,
          }),
        );
      }
    }
    return result;
  }
}
