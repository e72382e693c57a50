/**
 * Makes each direct call agree with the function that it reaches. Old C calls functions, `printf`
 * among them, without a prototype; what cannot be made to agree is an error.
 */

import { Builder } from '../../ir/builder.ts';
import { usersOf } from '../../ir/edit.ts';
import type { Instruction, IrFunction, Value } from '../../ir/ir.ts';
import { constant } from '../../ir/values.ts';
import { INTRINSICS } from '../check/calls.ts';
import { packArguments } from '../lower/calls.ts';
import { valueType } from '../lower/scalars.ts';
import type { Definition, Unit } from './symbols.ts';

interface Caller {
  readonly fn: IrFunction;
  readonly unit: Unit;
  /** Found on first need, which most functions never have. */
  users(): Map<Value, Instruction[]>;
}

export function callerOf(fn: IrFunction, unit: Unit): Caller {
  let users: Map<Value, Instruction[]> | undefined;
  return { fn, unit, users: () => (users ??= usersOf(fn)) };
}

/** Turns a call of `sqrt` or its like into the operation. */
export function replaceIntrinsic(call: Instruction, name: string): boolean {
  const intrinsic = INTRINSICS.get(name);
  if (!intrinsic || call.args.length !== 2) return false;
  const type = valueType(intrinsic[1]);
  if (call.type !== type || call.args[1].type !== type) return false;
  Object.assign(call, { op: intrinsic[0], args: [call.args[1]] });
  return true;
}

/** Returns what is wrong, if the call cannot be fitted. */
export function fitCall(
  { fn: caller, unit, users: usersIn }: Caller,
  call: Instruction,
  { item: callee, info, unit: home }: Definition,
): string | undefined {
  const { name } = callee;
  if (!('parameters' in callee)) return `'${name}' is called here, but is not a function`;
  const advice = home.library ? 'include its header' : 'declare it with the right prototype';
  const problem = `this call does not match the definition of '${name}'; ${advice}`;
  const { parameters, returnType } = callee;
  let args = call.args.slice(1);
  if (unit.looseCalls.has(call)) {
    args = info.variadic
      ? packArguments(Builder.before(caller, call), args, parameters.length - 1)
      : args.slice(0, parameters.length);
  } else if (unit.symbols.get(name)?.variadic !== info.variadic) {
    return problem;
  }
  if (
    args.length !== parameters.length ||
    args.some(({ type }, k) => type !== parameters[k].type)
  ) {
    return problem;
  }
  call.args = [call.args[0], ...args];
  if (call.type === returnType) return undefined;

  const users = usersIn().get(call) ?? [];
  if (users.length > 0 && (returnType !== 'void' || call.type !== 'i32')) return problem;
  // The result of a function that is implicitly `int`, but really returns nothing.
  for (const user of users)
    user.args = user.args.map((arg) => (arg === call ? constant('i32', 0) : arg));
  Object.assign(call, { type: returnType });
  return undefined;
}
