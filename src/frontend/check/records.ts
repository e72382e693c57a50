/** Structs and unions: their tags, their members, and finding a member by name. */

import { spellingHint } from '../hints.ts';
import { LIMITS } from '../limits.ts';
import type * as Ast from '../parse/ast.ts';
import type { Token } from '../preprocess/lexer.ts';
import { fail, type Location } from '../reporter.ts';
import { readAttributes } from './attributes.ts';
import type { Context } from './context.ts';
import { checkStaticAssert } from './declarations.ts';
import { resolveDeclarator } from './declarators.ts';
import { checkInteger } from './expressions.ts';
import { layOut, type Field } from './layout.ts';
import { resolveSpecifiers } from './specifiers.ts';
import * as C from './types.ts';

type LocatedField = Field & { readonly at: Location };

export function resolveRecord(
  context: Context,
  node: Ast.RecordSpecifier,
  alone: boolean,
): C.CType {
  const { at, tag: name, members } = node;
  const keyword = at.text;
  const { tags } = context;
  let tag = name && (members || alone ? tags.getInnermost(name.text) : tags.get(name.text));
  if (tag && tag.keyword !== keyword) {
    fail(`'${name!.text}' was declared with '${tag.keyword}', not '${keyword}'`, name!);
  }
  if (!tag) {
    const type: C.CType = { kind: 'record', definition: { keyword, tag: name?.text } };
    tag = { keyword, type, defined: false };
    if (name) tags.set(name.text, tag);
  }
  if (!members) return tag.type;
  if (tag.defined) fail(`'${keyword} ${name!.text}' is defined twice`, name!);
  tag.defined = true;
  const fields = members.flatMap(
    (member) => context.reporter.attempt(() => resolveFields(context, member)) ?? [],
  );
  (tag.type as C.RecordType).definition.layout = defineLayout(context, node, fields);
  return tag.type;
}

function defineLayout(
  context: Context,
  node: Ast.RecordSpecifier,
  fields: LocatedField[],
): C.Layout {
  const union = node.at.text === 'union';
  const attributes = readAttributes(context, node.attributes);
  const placed = layOut(fields, { ...attributes, union, pack: node.pack });
  if (placed.size > LIMITS.objectBytes) fail(`the ${node.at.text} is too large`, node.at);
  fields.forEach(({ type, at }, k) => {
    if (C.isComplete(type) || (k === fields.length - 1 && !union)) return;
    context.reporter.error('an array without a length must be the last member of a struct', at);
  });
  const index = new Map<string, number>();
  let depth = 0;
  placed.members.forEach(({ name, type }, k) => {
    depth = Math.max(depth, C.typeDepth(type) + 1);
    for (const visible of name ? [name] : layoutOf(type, node.at).index.keys()) {
      if (index.has(visible)) {
        const { at } = fields.findLast((field) => field.name === name)!;
        context.reporter.error(`member '${visible}' is declared twice`, at);
      }
      index.set(visible, k);
    }
  });
  if (depth > LIMITS.nesting) {
    context.reporter.fatal(`the type is nested more than ${LIMITS.nesting} deep`, node.at);
  }
  return { ...placed, index, depth };
}

function resolveFields(context: Context, node: Ast.Declaration | Ast.StaticAssert): LocatedField[] {
  if (node.kind === 'staticAssert') {
    checkStaticAssert(context, node);
    return [];
  }
  const base = resolveSpecifiers(context, node.specifiers, node.at);
  if (base.storage) fail(`a member cannot be '${base.storage}'`, node.at);
  if (node.declarators.length === 0) {
    const anonymous = node.specifiers.some((one) => one.kind === 'record' && !one.tag);
    return anonymous ? [{ type: base.type, attributes: base.attributes, at: node.at }] : [];
  }
  return node.declarators.map(({ declarator, width }) => {
    const { at } = declarator;
    const name = declarator.name?.text;
    const { attributes, ...declared } = resolveDeclarator(context, base, declarator);
    let { type } = declared;
    if (C.isVariablyModified(type)) fail('a member cannot have a variable length', at);
    if (!C.isComplete(type) && type.kind !== 'array') {
      fail(`a member cannot have ${C.quoteType(type)}, an incomplete type`, at);
    }
    if (width) {
      if (type.kind !== 'integer') fail('a bit-field must have an integer type', at);
      const bits = Number(checkInteger(context, width, 'the width of a bit-field'));
      const [least, most] = [name ? 1 : 0, C.isBool(type) ? 1 : 8 * type.size];
      if (bits < least || bits > most) {
        fail(`the width of this bit-field must be from ${least} to ${most}`, width.at);
      }
      type = { ...type, bits };
    }
    return { name, type, attributes, at };
  });
}

function layoutOf(type: C.CType, at: Location): C.Layout {
  if (type.kind !== 'record') fail(`${C.quoteType(type)} is not a struct or a union`, at);
  return type.definition.layout ?? fail(`${C.quoteType(type)} is an incomplete type`, at);
}

/** The way to a member, through any anonymous structs and unions that hold it. */
export function findMember(type: C.CType, name: Token): { member: C.Member; position: number }[] {
  const { index, members } = layoutOf(type, name);
  const position = index.get(name.text);
  if (position === undefined) {
    const hint = spellingHint(name.text, index.keys());
    fail(`${C.quoteType(type)} has no member '${name.text}'${hint}`, name);
  }
  const member = members[position];
  return [{ member, position }, ...(member.name ? [] : findMember(member.type, name))];
}
