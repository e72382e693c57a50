/** Enumerations. As in gcc, one is unsigned unless it has a negative value. */

import type * as Ast from '../parse/ast.ts';
import { fail } from '../reporter.ts';
import { readAttributes } from './attributes.ts';
import type { Context } from './context.ts';
import { checkInteger } from './expressions.ts';
import { wrap } from './fold.ts';
import { declareName } from './names.ts';
import * as C from './types.ts';

const NARROW = [C.UNSIGNED_CHAR, C.SIGNED_CHAR, C.UNSIGNED_SHORT, C.SHORT];
const WIDE = [C.UNSIGNED, C.INT, C.UNSIGNED_LONG_LONG, C.LONG_LONG];

export function resolveEnum(context: Context, node: Ast.EnumSpecifier): C.CType {
  const { tag, enumerators } = node;
  if (!enumerators) {
    const known = context.tags.get(tag!.text);
    if (known?.keyword === 'enum') return known.type;
    fail(`'enum ${tag!.text}' is used before its definition`, tag!);
  }
  if (tag && context.tags.getInnermost(tag.text)) fail(`'${tag.text}' is defined twice`, tag);
  let candidates = readAttributes(context, node.attributes).packed ? [...NARROW, ...WIDE] : WIDE;
  let value = -1n;
  const large: [string, bigint][] = [];
  for (const { name, value: given } of enumerators) {
    const stated =
      given && context.reporter.attempt(() => checkInteger(context, given, 'an enumerator'));
    value = stated ?? value + 1n;
    const holds = (type: C.IntegerType): boolean => wrap(value, type) === value;
    candidates = candidates.filter(holds);
    if (candidates.length === 0) fail('the values of the enumeration do not fit in 64 bits', name);
    if (!holds(C.INT)) large.push([name.text, value]);
    declareName(context, name, {
      kind: 'enumerator',
      value,
      type: holds(C.INT) ? C.INT : candidates[0],
    });
  }
  const type = { ...candidates[0], alias: tag && `enum ${tag.text}` };
  for (const [name, value] of large) context.names.set(name, { kind: 'enumerator', value, type });
  if (tag) context.tags.set(tag.text, { keyword: 'enum', type, defined: true });
  return type;
}
