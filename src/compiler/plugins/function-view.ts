/**
 * A function as a plugin's pass sees it. The plugin never holds the IR itself, so the IR may change
 * from one release to the next, and every edit is one whose misuse can be explained.
 */

import { reversePostorder } from '../../../passes/analysis/graph.ts';
import type { PassContext } from '../../../passes/pass.ts';
import { extentOf } from '../../../passes/restart/region-loop.ts';
import { suggest } from '../../diagnostics/suggest.ts';
import { Builder } from '../../ir/builder.ts';
import { removeInstructions, replaceUses, resolve } from '../../ir/edit.ts';
import type * as ir from '../../ir/ir.ts';
import { isOperation, OPERATIONS } from '../../ir/operations.ts';
import type { ScalarType } from '../../ir/types.ts';
import {
  addressOf,
  constant,
  instructionsOf,
  isInstruction,
  isMemoryInstruction,
  isTerminator,
  vectorOperation,
} from '../../ir/values.ts';
import type { IrFunction, IrRegion, IrValue } from './pass-types.ts';

const SCALAR_TYPES: readonly ScalarType[] = ['i32', 'i64', 'f32', 'f64'];

function scalarType(type: unknown, user: string): ScalarType {
  const found = SCALAR_TYPES.find((each) => each === type);
  if (!found) throw new Error(`${user} needs one of the types ${SCALAR_TYPES.join(', ')}`);
  return found;
}

function nameOf(value: ir.Value): string | undefined {
  if (value.op === 'constant') return undefined;
  return isMemoryInstruction(value) ? value.access.name : value.name;
}

export class FunctionView implements IrFunction {
  readonly name: string;
  readonly #fn: ir.IrFunction;
  readonly #context: PassContext;
  readonly #views = new Map<ir.Value, IrValue>();
  readonly #values = new Map<IrValue, ir.Value>();
  // Applied together at the end, so that many edits cost one walk of the function.
  readonly #replacements = new Map<ir.Value, ir.Value>();
  readonly #removed = new Set<ir.Value>();

  private constructor(fn: ir.IrFunction, context: PassContext) {
    this.name = fn.name;
    this.#fn = fn;
    this.#context = context;
  }

  static edit(fn: ir.IrFunction, context: PassContext, editor: (view: IrFunction) => void): void {
    const view = new FunctionView(fn, context);
    editor(view);
    removeInstructions(fn, (instruction) => view.#removed.has(instruction));
    replaceUses(fn, view.#replacements);
    view.#values.clear();
  }

  instructions(): IrValue[] {
    return this.#showAll(this.#inOrder());
  }

  regions(): IrRegion[] {
    return this.#inOrder()
      .filter((each) => each.op === 'region.begin')
      .filter((begin) => !this.#removed.has(begin))
      .map((begin) => ({
        begin: this.#show(begin),
        instructions: this.#showAll([...extentOf(begin).inside]),
      }));
  }

  constant(type: ScalarType, value: number | bigint): IrValue {
    const whole = typeof value === 'bigint' || Number.isInteger(value);
    const integer = scalarType(type, 'a constant').startsWith('i');
    if (!whole && (integer || typeof value !== 'number')) {
      throw new Error(`${String(value)} is not a value of the type ${type}`);
    }
    return this.#show(constant(type, value));
  }

  insert(before: IrValue, op: string, operands: readonly IrValue[], type?: string): IrValue {
    if (op !== 'prefetch' && !isOperation(op)) {
      const meant = suggest(String(op), ['prefetch', ...Object.keys(OPERATIONS)]);
      const hint = meant ? `did you mean '${meant}'?` : 'it takes a scalar operation or prefetch';
      throw new Error(`insert cannot add '${op}'; ${hint}`);
    }
    const arity = op === 'prefetch' ? 1 : OPERATIONS[op].arity;
    if (!Array.isArray(operands) || operands.length !== arity) {
      throw new Error(`'${op}' takes a list of ${arity} operand${arity > 1 ? 's' : ''}`);
    }
    const args = operands.map((operand) => this.#value(operand));
    const builder = Builder.before(this.#fn, this.#instruction(before));
    if (op === 'prefetch') return this.#show(builder.emit({ op, type: 'void', args }));
    if (OPERATIONS[op].shape !== 'convert') return this.#show(builder.op(op, ...args));
    return this.#show(builder.convert(op, scalarType(type, `'${op}'`), args[0]));
  }

  replace(instruction: IrValue, value: IrValue): void {
    const old = this.#instruction(instruction);
    const replacement = resolve(this.#replacements, this.#value(value));
    if (replacement === old) return;
    this.remove(instruction);
    this.#replacements.set(old, replacement);
  }

  remove(instruction: IrValue): void {
    const doomed = this.#instruction(instruction);
    if (isTerminator(doomed)) throw new Error(`'${doomed.op}' ends its block, and has to stay`);
    this.#removed.add(doomed);
  }

  remark(instruction: IrValue, message: string): void {
    const { origin } = this.#instruction(instruction);
    this.#context.remark({ kind: 'note', origin, within: this.name, message: String(message) });
  }

  #inOrder(): ir.Instruction[] {
    return instructionsOf({ blocks: reversePostorder(this.#fn) });
  }

  #showAll(instructions: readonly ir.Instruction[]): IrValue[] {
    return instructions.filter((each) => !this.#removed.has(each)).map((each) => this.#show(each));
  }

  #show(value: ir.Value): IrValue {
    const known = this.#views.get(value);
    if (known) return known;
    const current = (arg: ir.Value): IrValue => this.#show(resolve(this.#replacements, arg));
    const { op, type } = value;
    const view: IrValue = Object.freeze({
      op: vectorOperation(value) ? `${op} ${vectorOperation(value)}` : op,
      type,
      constant: op === 'constant' ? value.value : undefined,
      name: nameOf(value),
      isPointer: op === 'symbol' || op === 'slot' || (op === 'parameter' && value.pointer),
      get operands() {
        return Object.freeze(isInstruction(value) ? value.args.map(current) : []);
      },
      get address() {
        return isMemoryInstruction(value) ? current(addressOf(value)) : undefined;
      },
    });
    this.#views.set(value, view);
    this.#values.set(view, value);
    return view;
  }

  #value(view: IrValue): ir.Value {
    const value = this.#values.get(view);
    if (value) return value;
    const hint = typeof view === 'number' ? `; write fn.constant('i32', ${view})` : '';
    throw new Error(`expected a value that this run of the pass got from '${this.name}'${hint}`);
  }

  #instruction(view: IrValue): ir.Instruction {
    const value = this.#value(view);
    if (!isInstruction(value)) throw new Error(`expected an instruction, not a ${value.op}`);
    return value;
  }
}
