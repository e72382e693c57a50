/**
 * Random programs that keep many values of each class alive through loops, branches, switches,
 * calls and regions, and print them all at the end.
 */

import { newBlock, type Builder } from '../../ir/builder.ts';
import { addIncoming } from '../../ir/edit.ts';
import type { Block, IrFunction, Module, Value } from '../../ir/ir.ts';
import type { Operation } from '../../ir/operations.ts';
import type { Region } from '../../ir/region.ts';
import {
  elementOf,
  isFloatType,
  isVectorType,
  type ScalarType,
  type Type,
} from '../../ir/types.ts';
import { ALL_LANES, constant, int } from '../../ir/values.ts';
import { addFunction, call, finish, newProgram, show } from './program.ts';

export interface Shape {
  /** How many values of each type stay alive. */
  readonly variables: Partial<Record<Type, number>>;
  readonly statements: number;
  readonly regions?: 'preserving' | 'careless';
  /** Each region ends where the next begins, as vector registers need in order to survive faults. */
  readonly gapless?: boolean;
}

const LENGTH = int(7);
const ARGUMENT_TYPES: ScalarType[] = [
  'i32',
  'f64',
  'i32',
  'i32',
  'i64',
  'f32',
  'f64',
  'i32',
  'i32',
];
const INTEGER: Operation[] = ['add', 'sub', 'mul', 'xor', 'add', 'xor', 'smax', 'umin'];
const FLOAT: Operation[] = ['fadd', 'fsub', 'fmin', 'fmax'];

export function randomProgram(seed: number, shape: Shape): Module {
  const module = newProgram();
  const mix = addFunction(module, 'mix', ARGUMENT_TYPES, 'i32');
  for (const parameter of mix.fn.parameters) show(mix, parameter);
  finish(mix, mix.op('sub', mix.fn.parameters[0], mix.fn.parameters[8]));
  new Generator(seed, shape, addFunction(module, 'main'), mix.fn).generate();
  return module;
}

class Generator {
  private variables: Value[] = [];
  private inRegion = false;
  private budget: number;

  constructor(
    private state: number,
    private readonly shape: Shape,
    private readonly b: Builder,
    private readonly callee: IrFunction,
  ) {
    this.budget = shape.statements;
  }

  generate(): void {
    const { b } = this;
    if (this.shape.gapless) this.begin();
    for (const [type, count] of Object.entries(this.shape.variables) as [Type, number][]) {
      for (let k = 0; k < count; k++) this.variables.push(this.initial(type));
    }
    while (this.budget > 0) this.statement(0);
    const results = this.variables.map((x) => (isVectorType(x.type) ? this.sum(x) : x));
    if (this.shape.gapless) this.end();
    for (const value of results) show(b, value);
    finish(b);
  }

  private below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  private literal(type: Type): Value {
    const magnitude = this.below(this.pick([3, 100, 2 ** 20]));
    return constant(elementOf(type) as ScalarType, this.pick([1, -1]) * magnitude);
  }

  /** A variable of the type, or sometimes a constant. */
  private operand(type: Type): Value {
    const candidates = this.variables.filter((value) => value.type === type);
    if (isVectorType(type)) return candidates.length > 0 ? this.pick(candidates) : ALL_LANES;
    return candidates.length > 0 && this.below(5) > 0 ? this.pick(candidates) : this.literal(type);
  }

  private vector(type: Type, operation: Operation, ...operands: Value[]): Value {
    return this.b.emit({ op: 'vector', type, operation, args: [LENGTH, ALL_LANES, ...operands] });
  }

  private initial(type: Type): Value {
    if (!isVectorType(type)) return this.b.emit({ op: 'copy', type, args: [this.literal(type)] });
    const iota = this.b.emit({ op: 'viota', type: 'vi32', args: [LENGTH, ALL_LANES] });
    const words = this.vector('vi32', 'mul', iota, int(this.below(2 ** 32)));
    if (type === 'mask') return this.vector(type, 'slt', int(0), words);
    return type === 'vi32' ? words : this.vector(type, 'stof', words);
  }

  private sum(value: Value): Value {
    const bits = (): Value => this.vector('vi32', 'select', value, this.initial('vi32'), int(1));
    const vector = value.type === 'mask' ? bits() : value;
    const type = elementOf(vector.type);
    const args = [LENGTH, ALL_LANES, this.literal(type), vector];
    const operation = isFloatType(type) ? 'fadd' : 'add';
    return this.b.emit({ op: 'vreduce', type, operation, ordered: true, args });
  }

  private expression(old: Value): Value {
    const { b } = this;
    const { type } = old;
    const operation = this.pick(isFloatType(type) ? FLOAT : INTEGER);
    const other = this.operand(type);
    const form = this.below(6);
    if (form === 0) return isVectorType(type) ? this.expression(other) : this.operand(type);
    if (type === 'mask') {
      if (form > 2) return this.vector(type, this.pick(['xor', 'or', 'and']), old, other);
      return this.vector(type, 'ult', this.operand('i32'), this.operand('vi32'));
    }
    if (isVectorType(type)) {
      const [mask, scalar] = [this.operand('mask'), this.operand(elementOf(type))];
      if (form === 1) return this.vector(type, 'select', mask, old, this.pick([other, scalar]));
      if (form === 2) return this.vector(type, operation, scalar, old);
      if (form === 3) return b.emit({ op: 'vslide', type, args: [LENGTH, ALL_LANES, scalar, old] });
      const length = this.pick([LENGTH, int(3)]);
      return b.emit({ op: 'vupdate', type, operation, args: [length, mask, old, other] });
    }
    if (form === 1) return b.op('select', this.condition(), old, other);
    if (form === 2 && type === 'i32' && this.shape.variables.vi32) {
      return b.op('xor', old, this.sum(this.operand('vi32')));
    }
    return b.op(operation, old, other);
  }

