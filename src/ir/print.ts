/**
 * The IR as text, which `parse.ts` reads back with nothing lost.
 *
 *     %sum.7 = fadd f32 %sum.4, 1.5:f32 at 12:9
 *     store %6, %sum.7 [f32 "out" disjoint 3:1]
 *     branch %9 -> loop.2, exit.5
 *
 * A value or block is its name, if it has one, and its number. An origin is written only where it
 * changes, and its file and function only where they differ from those of the enclosing function.
 */

import type {
  Access,
  Block,
  Global,
  Instruction,
  IrFunction,
  Module,
  Origin,
  Value,
} from './ir.ts';
import { isMemoryInstruction, isTerminator, vectorOperation } from './values.ts';

export const FORMAT_LINE = 'rmark-ir 1';

export function printModule(module: Module): string {
  const globals = module.globals.map((global) => `${printGlobal(global)}\n`).join('');
  return [`${FORMAT_LINE}\n`, globals, ...module.functions.map(printFunction)]
    .filter((part) => part !== '')
    .join('\n');
}

export function printFunction(fn: IrFunction): string {
  const parameters = fn.parameters.map((parameter) =>
    words(
      parameter.type,
      printValue(parameter),
      parameter.pointer && 'pointer',
      parameter.restrict && 'restrict',
    ),
  );
  const lines = [
    words(
      `function @${word(fn.name)}(${parameters.join(', ')}) -> ${fn.returnType}`,
      fn.exported && 'exported',
      fn.library && 'library',
      fn.inline !== 'auto' && `inline ${fn.inline}`,
      printOrigin(fn.origin, undefined, fn.name),
    ),
    ...fn.slots.map((slot) => `  slot ${printValue(slot)} size ${slot.size} align ${slot.align}`),
  ];
  let previous = printOrigin(fn.origin, fn.origin.file.name, fn.name);
  for (const block of fn.blocks) {
    lines.push(`${label(block)}:`);
    for (const instruction of block.instructions) {
      const origin = printOrigin(instruction.origin, fn.origin.file.name, fn.name);
      const region = instruction.op === 'region.begin' && JSON.stringify(instruction.region);
      lines.push(
        `  ${words(printInstruction(instruction), origin !== previous && origin, region)}`,
      );
      previous = origin;
    }
  }
  return `${lines.join('\n')}\nend\n`;
}

/** Without its origin or region. */
export function printInstruction(instruction: Instruction): string {
  const { op, type, args } = instruction;
  const operands = args.map((arg, k) =>
    instruction.op === 'phi'
      ? `${label(instruction.from[k])}: ${printValue(arg)}`
      : printValue(arg),
  );
  return words(
    type !== 'void' && `${printValue(instruction)} =`,
    op,
    vectorOperation(instruction) ?? false,
    instruction.op === 'vreduce' && instruction.ordered && 'ordered',
    instruction.op === 'hostcall' && word(instruction.service),
    instruction.op === 'scope' && `#${instruction.scope}`,
    (instruction.op === 'strip' || instruction.op === 'guard') && `#${instruction.loop}`,
    type !== 'void' && type,
    operands.join(', '),
    isMemoryInstruction(instruction) && printAccess(instruction.access),
    printTargets(instruction),
  );
}

function printTargets(instruction: Instruction): string {
  if (!isTerminator(instruction) || instruction.targets.length === 0) return '';
  const cases = instruction.op === 'switch' ? instruction.cases : [];
  const targets = instruction.targets.map((target, k) =>
    words(k - 1 in cases && `${cases[k - 1]}:`, label(target)),
  );
  return `-> ${targets.join(', ')}`;
}

function printValue(value: Value): string {
  if (value.op === 'symbol') return `@${word(value.name)}`;
  if (value.op !== 'constant')
    return value.name ? `%${word(value.name)}.${value.id}` : `%${value.id}`;
  if (value.type === 'mask' && value.value === 1) return 'all';
  if (value.type === 'i32') return String(value.value);
  return `${Object.is(value.value, -0) ? '-0' : value.value}:${value.type}`;
}

function printAccess(access: Access): string {
  const { type, name, volatile, commits, overwritten, disjoint, order } = access;
  const facts = disjoint.map(({ scope, group }) => `disjoint ${scope}:${group}`);
  if (order) {
    facts.push(
      `order ${order.id}`,
      ...order.precedes.map((to) => `precedes ${to.id}:${to.distance}`),
    );
  }
  return `[${words(type, name !== '' && JSON.stringify(name), volatile && 'volatile', commits === true && 'commits', overwritten === true && 'overwritten', ...facts)}]`;
}

function printOrigin(origin: Origin, usualFile: string | undefined, usualFunction: string): string {
  const file = origin.file.name === usualFile ? '' : `${JSON.stringify(origin.file.name)}:`;
  return words(
    `at ${file}${origin.line}:${origin.column}`,
    origin.function !== usualFunction && `in @${word(origin.function)}`,
  );
}

function printGlobal(global: Global): string {
  return words(
    `global @${word(global.name)} size ${global.size} align ${global.align}`,
    global.exported && 'exported',
    global.constant && 'constant',
    global.bytes.length > 0 && `bytes "${Buffer.from(global.bytes).toString('hex')}"`,
    global.relocations
      .map(({ offset, symbol, addend }) => `relocation ${offset} @${word(symbol)} ${addend}`)
      .join(' '),
  );
}

function label(block: Block): string {
  return `${word(block.name)}.${block.id}`;
}

function word(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

function words(...parts: (string | false)[]): string {
  return parts.filter((part) => part).join(' ');
}
