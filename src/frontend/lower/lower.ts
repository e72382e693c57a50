/** Lowers checked functions and objects to the IR. Every local lives in a slot. */

import { removeUnreachableBlocks } from '../../ir/edit.ts';
import type { Global, Instruction, IrFunction, Parameter } from '../../ir/ir.ts';
import { leafRecord } from '../../ir/records.ts';
import type { CheckedFunction, Variable } from '../check/tree.ts';
import {
  innermostElement,
  pointerTo,
  sizeOf,
  storageAlignOf,
  VOID,
  type CType,
} from '../check/types.ts';
import { Emitter, originAt } from './emitter.ts';
import { write } from './memory.ts';
import { placeOfVariable } from './places.ts';
import { convertValue, resultType, valueType } from './scalars.ts';
import { lowerReturn, lowerStatements } from './statements.ts';

function addParameter(fn: IrFunction, name: string, type: CType, restrict = false): Parameter {
  const pointer = type.kind === 'pointer' || type.kind === 'record';
  const id = fn.nextId++;
  const parameter = leafRecord<Parameter>({
    op: 'parameter',
    type: valueType(type),
    id,
    name,
    pointer,
    restrict: pointer && restrict,
  });
  fn.parameters.push(parameter);
  return parameter;
}

export function lowerFunction(
  { variable, type, parameters, body, epilogue, end }: CheckedFunction,
  library: boolean,
  looseCalls: Instruction[],
): IrFunction {
  const fn: IrFunction = {
    name: variable.name,
    origin: originAt(variable.at, variable.name),
    parameters: [],
    returnType: resultType(type.result),
    slots: [],
    blocks: [],
    exported: Boolean(variable.exported),
    library,
    inline: variable.inline ?? 'auto',
    nextId: 0,
  };
  const b = new Emitter(fn, epilogue, looseCalls);
  if (type.result.kind === 'record') b.resultAddress = addParameter(fn, 'result', type.result);
  for (const { variable, passed } of parameters) {
    const value = addParameter(fn, variable.name || 'unnamed', passed, variable.type.restrict);
    if (passed.kind === 'record') b.addresses.set(variable, value);
    else write(b, placeOfVariable(b, variable), convertValue(b, value, passed, variable.type));
  }
  if (type.variadic) b.extraArguments = addParameter(fn, 'arguments', pointerTo(VOID));
  lowerStatements(b, body);
  lowerReturn(b, end);
  removeUnreachableBlocks(fn);
  return fn;
}

export function lowerGlobal(variable: Variable): Global {
  const { type, data } = variable;
  const element = innermostElement(type);
  return {
    name: variable.symbol!,
    size: Math.max(1, sizeOf(type)),
    align: Math.max(variable.align ?? 1, storageAlignOf(type)),
    bytes: data?.bytes ?? new Uint8Array(),
    relocations: data?.relocations ?? [],
    constant: Boolean(variable.string || (element.const && !element.volatile)),
    exported: Boolean(variable.exported),
  };
}
