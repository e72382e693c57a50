/** Reads a `#define` line. A definition that is accepted here can be expanded without more checks. */

import { fail } from '../reporter.ts';
import { spell, type Token } from './lexer.ts';

export interface Macro {
  readonly name: string;
  /** The position of each parameter; absent for an object-like macro. */
  readonly parameters?: ReadonlyMap<string, number>;
  /** The last parameter takes all the remaining arguments. */
  readonly variadic: boolean;
  readonly body: readonly Token[];
  /** Replaces the body, for `__LINE__` and its like. */
  readonly compute?: (use: Token) => string;
  /** True while its expansion is being read. */
  expanding: boolean;
}

export function macroName(line: readonly Token[], directive: Token): string {
  const name = line.at(0) ?? fail(`no macro name given in #${directive.text}`, directive);
  if (name.kind !== 'identifier') fail('a macro name must be an identifier', name);
  return name.text;
}

export function parseMacro(line: readonly Token[], directive: Token): Macro {
  const name = macroName(line, directive);
  if (name === 'defined') fail("'defined' cannot be a macro name", line[0]);
  let parameters: Map<string, number> | undefined;
  let variadic = false;
  let next = 1;
  if (line.at(1)?.text === '(' && !line[1].spaceBefore) {
    parameters = new Map();
    const take = (): Token => line.at(next++) ?? fail("missing ')' in macro parameters", line[1]);
    next++;
    for (let token = take(); token.text !== ')'; token = take()) {
      if (variadic) fail("expected ')' after '...'", token);
      if (parameters.size > 0) {
        if (token.text !== ',') fail(`expected ',' or ')' before '${token.text}'`, token);
        token = take();
      }
      variadic = token.text === '...';
      if (!variadic && token.kind !== 'identifier') fail('expected a parameter name', token);
      if (parameters.has(token.text)) fail(`duplicate macro parameter '${token.text}'`, token);
      parameters.set(variadic ? '__VA_ARGS__' : token.text, parameters.size);
      if (!variadic && line.at(next)?.text === '...') variadic = Boolean(take());
    }
  }
  const macro = { name, parameters, variadic, body: line.slice(next), expanding: false };
  checkOperators(macro);
  return macro;
}

function checkOperators({ body, parameters }: Macro): void {
  body.forEach((token, k) => {
    if (token.text === '##' && (k === 0 || k === body.length - 1)) {
      fail("'##' cannot be at either end of a macro", token);
    }
    if (token.text === '#' && parameters && !parameters.has(body.at(k + 1)?.text ?? '')) {
      fail("'#' is not followed by a macro parameter", token);
    }
  });
}

export function sameDefinition(a: Macro, b: Macro): boolean {
  const signature = (macro: Macro): string => [...(macro.parameters?.keys() ?? ['-'])].join();
  return signature(a) === signature(b) && spell(a.body) === spell(b.body);
}
