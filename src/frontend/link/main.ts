/** Makes the program end with the result of `main`, since returning from it exits with 0. */

import { Builder, newBlock } from '../../ir/builder.ts';
import type { IrFunction, Module } from '../../ir/ir.ts';
import { leafRecord } from '../../ir/records.ts';
import { int, symbol, terminatorOf } from '../../ir/values.ts';

/** If the program itself calls `main`, the function takes `newName` and a new `main` calls it. */
export function exitFromMain(module: Module, main: IrFunction, newName?: string): void {
  const entry = newName ? wrap(main, newName) : main;
  if (newName) module.functions.push(entry);
  for (const end of entry.blocks.map(terminatorOf)) {
    if (end.op !== 'return') continue;
    const status = end.args.at(0)?.type === 'i32' ? end.args[0] : int(0);
    Builder.before(entry, end).emit({
      op: 'hostcall',
      service: 'exit',
      type: 'void',
      args: [status],
    });
  }
}

function wrap(main: IrFunction, newName: string): IrFunction {
  const parameters = main.parameters.map((parameter) => leafRecord(parameter));
  const entry: IrFunction = { ...main, parameters, slots: [], blocks: [] };
  main.name = newName;
  const b = new Builder(entry, newBlock(entry, 'entry'), main.origin);
  const call = b.emit({
    op: 'call',
    type: main.returnType,
    args: [symbol(newName), ...parameters],
  });
  b.emit({ op: 'return', type: 'void', args: call.type === 'void' ? [] : [call], targets: [] });
  return entry;
}
