/**
 * Compiles the body of a `for (i of count)` for a group of iterations at once, with SIMD
 * instructions. That takes one assignment, perhaps under an `if`, to an element whose index is `i`
 * or `start + i`. A group has four iterations, or sixteen if it only does logic on bytes.
 */
import {
  comparison,
  COMPARISONS,
  isWord,
  MACHINE_TYPE,
  signOf,
  type Body,
  type Type,
} from './body.ts';
import { address, castInput, PLAIN, value } from './expressions.ts';
import { bytesOf, constantQuad } from './quads.ts';
import { number, operator, type Expression, type Range, type Statement } from './syntax.ts';

/** The locals that hold a group's values: two for doubles, and otherwise one. */
type Pack = readonly number[];

/** For each element, a local with its address in some group, and a constant to add. */
type Addresses = ReadonlyMap<Expression, readonly [local: number, offset: number]>;

/** The group that lies `index` groups beyond those addresses. */
interface Group {
  readonly addresses: Addresses;
  readonly index: number;
}

const SHAPE: Partial<Record<Type, string>> = {
  signed: 'i32x4',
  unsigned: 'i32x4',
  single: 'f32x4',
  double: 'f64x2',
};
const ZERO = number(0);
const BITWISE = ['&', '|', '^'];
const SHIFTS = ['<<', '>>', '>>>'];
const ARITHMETIC = ['+', '-', '*', '/', 'Math.imul', 'Math.abs', 'Math.sqrt'];

/** Choices of four words from two packs. */
const WORDS = {
  even: [0, 2, 4, 6],
  odd: [1, 3, 5, 7],
  lowHalves: [0, 1, 4, 5],
  highHalves: [2, 3, 6, 7],
  interleaved: [
    [0, 4, 1, 5],
    [2, 6, 3, 7],
  ],
};

export class Lanes {
  private readonly counter: string;
  private readonly assignment: readonly [target: Expression, source: Expression] | undefined;
  /** The iterations in a group. */
  readonly width: number;
  /** What all groups have in common. The first to need one must run before the others. */
  private readonly invariants = new Map<Expression, Pack>();
  private group: Group = { addresses: new Map(), index: 0 };

  constructor(
    private readonly body: Body,
    range: Range,
  ) {
    this.counter = range.counter;
    this.assignment = assignmentIn(range.body);
    this.width = this.assignment?.every((node) => this.isByteLogic(node)) ? 16 : 4;
  }

  get possible(): boolean {
    if (!this.assignment) return false;
    const [target, source] = this.assignment;
    return (
      target.kind === 'element' &&
      this.varies(target) &&
      this.fits(target, this.body.typeOf(target)) &&
      this.fits(source, this.body.typeOf(target))
    );
  }

  /** The addresses in the group that starts at the counter's value. They last to the end of the scope. */
  locate(): Addresses {
    const addresses = new Map<Expression, readonly [number, number]>();
    const visit = (node: Expression): void => {
      if ('inputs' in node) return node.inputs.forEach(visit);
      if (!this.varies(node) || addresses.has(node)) return;
      const offset = address(this.body, node);
      addresses.set(node, [this.body.keep('i32'), offset]);
    };
    this.assignment!.forEach(visit);
    this.invariants.clear();
    return addresses;
  }

  /**
   * The addresses some iterations further on. They are made from the first group's, since the host
   * would work those out afresh in each group if no earlier code had used them.
   */
  advance(addresses: Addresses, iterations: Expression): Addresses {
    const { body } = this;
    return new Map(
      [...addresses].map(([node, [local, offset]]) => {
        body.emit('local.get', local);
        value(body, operator('*', iterations, number(body.table(node).bytes)), 'signed');
        body.emit('i32.add');
        return [node, [body.keep('i32'), offset]];
      }),
    );
  }

  /** Works out a group's results. */
  evaluate(group: Group): Pack {
    const [target, source] = this.assignment!;
    this.group = group;
    return this.pack(source, this.body.typeOf(target));
  }

  assign(group: Group, results = this.evaluate(group)): void {
    this.group = group;
    this.store(this.assignment![0], results);
  }

