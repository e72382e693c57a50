/** Carries out the directives of a file and its headers, and hands the other tokens to expansion. */

import { resolve } from 'node:path';
import type { SourceFile } from '../../diagnostics/source.ts';
import { LIMITS } from '../limits.ts';
import { fail, type Location, type Reporter } from '../reporter.ts';
import { evaluateCondition } from './condition.ts';
import { Expander, quoteString, type MacroState } from './expand.ts';
import { findHeader, headerName, missingHeader, type IncludeOptions } from './include.ts';
import { Lexer, spell, type Token } from './lexer.ts';
import { macroName, parseMacro, sameDefinition, type Macro } from './macro.ts';
import { Packing } from './pragmas.ts';
import { commandLineSource, predefinedSource } from './predefined.ts';

export interface PreprocessOptions extends IncludeOptions {
  /** `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
}

interface Conditional {
  readonly directive: Token;
  /** `waiting` has yet to find its true group; `done` is past it, or inside a skipped group. */
  state: 'active' | 'waiting' | 'done';
  sawElse: boolean;
}

interface OpenFile {
  readonly lexer: Lexer;
  readonly conditionals: Conditional[];
  atLineStart: boolean;
  /** `#line` changes `__FILE__` and `__LINE__`; diagnostics keep to the real file. */
  presumedName: string;
  lineShift: number;
}

export function preprocess(
  file: SourceFile,
  options: PreprocessOptions,
  reporter: Reporter,
): Token[] {
  return new Preprocessor(options, reporter).run(file);
}

class Preprocessor {
  private readonly macros = new Map<string, Macro>();
  private readonly expansion: MacroState;
  private readonly files: OpenFile[] = [];
  private readonly includedOnce = new Set<string>();
  private readonly pushedMacros = new Map<string, (Macro | undefined)[]>();
  private readonly packing = new Packing();
  private readonly used = { characters: 0, tokens: 0, includes: 0 };

  constructor(
    private readonly options: PreprocessOptions,
    private readonly reporter: Reporter,
  ) {
    this.expansion = { macros: this.macros, reporter, tokens: 0, characters: 0 };
    let counter = 0;
    const computed: Record<string, Macro['compute']> = {
      __LINE__: (use) => String(use.line + (this.files.at(-1)?.lineShift ?? 0)),
      __FILE__: (use) => quoteString(this.files.at(-1)?.presumedName ?? use.file.name),
      __COUNTER__: () => String(counter++),
    };
    for (const [name, compute] of Object.entries(computed)) {
      this.macros.set(name, { name, compute, variadic: false, body: [], expanding: false });
    }
  }

  run(file: SourceFile): Token[] {
    this.open(file);
    this.open(commandLineSource(this.options.defines));
    this.open(predefinedSource());
    const expander = new Expander(this.expansion, () => this.nextToken());
    const tokens: Token[] = [];
    for (let token; (token = expander.next());) {
      const pack = this.packing.current;
      if (token.text === '_Pragma') this.pragmaOperator(token, expander);
      else tokens.push(pack && token.text === '}' ? { ...token, pack } : token);
    }
    return tokens;
  }

  private get top(): OpenFile {
    return this.files[this.files.length - 1];
  }

  private get skipping(): boolean {
    return (this.top.conditionals.at(-1)?.state ?? 'active') !== 'active';
  }

  private spend(what: keyof typeof this.used, amount: number, at: Location): void {
    if ((this.used[what] += amount) > LIMITS[what]) this.refuse(what, at);
  }

  private refuse(what: keyof typeof this.used, at: Location): never {
    this.reporter.fatal(`the file and its headers have more than ${LIMITS[what]} ${what}`, at);
  }

  private open(file: SourceFile, includedAt?: Token): void {
    const start = { file: { name: file.name, text: '' }, line: 1, column: 1 };
    this.spend('characters', file.text.length, includedAt ?? start);
    this.files.push({
      lexer: new Lexer(file, this.reporter, includedAt),
      conditionals: [],
      atLineStart: true,
      presumedName: file.name,
      lineShift: 0,
    });
  }

  private read(lexer: Lexer): Token | undefined {
    const token = lexer.next();
    if (token && ++this.used.tokens > LIMITS.tokens) this.refuse('tokens', token);
    return token;
  }

  private restOfLine(lexer: Lexer): Token[] {
    const line: Token[] = [];
    for (let token; (token = this.read(lexer));) line.push(token);
    return line;
  }

  /** The next token that is neither skipped nor part of a directive. */
  private nextToken(): Token | undefined {
    while (this.files.length > 0) {
      const file = this.top;
      const token = this.read(file.lexer);
      const startsLine = file.atLineStart;
      file.atLineStart = !token;
      if (!token) {
        if (!file.lexer.nextLine()) this.close();
      } else if (startsLine && token.text === '#') {
        const [name, ...line] = this.restOfLine(file.lexer);
        if (name) this.reporter.attempt(() => this.directive(name, line));
      } else if (!this.skipping) {
        return token;
      }
    }
    return undefined;
  }

  private close(): void {
    for (const { directive } of this.files.pop()!.conditionals) {
      this.reporter.error(`#${directive.text} without #endif`, directive);
    }
  }

