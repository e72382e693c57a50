/**
 * The calling convention. Integers go in $a0-$a3 (an `i64` takes two) and floats in $f12 and $f14;
 * what finds no register goes on the stack, aligned to its size. Results come in $v0, $v1 or $f0.
 */

import type { Call, HostCall, IrFunction, Value } from '../../ir/ir.ts';
import { isFloatType, sizeOf, type ScalarType, type Type } from '../../ir/types.ts';
import { int } from '../../ir/values.ts';
import { HOST_CALLS } from '../../machine/host-calls.ts';
import { alignUp } from '../frame.ts';
import type { Register } from '../registers.ts';
import { F0, FLOAT_ARGUMENTS, INTEGER_ARGUMENTS, registerFile, SP, V0, V1 } from '../registers.ts';
import { loadParts, storeValue } from './memory.ts';
import { KINDS, type Selector } from './selector.ts';

interface ArgumentPlace {
  readonly type: ScalarType;
  /** Empty for an argument on the stack. */
  readonly registers: readonly Register[];
  readonly offset: number;
}

export function argumentPlaces(values: readonly Value[]): ArgumentPlace[] {
  const [integers, floats] = [[...INTEGER_ARGUMENTS], [...FLOAT_ARGUMENTS]];
  let stackBytes = 0;
  return values.map((value) => {
    const type = value.type as ScalarType;
    const free = isFloatType(type) ? floats : integers;
    const count = KINDS[type].length;
    if (free.length >= count) return { type, registers: free.splice(0, count), offset: 0 };
    const offset = alignUp(stackBytes, sizeOf(type));
    stackBytes = offset + sizeOf(type);
    return { type, registers: [], offset };
  });
}

export function resultRegisters(type: Type): Register[] {
  return isFloatType(type) ? [F0] : [V0, V1].slice(0, KINDS[type].length);
}

function copyOut(s: Selector, type: Type, registers: readonly Register[]): Register[] {
  return registers.map((register, k) => s.copy(KINDS[type][k], register));
}

export function receiveParameters(s: Selector, { parameters }: IrFunction, used: Set<Value>): void {
  argumentPlaces(parameters).forEach(({ type, registers, offset }, k) => {
    if (!used.has(parameters[k])) return;
    const onStack = { base: SP, frame: s.fn.incoming, immediate: offset };
    const parts = registers.length > 0 ? copyOut(s, type, registers) : loadParts(s, type, onStack);
    s.define(parameters[k], parts);
  });
}

/** The arguments of a call lie at the bottom of the caller's frame. */
const OUTGOING = { size: 0, align: 1, offset: 0 };

/** Returns the registers that now hold arguments. */
function passArguments(s: Selector, values: readonly Value[]): Register[] {
  const places = argumentPlaces(values);
  places.forEach(({ type, registers, offset }, k) => {
    if (registers.length > 0) return;
    storeValue(s, type, { base: SP, immediate: offset, frame: OUTGOING }, values[k]);
    s.fn.outgoingBytes = Math.max(s.fn.outgoingBytes, offset + sizeOf(type));
  });
  places.forEach(({ registers }, k) => {
    if (registers.length > 0) s.moveValue(registers, values[k]);
  });
  return places.flatMap(({ registers }) => registers);
}

export function selectCall(s: Selector, { type, args: [callee, ...values] }: Call): Register[] {
  const results = resultRegisters(type);
  const clobbers = registerFile(s.machine).callerSaved.filter((r) => !results.includes(r));
  if (callee.op === 'symbol') {
    const uses = passArguments(s, values);
    s.emit('jal', results, uses, { clobbers, syntax: '%i', symbol: callee.name });
  } else {
    const uses = [s.use(callee), ...passArguments(s, values)];
    s.emit('jalr', results, uses, { clobbers, syntax: '%u0' });
  }
  return copyOut(s, type, results);
}

export function selectHostCall(s: Selector, { type, service, args }: HostCall): Register[] {
  const { number, result } = HOST_CALLS[service];
  const uses = [...passArguments(s, args), V0];
  s.moveValue([V0], int(number));
  s.emit('syscall', resultRegisters(result), uses, { syntax: '', comment: service });
  return copyOut(s, type, resultRegisters(type));
}

export function selectReturn(s: Selector, value: Value | undefined): void {
  const results = resultRegisters(value?.type ?? 'void');
  if (value) s.moveValue(results, value);
  s.emit('return', [], results);
}
