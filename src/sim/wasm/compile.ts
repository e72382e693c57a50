/**
 * Compiles a function in the JavaScript of syntax.ts to a WebAssembly module. Parameters and results
 * are words. A variable has the type of its first value, and converts what it is given as a typed
 * array would. A call of a name that expressions.ts and quads.ts do not know is an import.
 */
import { encode, VALUE, type Signature } from './binary.ts';
import { Body, MACHINE_TYPE, type Tables } from './body.ts';
import { assign, isSimple, named, value } from './expressions.ts';
import { Lanes } from './lanes.ts';
import {
  number,
  operator,
  parse,
  type Expression,
  type Loop,
  type Range,
  type Statement,
} from './syntax.ts';

type Assignment = Extract<Statement, { kind: 'assign' }>;

/** The most groups of lanes that are written out in a row. */
const UNROLLED = 16;

class Statements {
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
        return body.scope(() => this.range(node));
    }
  }

  private nested(kind: 'block' | 'loop', jumps: readonly string[], inside: () => void): void {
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

  /** Branches out of `depth` blocks if `test` comes out as `outcome`. */
  private branch(test: Expression, outcome: boolean, depth: number): void {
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

  private loop(
    { label, start, test, step }: Omit<Loop, 'kind' | 'body'>,
    inside: () => void,
  ): void {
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

  private range(node: Range): void {
    const { body } = this;
    const counter: Expression = { kind: 'name', name: node.counter };
    this.compile({ kind: 'let', values: [[node.counter, number(0)]] });
    const count = named(body, node.count, 'signed');
    /** Goes on for as long as `spare` iterations would be left over. */
    const inSteps = (size: number, spare: number, inside: () => void): void => {
      const step = {
        kind: 'assign',
        target: counter,
        value: operator('+', counter, number(size)),
      } as const;
      const test = operator('<=', operator('+', counter, number(size + spare)), count);
      this.loop({ test, step }, () => body.scope(inside));
    };
    const oneByOne = (): void => inSteps(1, 0, () => this.compile(node.body));
    const lanes = new Lanes(body, node);
    if (!lanes.possible) return oneByOne();

    const { width } = lanes;
    const inRow = (groups: number): void => {
      const addresses = lanes.locate();
      for (let index = 0; index < groups; index++) lanes.assign({ addresses, index });
    };
    const known = node.count.kind === 'number' ? node.count.value : undefined;
    const row = UNROLLED * width;
    if (known !== undefined && known <= row && known % width === 0) return inRow(known / width);
    if (known !== undefined && known % row === 0) return inSteps(row, 0, () => inRow(UNROLLED));
    const most = known ?? node.most;
    if (most >= row + width) inSteps(row, width, () => inRow(UNROLLED));
    const left = named(body, operator('-', count, counter), 'signed');
    this.nested('block', [], () => {
      this.nested('block', [], () => {
        this.branch(operator('<', left, number(width)), true, 0);
        this.lastGroups(lanes, left, Math.min(Math.ceil(most / width) - 1, UNROLLED));
        body.emit('br', 1);
      });
      oneByOne();
    });
  }

  /**
   * Does the iterations that are `left`, by a jump into a row of `longest` groups. One more group
   * ends with the last iteration. It may overlap its neighbour, so it reads first and writes last.
   */
  private lastGroups(lanes: Lanes, left: Expression, longest: number): void {
    const { body } = this;
    const { width } = lanes;
    const addresses = lanes.locate();
    const last = {
      addresses: lanes.advance(addresses, operator('-', left, number(width))),
      index: 0,
    };
    const results = lanes.evaluate(last);
    const groups = operator('>>', operator('-', left, number(1)), number(Math.log2(width)));
    const skipped = named(body, operator('-', number(longest), groups), 'signed');
    const depths = Array.from({ length: longest + 1 }, (_, depth) => depth);
    depths.forEach(() => body.emit('block', VALUE.none));
    // The host predicts a branch better than a jump through a table.
    this.branch(skipped, false, 0);
    value(body, skipped, 'signed');
    body.emit('br_table', longest, ...depths);
    for (let index = longest - 1; index >= 0; index--) {
      body.emit('end');
      body.scope(() => lanes.assign({ addresses, index }));
    }
    body.emit('end');
    lanes.assign(last, results);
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
