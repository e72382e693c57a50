/**
 * Macro expansion. A replacement is pushed back on the input and read again, with a mark at its
 * end that re-enables the macro, so only nested arguments recurse. Work is counted against limits.
 */

import { LIMITS } from '../limits.ts';
import { fail, type Reporter } from '../reporter.ts';
import { scanToken, spell, type Token } from './lexer.ts';
import type { Macro } from './macro.ts';

/** What all the expansions of one file share. */
export interface MacroState {
  readonly macros: Map<string, Macro>;
  readonly reporter: Reporter;
  tokens: number;
  characters: number;
}

export function quoteString(text: string): string {
  return `"${escape(text)}"`;
}

function escape(text: string): string {
  return text.replace(/["\\]/g, '\\$&');
}

function respell(token: Token, text: string): Token {
  return { ...token, kind: scanToken(text, 0)[0], text, painted: false };
}

export class Expander {
  /** Read from the end. A macro stands for the end of its replacement. */
  private readonly pending: (Token | Macro)[] = [];

  constructor(
    private readonly state: MacroState,
    private readonly source: () => Token | undefined,
    private readonly depth = 0,
  ) {}

  static over(state: MacroState, tokens: readonly Token[], depth = 0): Expander {
    let next = 0;
    return new Expander(state, () => tokens.at(next++), depth);
  }

  all(): Token[] {
    const tokens: Token[] = [];
    for (let token; (token = this.next());) tokens.push(token);
    return tokens;
  }

  next(): Token | undefined {
    for (;;) {
      const token = this.nextUnexpanded();
      if (token?.kind !== 'identifier' || token.painted) return token;
      const macro = this.state.macros.get(token.text);
      if (!macro) return token;
      if (macro.compute) return respell(token, macro.compute(token));
      if (macro.parameters) {
        const following = this.nextUnexpanded();
        if (following?.text !== '(') {
          if (following) this.pending.push(following);
          return token;
        }
      }
      this.state.reporter.attempt(() => this.expand(macro, token));
    }
  }

  nextUnexpanded(): Token | undefined {
    for (;;) {
      const item = this.pending.pop() ?? this.source();
      if (item && 'body' in item) {
        item.expanding = false;
      } else {
        const hidden = item?.kind === 'identifier' && this.state.macros.get(item.text)?.expanding;
        return hidden ? { ...item, painted: true } : item;
      }
    }
  }

  private expand(macro: Macro, use: Token): void {
    const args = macro.parameters ? this.readArguments(macro, macro.parameters.size, use) : [];
    const replacement = this.substitute(macro, use, args);
    if (replacement.length > 0 && replacement[0].spaceBefore !== use.spaceBefore) {
      replacement[0] = { ...replacement[0], spaceBefore: use.spaceBefore };
    }
    macro.expanding = true;
    this.pending.push(macro);
    for (let k = replacement.length - 1; k >= 0; k--) this.pending.push(replacement[k]);
  }

  private charge(token: Token, use: Token): Token {
    const { state } = this;
    state.characters += token.text.length;
    if (++state.tokens > LIMITS.expandedTokens) {
      state.reporter.fatal(`macros expand to more than ${LIMITS.expandedTokens} tokens`, use);
    }
    if (state.characters > LIMITS.expandedCharacters) {
      const message = `macros expand to more than ${LIMITS.expandedCharacters} characters`;
      state.reporter.fatal(message, use);
    }
    return token;
  }

  private readArguments({ name, variadic }: Macro, count: number, use: Token): Token[][] {
    const args: Token[][] = [[]];
    for (let open = 0; ;) {
      const token = this.nextUnexpanded() ?? fail(`unterminated call of macro '${name}'`, use);
      if (token.text === '(') open++;
      if (token.text === ')' && open-- === 0) break;
      if (token.text === ',' && open === 0 && !(variadic && args.length === count)) args.push([]);
      else args[args.length - 1].push(this.charge(token, use));
    }
    if (count === 0 && args.length === 1 && args[0].length === 0) return [];
    if (variadic && args.length === count - 1) args.push([]);
    if (args.length !== count) {
      const wanted = variadic ? `at least ${count - 1}` : count;
      fail(`macro '${name}' takes ${wanted} argument(s), but is given ${args.length}`, use);
    }
    return args;
  }

  private expandArgument(tokens: readonly Token[], use: Token): Token[] {
    if (this.depth >= LIMITS.nesting) {
      this.state.reporter.fatal(`macro calls are nested more than ${LIMITS.nesting} deep`, use);
    }
    return Expander.over(this.state, tokens, this.depth + 1).all();
  }

  private substitute(macro: Macro, use: Token, args: readonly Token[][]): Token[] {
    const { body, parameters } = macro;
    const expanded: Token[][] = [];
    const result: Token[] = [];
    // Whether the last operand left a token for `##` to paste onto.
    let pasteable = false;
    let optionEnd = -1;
    let spaceBefore = false;
    const expandedArgument = (index: number): Token[] =>
      (expanded[index] ??= this.expandArgument(args[index], use));

    for (let k = 0; k < body.length; k++) {
      const token = body[k];
      if (k === optionEnd || token.text === '##') continue;
      const pasting = k > 0 && body[k - 1].text === '##';
      if (!pasting && body[k - 2]?.text !== '__VA_OPT__') ({ spaceBefore } = token);
      if (macro.variadic && token.text === '__VA_OPT__') {
        optionEnd = closingParenthesis(body, ++k);
        if (pasting) fail("'## __VA_OPT__' is not supported", token);
        if (expandedArgument(args.length - 1).length === 0) k = optionEnd;
        pasteable = false;
        continue;
      }
      const index = parameters?.get(token.text);
      let operand: readonly Token[];
      if (index !== undefined) {
        operand = pasting || body.at(k + 1)?.text === '##' ? args[index] : expandedArgument(index);
        // GNU's `, ## __VA_ARGS__` pastes nothing, and drops the comma before empty arguments.
        if (pasting && macro.variadic && index === args.length - 1 && body[k - 2].text === ',') {
          if (operand.length === 0) result.pop();
          else ({ spaceBefore } = operand[0]);
          pasteable = false;
        }
      } else if (parameters && token.text === '#') {
        const text = stringize(args[parameters.get(body[++k].text)!]);
        operand = [respell(placeAt(use, token, macro), text)];
      } else {
        operand = [placeAt(use, token, macro)];
      }
      for (let n = 0; n < operand.length; n++) {
        let piece = operand[n];
        if (n === 0 && pasting && pasteable) piece = paste(result.pop()!, piece);
        else if (n === 0 && piece.spaceBefore !== spaceBefore) piece = { ...piece, spaceBefore };
        result.push(this.charge(piece, use));
      }
      if (operand.length === 0) this.charge(token, use);
      pasteable = operand.length > 0 || (pasting && pasteable);
    }
    return result;
  }
}

function placeAt(use: Token, token: Token, macro: Macro): Token {
  return {
    kind: token.kind,
    text: token.text,
    spaceBefore: token.spaceBefore,
    painted: false,
    file: use.file,
    line: use.line,
    column: use.column,
    includedAt: use.includedAt,
    macro: macro.name,
    spelledAt: token,
  };
}

function closingParenthesis(body: readonly Token[], start: number): number {
  for (let k = start, open = 0; k < body.length && body[start].text === '('; k++) {
    if (body[k].text === '(') open++;
    if (body[k].text === ')' && --open === 0) return k;
  }
  return fail('__VA_OPT__ needs its text in parentheses', body[start - 1]);
}

function stringize(tokens: readonly Token[]): string {
  const quoted = ({ kind, text }: Token): string =>
    kind === 'string' || kind === 'character' ? escape(text) : text;
  return `"${spell(tokens, quoted)}"`;
}

function paste(left: Token, right: Token): Token {
  const text = left.text + right.text;
  if (scanToken(text, 0)[1] !== text.length) {
    fail(`pasting '${left.text}' and '${right.text}' does not give one token`, left);
  }
  return respell(left, text);
}