  private isByteLogic(node: Expression): boolean {
    if (node.kind === 'element') return this.body.table(node).bytes === 1;
    if (node.kind === 'number') return node.whole;
    return (
      node.kind === 'operator' &&
      BITWISE.includes(node.name) &&
      node.inputs.every((input) => this.isByteLogic(input))
    );
  }

  private isCounter(node: Expression): boolean {
    return node.kind === 'name' && node.name === this.counter;
  }

  private varies(node: Expression): boolean {
    if (node.kind === 'element') return this.varies(node.index);
    return 'inputs' in node
      ? node.inputs.some((input) => this.varies(input))
      : this.isCounter(node);
  }

  /** Whether `pack` can compile it. */
  private fits(node: Expression, wanted: Type): boolean {
    if (!this.varies(node)) return true;
    const type = this.body.workingType(node, wanted);
    if (isWord(wanted) && !isWord(type)) return false;
    if (node.kind === 'element') {
      const { index } = node;
      const isSum =
        index.kind === 'operator' && index.name === '+' && !this.varies(index.inputs[0]);
      return this.isCounter(isSum ? index.inputs[1] : index);
    }
    if (!('inputs' in node)) return false;
    const { name, inputs } = node;
    const [a, b] = inputs;
    if (castInput(node)) return this.fits(a, type);
    if (SHIFTS.includes(name)) return this.fits(a, type) && !this.varies(b);
    if (name === '?')
      return inputs.every((input, k) => this.fits(input, k === 0 ? 'signed' : type));
    if (COMPARISONS[name])
      return inputs.every((input) => this.fits(input, this.body.commonType(a, b)));
    const known = BITWISE.includes(name) || ARITHMETIC.includes(name);
    return (
      known && !(name === '/' && isWord(type)) && inputs.every((input) => this.fits(input, type))
    );
  }

  private make(name: string, inputs: readonly number[], ...immediates: number[]): number {
    for (const local of inputs) this.body.emit('local.get', local);
    this.body.emit(name, ...immediates);
    return this.body.keep('v128');
  }

  private each(name: string, ...packs: Pack[]): Pack {
    return packs[0].map((_, half) =>
      this.make(
        name,
        packs.map((pack) => pack[half]),
      ),
    );
  }

  private shuffle(a: number, b: number, words: readonly number[]): number {
    return this.make('i8x16.shuffle', [a, b], ...bytesOf(words));
  }

  private place(node: Expression): readonly [local: number, offset: number] {
    const [local, offset] = this.group.addresses.get(node)!;
    return [local, offset + this.group.index * this.width * this.body.table(node).bytes];
  }

  private load(node: Expression): Pack {
    const { type, bytes, gap } = this.body.table(node);
    const [local, offset] = this.place(node);
    const load = (name: string, further = 0): number =>
      this.make(name, [local], 0, offset + further);
    if (bytes === 8) return [load('v128.load'), load('v128.load', 16)];
    if (bytes === 2) return [load(`v128.load16x4${signOf(type)}`)];
    if (bytes === 1 && this.width === 4) {
      const halves = this.make(`i16x8.extend_low_i8x16${signOf(type)}`, [load('v128.load32_zero')]);
      return [this.make('i32x4.extend_low_i16x8_s', [halves])];
    }
    if (gap === undefined) return [load('v128.load')];
    const [low, high] = [load('v128.load'), load('v128.load', gap)];
    return WORDS.interleaved.map((words) => this.shuffle(low, high, words));
  }

  private store(node: Expression, [a, b]: Pack): void {
    const { body } = this;
    const { bytes, gap } = body.table(node);
    const [local, offset] = this.place(node);
    const store = (name: string, stored: number, further: number, ...lane: number[]): void => {
      body.emit('local.get', local);
      body.emit('local.get', stored);
      body.emit(name, 0, offset + further, ...lane);
    };
    if (bytes * this.width < 16) {
      const kept = bytesOf([0, 1, 2, 3], bytes);
      constantQuad(body, [...kept, ...Array(16 - kept.length).fill(0)]);
      const narrow = this.make('i8x16.swizzle', [a, body.keep('v128')]);
      return store(`v128.store${32 * bytes}_lane`, narrow, 0, 0);
    }
    store('v128.store', gap === undefined ? a : this.shuffle(a, b, WORDS.even), 0);
    if (gap !== undefined) store('v128.store', this.shuffle(a, b, WORDS.odd), gap);
    else if (bytes === 8) store('v128.store', b, 16);
  }

