/**
 * Parses the part of JavaScript in which instruction meanings and translated code are written:
 * a function with variables, `if`, `for`, labels, and arithmetic on numbers and table elements. Only our
 * own generators write it, so a mistake is a bug. A general parser would cost a short run more than
 * translating saves.
 */

export type Expression =
  /** `whole` if it is written without a point and fits a signed word. */
  | { readonly kind: 'number'; readonly value: number; readonly whole: boolean }
  /** A name may hold dots. */
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'element'; readonly name: string; readonly index: Expression }
  | { readonly kind: 'call'; readonly name: string; readonly inputs: readonly Expression[] }
  /** One input for a prefix operator, two for an infix one, and three for `?`. */
  | { readonly kind: 'operator'; readonly name: string; readonly inputs: readonly Expression[] };

export type Application = Extract<Expression, { readonly inputs: unknown }>;

export type Statement =
  | { readonly kind: 'block'; readonly label?: string; readonly body: readonly Statement[] }
  | { readonly kind: 'let' | 'const'; readonly values: readonly [string, Expression][] }
  | { readonly kind: 'assign'; readonly target: Expression; readonly value: Expression }
  | { readonly kind: 'evaluate' | 'return'; readonly value: Expression }
  | { readonly kind: 'break' | 'continue'; readonly label?: string }
  | {
      readonly kind: 'if';
      readonly test: Expression;
      readonly yes: Statement;
      readonly no?: Statement;
    }
  | Loop
  | Range;

export interface Loop {
  readonly kind: 'for';
  readonly label?: string;
  readonly start?: Statement;
  readonly test?: Expression;
  readonly step?: Statement;
  readonly body: Statement;
}

/**
 * `for (i of count)` counts from 0, and `for (i of count, 64)` says how large the count can be. No
 * iteration may read an element that another one writes.
 */
export interface Range {
  readonly kind: 'range';
  readonly counter: string;
  readonly count: Expression;
  readonly most: number;
  readonly body: Statement;
}

interface FunctionSyntax {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Statement;
}

const TOKEN = /[\w.]+|[=!]==|>>>|[-+*&|<>]=|<<|>>|&&|\|\||\+\+|--|\*\*|\S/g;

const LEVELS = [
  '||',
  '&&',
  '|',
  '^',
  '&',
  '=== !==',
  '< <= > >=',
  '<< >> >>>',
  '+ -',
  '* / %',
  '**',
];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(' ').map((name) => [name, index + 1] as const)),
);

export const number = (value: number): Expression => ({
  kind: 'number',
  value,
  whole: value === (value | 0),
});

export const operator = (name: string, ...inputs: Expression[]): Expression => ({
  kind: 'operator',
  name,
  inputs,
});

class Parser {
  private at = 0;

  constructor(private readonly tokens: readonly string[]) {}

  function(): FunctionSyntax {
    this.expect('function');
    const name = this.before('(', this.next());
    return { name, parameters: this.list(() => this.next()), body: this.statement() };
  }

  private next(): string {
    if (this.at === this.tokens.length) throw new Error('generated code ends too soon');
    return this.tokens[this.at++];
  }

  private accept(token: string): boolean {
    if (this.tokens[this.at] !== token) return false;
    this.at++;
    return true;
  }

  private expect(token: string): void {
    if (this.accept(token)) return;
    const before = this.tokens.slice(Math.max(0, this.at - 12), this.at + 1).join(' ');
    throw new Error(`generated code lacks '${token}' at the end of: ${before}`);
  }

  private before<T>(token: string, item: T): T {
    this.expect(token);
    return item;
  }

  /** Up to the closing bracket. */
  private list<T>(item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(')')) {
      if (items.length > 0) this.expect(',');
      items.push(item());
    }
    return items;
  }

  private statement(label?: string): Statement {
    if (this.accept('{')) {
      const body: Statement[] = [];
      while (!this.accept('}')) body.push(this.statement());
      return { kind: 'block', label, body };
    }
    if (this.accept('if')) {
      this.expect('(');
      const [test, yes] = [this.before(')', this.expression()), this.statement()];
      return { kind: 'if', test, yes, no: this.accept('else') ? this.statement() : undefined };
    }
    if (this.accept('for')) return this.loop(label);
    if (this.tokens[this.at + 1] === ':') return this.statement(this.before(':', this.next()));
    return this.before(';', this.simpleStatement());
  }

  private loop(label: string | undefined): Statement {
    this.expect('(');
    if (this.tokens[this.at + 1] === 'of') {
      const [counter, count] = [this.before('of', this.next()), this.expression()];
      const most = this.before(')', this.accept(',') ? Number(this.next()) : Infinity);
      return { kind: 'range', counter, count, most, body: this.statement() };
    }
    const start = this.accept(';') ? undefined : this.before(';', this.simpleStatement());
    const test = this.accept(';') ? undefined : this.before(';', this.expression());
    const step = this.accept(')') ? undefined : this.before(')', this.simpleStatement());
    return { kind: 'for', label, start, test, step, body: this.statement() };
  }

  private simpleStatement(): Statement {
    const kind = this.tokens[this.at];
    if (kind === 'let' || kind === 'const') {
      const values: [string, Expression][] = [];
      this.at++;
      do values.push([this.before('=', this.next()), this.expression()]);
      while (this.accept(','));
      return { kind, values };
    }
    if (kind === 'break' || kind === 'continue')
      return { kind, label: this.tokens[++this.at] === ';' ? undefined : this.next() };
    if (this.accept('return')) return { kind: 'return', value: this.expression() };

    const target = this.operand();
    if (target.kind === 'call') return { kind: 'evaluate', value: target };
    if (this.accept('=')) return { kind: 'assign', target, value: this.expression() };
    const update = this.next();
    const amount = update.endsWith('=') ? this.expression() : number(1);
    return { kind: 'assign', target, value: operator(update[0], target, amount) };
  }

  private expression(): Expression {
    const test = this.infix(1);
    if (!this.accept('?')) return test;
    return operator('?', test, this.before(':', this.expression()), this.expression());
  }

  private infix(least: number): Expression {
    let left = this.operand();
    for (let level; (level = PRECEDENCE.get(this.tokens[this.at]) ?? 0) >= least;) {
      const name = this.next();
      const right = this.infix(level + 1);
      left =
        name === '**' && left.kind === 'number' && right.kind === 'number'
          ? number(left.value ** right.value)
          : operator(name, left, right);
    }
    return left;
  }

  private operand(): Expression {
    const name = this.next();
    if (name === '(') return this.before(')', this.expression());
    if (name === '-' || name === '~' || name === '!') {
      const input = this.operand();
      return name === '-' && input.kind === 'number' ? number(-input.value) : operator(name, input);
    }
    if (name[0] <= '9')
      return name.includes('.') ? { kind: 'number', value: +name, whole: false } : number(+name);
    if (name === 'false') return number(0);
    if (this.accept('['))
      return { kind: 'element', name, index: this.before(']', this.expression()) };
    if (this.accept('(')) return { kind: 'call', name, inputs: this.list(() => this.expression()) };
    return { kind: 'name', name };
  }
}

export function parse(source: string): FunctionSyntax {
  return new Parser(source.match(TOKEN) ?? []).function();
}
