/**
 * Compiles a function in the JavaScript of syntax.ts to a WebAssembly module. Parameters and results
 * are words. A variable has the type of its first value, and converts what it is given as a typed
 * array would. A call of a name that expressions.ts and quads.ts do not know is an import.
 */
import { encode, VALUE, type Signature } from './binary.ts';
import { Body, MACHINE_TYPE, type Tables } from './body.ts';
import { assign, isSimple, named, value } from './expressions.ts';
import { compileRange, type Control } from './ranges.ts';
import { operator, parse, type Expression, type Loop, type Statement } from './syntax.ts';

type Assignment = Extract<Statement, { kind: 'assign' }>;

class Statements implements Control {
  /** For each open block, innermost last, the jumps that leave it. */
  private readonly blocks: (readonly string[])[] = [];

  constructor(private readonly body: Body) {}

  compile(node: Statement): void {
    const { body } = this;
    switch (node.kind) {
      case 'block': {
        const all = (): void => body.scope(() => node.body.forEach((each) => this.compile(each)));
        return node.label ? this.nested('block', [`break ${node.label}`], all) : all();
      }
      case 'let':
      case 'const':
        for (const [name, first] of node.values) {
          const own = body.typeOf(first);
          const type = own === 'single' && node.kind === 'let' ? 'double' : own;
          body.scope(() => value(body, first, type));
          body.declare(name, type, body.keep(MACHINE_TYPE[type]));
        }
        return;
      case 'assign':
        return body.scope(() => assign(body, node.target, node.value));
      case 'evaluate':
      case 'return':
        body.scope(() => value(body, node.value, 'signed'));
        return body.emit(node.kind === 'return' ? 'return' : 'drop');
      case 'break':
      case 'continue':
        return body.emit('br', this.depthOf(`${node.kind} ${node.label ?? ''}`));
      case 'if':
        return this.conditional(node.test, node.yes, node.no);
      case 'for':
        return body.scope(() => this.loop(node, () => this.compile(node.body)));
      case 'range':
        return body.scope(() => compileRange(body, this, node));
    }
  }

  nested(kind: 'block' | 'loop', jumps: readonly string[], inside: () => void): void {
    this.body.emit(kind, VALUE.none);
    this.blocks.push(jumps);
    inside();
    this.blocks.pop();
    this.body.emit('end');
  }

  private depthOf(jump: string): number {
    const index = this.blocks.findLastIndex((jumps) => jumps.includes(jump));
    if (index < 0) throw new Error(`generated code has nowhere to ${jump}`);
    return this.blocks.length - 1 - index;
  }

  branch(test: Expression, outcome: boolean, depth: number): void {
    const { body } = this;
    if (test.kind === 'operator' && test.name === '!')
      return this.branch(test.inputs[0], !outcome, depth);
    if (test.kind === 'operator' && (test.name === '&&' || test.name === '||')) {
      const [a, b] = test.inputs;
      if (outcome === (test.name === '||'))
        return [a, b].forEach((each) => this.branch(each, outcome, depth));
      return this.nested('block', [], () => {
        this.branch(a, !outcome, 0);
        this.branch(b, outcome, depth + 1);
      });
    }
    body.scope(() => value(body, test, 'signed'));
    if (!outcome) body.emit('i32.eqz');
    body.emit('br_if', depth);
  }

  private conditional(test: Expression, yes: Statement, no: Statement | undefined): void {
    const { body } = this;
    // A conditional move must not become a branch, which the host would often mispredict.
    const moves = yes.kind === 'block' ? yes.body : [yes];
    const isMove = (each: Statement): each is Assignment =>
      each.kind === 'assign' && isSimple(body, each.target) && isSimple(body, each.value);
    if (!no && moves.every(isMove))
      return body.scope(() => {
        const holds = named(body, test, 'signed');
        for (const { target, value } of moves)
          assign(body, target, operator('?', holds, value, target));
      });
    const first = (): void =>
      this.nested('block', [], () => {
        this.branch(test, false, 0);
        this.compile(yes);
        if (no) body.emit('br', 1);
      });
    if (!no) return first();
    this.nested('block', [], () => {
      first();
      this.compile(no);
    });
  }

  loop({ label, start, test, step }: Omit<Loop, 'kind' | 'body'>, inside: () => void): void {
    const jumps = (kind: string): string[] => [`${kind} `, `${kind} ${label}`];
    if (start) this.compile(start);
    this.nested('block', jumps('break'), () => {
      if (test) this.branch(test, false, 0);
      this.nested('loop', step || test ? [] : jumps('continue'), () => {
        if (step || test) this.nested('block', jumps('continue'), inside);
        else inside();
        if (step) this.compile(step);
        if (test) this.branch(test, true, 0);
        else this.body.emit('br', 0);
      });
    });
  }
}

export interface Binary {
  readonly bytes: Uint8Array;
  readonly imports: readonly string[];
}

export function compile(source: string, tables: Tables): Binary {
  const imports: Signature[] = [];
  const { name, parameters, body: statement } = parse(source);
  const body = new Body(tables, imports);
  for (const parameter of parameters) body.declare(parameter, 'signed', body.local('i32'));
  new Statements(body).compile(statement);
  body.word(0);
  body.emit('end');
  const arity = parameters.length;
  const code = { name, arity, locals: body.locals.slice(arity), bytes: body.bytes };
  return { bytes: encode(imports, code), imports: imports.map(({ name }) => name) };
}