  private condition(): Value {
    if (this.below(3) === 0) return this.b.op('flt', this.operand('f64'), this.operand('f64'));
    return this.b.op(this.pick(['slt', 'ule', 'ne']), this.operand('i32'), this.operand('i32'));
  }

  private statements(depth: number): void {
    for (let count = this.below(8); count > 0; count--) this.statement(depth);
  }

  private statement(depth: number): void {
    this.budget--;
    const choice = depth < 3 ? this.below(20) : 20;
    if (choice < 2) return this.loop(() => this.statements(depth + 1));
    if (choice < 4) return this.fork(depth, choice === 2);
    const mayBegin = this.shape.gapless ? depth === 0 : this.shape.regions && !this.inRegion;
    if (choice < 7 && mayBegin) return this.regions(depth, choice === 4);
    const [index, other] = [0, 1].map(() => this.below(this.variables.length));
    const [old, partner] = [this.variables[index], this.variables[other]];
    if (choice === 7 && !this.inRegion && old.type === 'i32') {
      const operands = ARGUMENT_TYPES.map((type) => this.operand(type));
      this.variables[index] = call(this.b, this.callee, ...operands);
    } else if (old.type === partner.type && this.below(3) === 0) {
      [this.variables[index], this.variables[other]] = [partner, old];
    } else {
      this.variables[index] = this.expression(old);
    }
  }

  private loop(body: (copyCounter: () => void) => void): void {
    const { b } = this;
    const entry = b.block;
    const [header, exit] = [newBlock(b.fn, 'loop'), newBlock(b.fn, 'exit')];
    b.jump(header);
    b.moveToEnd(header);
    const phis = [...this.variables, int(0)].map((value) => b.phi(value.type, [[entry, value]]));
    this.variables = phis.slice(0, -1);
    let next = b.op('add', phis.at(-1)!, int(1));
    body(() => (next = b.emit({ op: 'copy', type: 'i32', args: [next] })));
    [...this.variables, next].forEach((value, k) => addIncoming(phis[k], b.block, value));
    b.branch(b.op('slt', next, int(2 + this.below(3))), header, exit);
    b.moveToEnd(exit);
  }

  private fork(depth: number, twoWays: boolean): void {
    const { b } = this;
    const arms = Array.from({ length: twoWays ? 2 : 3 }, () => newBlock(b.fn, 'arm'));
    if (twoWays) {
      b.branch(this.condition(), arms[0], arms[1]);
    } else {
      const step = this.pick([1, 1000]);
      const cases = Array.from({ length: 1 + this.below(12) }, (_, k) => (k - 2) * step);
      const args = [
        b.op('mul', b.op('ashr', b.op('shl', this.operand('i32'), int(28)), int(28)), int(step)),
      ];
      const targets = [...arms, ...cases.map(() => this.pick(arms))];
      b.emit({
        op: 'switch',
        type: 'void',
        args,
        cases: [...cases, 10 * step, 11 * step],
        targets,
      });
    }
    const [before, join] = [this.variables, newBlock(b.fn, 'join')];
    const ends = arms.map((arm): [Block, Value[]] => {
      b.moveToEnd(arm);
      this.variables = [...before];
      this.statements(depth + 1);
      b.jump(join);
      return [b.block, this.variables];
    });
    b.moveToEnd(join);
    this.variables = before.map((value, k) => {
      const entries = ends.map(([block, values]) => [block, values[k]] as const);
      return entries.every(([, other]) => other === value) ? value : b.phi(value.type, entries);
    });
  }

  /** One region, or two that alternate in a loop. */
  private regions(depth: number, alternating: boolean): void {
    const region = (): void => {
      this.begin();
      this.statements(depth + 1);
    };
    if (alternating) this.alternate(region);
    else region();
    if (!this.shape.gapless) this.end();
  }

  /** The second region takes in the loop's header, so no phi there may be its input. */
  private alternate(region: () => void): void {
    const { b } = this;
    this.loop((copyCounter) => {
      region();
      this.variables = this.variables.map((x) => b.emit({ op: 'copy', type: x.type, args: [x] }));
      copyCounter();
      region();
    });
  }

  private end(): void {
    this.b.emit({ op: 'region.end', type: 'void', args: [] });
    this.inRegion = false;
  }

  private begin(): void {
    const region: Region = {
      id: this.b.fn.nextId,
      role: 'loop',
      scheme: 'basic',
      reason: 'test',
      inputs: [],
      copies: [],
      temporaries: [],
      preservesRegisters: this.shape.regions === 'preserving',
    };
    this.b.emit({ op: 'region.begin', type: 'void', args: [], region });
    this.inRegion = true;
  }
}