  private pack(node: Expression, wanted: Type): Pack {
    if (!this.varies(node)) {
      if (this.invariants.has(node)) return this.invariants.get(node)!;
      value(this.body, node, wanted);
      const splat = this.make(`${this.width === 16 ? 'i8x16' : SHAPE[wanted]}.splat`, []);
      const pack = wanted === 'double' ? [splat, splat] : [splat];
      this.invariants.set(node, pack);
      return pack;
    }
    const type = this.body.workingType(node, wanted);
    return this.convert(this.compute(node, type), type, wanted);
  }

  private compute(node: Expression, type: Type): Pack {
    if (!('inputs' in node)) return this.load(node);
    const { name, inputs } = node;
    const [a, b, c] = inputs;
    if (castInput(node)) return this.pack(a, type);
    if (COMPARISONS[name]) return this.each('i32x4.neg', [this.test(node)]);
    // The host tests for inequality by inverting a test for equality.
    if (name === '?' && a.kind === 'operator' && a.name === '!==')
      return this.compute(operator('?', operator('===', ...a.inputs), c, b), type);
    if (name === '?') {
      const test = this.test(a);
      const tests =
        type === 'double'
          ? WORDS.interleaved.map((words) => this.shuffle(test, test, words))
          : [test];
      return this.each('v128.bitselect', this.pack(b, type), this.pack(c, type), tests);
    }
    if (SHIFTS.includes(name)) {
      const [shifted] = this.pack(a, type);
      value(this.body, b, 'signed');
      return [this.make(`i32x4.${PLAIN[name]}`, [shifted, this.body.keep('i32')])];
    }
    const shape = BITWISE.includes(name) ? 'v128' : SHAPE[type];
    const packs = inputs.map((input) => this.pack(input, type));
    return this.each(`${shape}.${name === '-' && !b ? 'neg' : PLAIN[name]}`, ...packs);
  }

  /** A word of ones for each lane in which it holds. */
  private test(node: Expression): number {
    if (node.kind !== 'operator' || !COMPARISONS[node.name])
      return this.test(operator('!==', node, ZERO));
    const type = this.body.commonType(node.inputs[0], node.inputs[1]);
    const packs = node.inputs.map((input) => this.pack(input, type));
    const [a, b] = this.each(`${SHAPE[type]}.${comparison(node.name, type)}`, ...packs);
    return type === 'double' ? this.shuffle(a, b, WORDS.even) : a;
  }

  private convert(pack: Pack, from: Type, to: Type): Pack {
    if (MACHINE_TYPE[from] === MACHINE_TYPE[to]) return pack;
    if (from === 'double') {
      const [a, b] = this.each('f32x4.demote_f64x2_zero', pack);
      return [this.shuffle(a, b, WORDS.lowHalves)];
    }
    if (to === 'single') return this.each(`f32x4.convert_i32x4${signOf(from)}`, pack);
    const halves = [pack[0], this.shuffle(pack[0], pack[0], WORDS.highHalves)];
    const widen = from === 'single' ? 'promote_low_f32x4' : `convert_low_i32x4${signOf(from)}`;
    return this.each(`f64x2.${widen}`, halves);
  }
}

function assignmentIn(statement: Statement): readonly [Expression, Expression] | undefined {
  if (statement.kind === 'assign') return [statement.target, statement.value];
  if (statement.kind === 'block' && statement.body.length === 1)
    return assignmentIn(statement.body[0]);
  if (statement.kind !== 'if' || statement.no) return undefined;
  const inner = assignmentIn(statement.yes);
  return inner && [inner[0], operator('?', statement.test, inner[1], inner[0])];
}