  private directive(name: Token, line: Token[]): void {
    if (/^((el)?if(n?def)?|else|endif)$/.test(name.text)) return this.conditional(name, line);
    if (this.skipping) return;
    if (name.kind === 'number') return this.setLine(name, [name, ...line]);
    switch (name.text) {
      case 'define':
        return this.define(parseMacro(line, name), line[0]);
      case 'undef':
        return void this.macros.delete(macroName(line, name));
      case 'include':
        return this.include(name, line);
      case 'line':
        return this.setLine(name, this.expand(line));
      case 'error':
        return fail(`#error ${spell(line)}`, name);
      case 'warning':
        return this.reporter.warn(`#warning ${spell(line)}`, name);
      case 'pragma':
        return this.pragma(line.map((token) => token.text).join(' '), name);
      case 'ident':
        return;
      default:
        fail(`unknown or unsupported directive '#${name.text}'`, name);
    }
  }

  private expand(line: readonly Token[]): Token[] {
    return Expander.over(this.expansion, line).all();
  }

  private define(macro: Macro, at: Token): void {
    const earlier = this.macros.get(macro.name);
    if (earlier && !sameDefinition(earlier, macro)) {
      this.reporter.warn(`macro '${macro.name}' is redefined`, at);
    }
    this.macros.set(macro.name, macro);
  }

  private conditional(directive: Token, line: Token[]): void {
    const { conditionals } = this.top;
    const choose = (): Conditional['state'] =>
      this.reporter.attempt(() => this.holds(directive, line)) ? 'active' : 'waiting';
    if (directive.text.startsWith('if')) {
      conditionals.push({ directive, state: this.skipping ? 'done' : choose(), sawElse: false });
      return;
    }
    const open = conditionals.at(-1) ?? fail(`#${directive.text} without #if`, directive);
    if (directive.text === 'endif') return void conditionals.pop();
    if (open.sawElse) fail(`#${directive.text} after #else`, directive);
    open.sawElse = directive.text === 'else';
    open.state = open.state !== 'waiting' ? 'done' : open.sawElse ? 'active' : choose();
  }

  private holds(directive: Token, line: Token[]): boolean {
    if (directive.text.endsWith('def')) {
      return this.isDefined(macroName(line, directive)) !== directive.text.endsWith('ndef');
    }
    const expander = Expander.over(this.expansion, line);
    const tokens: Token[] = [];
    for (let token: Token | undefined; (token = expander.next());) {
      const query: Token = token;
      if (query.text === 'defined' || query.text === '__has_include') {
        const answer = this.reporter.attempt(() => this.answer(query, expander));
        token = { ...query, kind: 'number', text: answer ? '1' : '0' };
      }
      tokens.push(token);
    }
    return evaluateCondition(tokens, directive);
  }

  private isDefined(name: string): boolean {
    return this.macros.has(name) || name === '__has_include';
  }

  private answer(query: Token, expander: Expander): boolean {
    const take = (): Token =>
      expander.nextUnexpanded() ?? fail(`incomplete use of '${query.text}'`, query);
    let operand = [take()];
    if (operand[0].text === '(') {
      operand = [];
      for (let token; (token = take()).text !== ')';) operand.push(token);
    }
    if (query.text !== 'defined') {
      return Boolean(findHeader(headerName(operand, query), query.file, this.options));
    }
    if (operand.length !== 1 || operand[0].kind !== 'identifier') {
      fail("'defined' needs one macro name", query);
    }
    return this.isDefined(operand[0].text);
  }

  private include(directive: Token, line: Token[]): void {
    const tokens = line.at(0)?.kind === 'identifier' ? this.expand(line) : line;
    const header = headerName(tokens, directive);
    const file = findHeader(header, directive.file, this.options);
    if (!file) this.reporter.fatal(missingHeader(header), line[0]);
    if (this.files.length > LIMITS.includeDepth) {
      this.reporter.fatal(`#include is nested more than ${LIMITS.includeDepth} deep`, line[0]);
    }
    this.spend('includes', 1, line[0]);
    if (!this.includedOnce.has(resolve(file.name))) this.open(file, line[0]);
  }

  private setLine(directive: Token, [number, name]: (Token | undefined)[]): void {
    if (!number || !/^\d{1,10}$/.test(number.text)) fail('#line needs a line number', directive);
    this.top.lineShift = Number(number.text) - this.top.lexer.followingLine;
    if (name?.kind === 'string') this.top.presumedName = unquote(name);
  }

  private pragmaOperator(keyword: Token, expander: Expander): void {
    const [open, operand, close] = [expander.next(), expander.next(), expander.next()];
    this.reporter.attempt(() => {
      if (open?.text !== '(' || operand?.kind !== 'string' || close?.text !== ')') {
        fail('_Pragma takes a string in parentheses', keyword);
      }
      this.pragma(unquote(operand), keyword);
    });
  }

  private pragma(text: string, at: Token): void {
    const [, name, rest] = /^\s*(\w*)(.*)$/s.exec(text)!;
    const operands = rest.replace(/\s/g, '');
    if (name === 'once') this.includedOnce.add(resolve(at.file.name));
    else if (name === 'pack') this.packing.apply(operands, at);
    else if (name === 'push_macro' || name === 'pop_macro') {
      const macro = operands.slice(2, -2);
      const stack = this.pushedMacros.get(macro) ?? [];
      this.pushedMacros.set(macro, stack);
      if (name === 'push_macro') stack.push(this.macros.get(macro));
      else if (stack.length > 0) {
        const restored = stack.pop();
        if (restored) this.macros.set(macro, restored);
        else this.macros.delete(macro);
      }
    }
  }
}

function unquote({ text }: Token): string {
  return text.slice(text.indexOf('"') + 1, -1).replace(/\\(["\\])/g, '$1');
}
