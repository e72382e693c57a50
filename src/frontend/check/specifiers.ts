/** Turns the words before a declarator into a type and a storage class. */

import type * as Ast from '../parse/ast.ts';
import { abandon, fail, type Location } from '../reporter.ts';
import { checkAlignment, readAttributes, type Attributes } from './attributes.ts';
import type { Context } from './context.ts';
import { resolveTypeName } from './declarators.ts';
import { resolveEnum } from './enums.ts';
import { checkExpression, checkInteger } from './expressions.ts';
import { resolveRecord } from './records.ts';
import * as C from './types.ts';

export interface Specifiers {
  readonly type: C.CType;
  readonly storage?: string;
  readonly inline: boolean;
  readonly attributes: Attributes;
}

const SPELLINGS: [C.CType, string][] = [
  [C.VOID, 'void'],
  [C.BOOL, '_Bool'],
  [C.CHAR, 'char'],
  [C.SIGNED_CHAR, 'char signed'],
  [C.UNSIGNED_CHAR, 'char unsigned'],
  [C.SHORT, 'short, int short, short signed, int short signed'],
  [C.UNSIGNED_SHORT, 'short unsigned, int short unsigned'],
  [C.INT, ', int, signed, int signed'],
  [C.UNSIGNED, 'unsigned, int unsigned'],
  [C.LONG, 'long, int long, long signed, int long signed'],
  [C.UNSIGNED_LONG, 'long unsigned, int long unsigned'],
  [C.LONG_LONG, 'long long, int long long, long long signed, int long long signed'],
  [C.UNSIGNED_LONG_LONG, 'long long unsigned, int long long unsigned'],
  [C.FLOAT, 'float'],
  [C.DOUBLE, 'double'],
  [C.LONG_DOUBLE, 'double long'],
];
/** By their keywords in sorted order. No keyword at all means `int`. */
const BASIC_TYPES = new Map(
  SPELLINGS.flatMap(([type, spellings]) => spellings.split(', ').map((words) => [words, type])),
);

export function qualifiersOf(words: readonly string[]): C.Qualifiers {
  return Object.fromEntries(words.map((word) => [word, true]));
}

/** `alone` says that no declarator follows, as in `struct node;`. */
export function resolveSpecifiers(
  context: Context,
  list: readonly Ast.Specifier[],
  at: Location,
  alone = false,
): Specifiers {
  const typeWords: string[] = [];
  const qualifiers: string[] = [];
  const named: C.CType[] = [];
  let storage: string | undefined;
  let inline = false;
  let attributes: Attributes = {};
  for (const specifier of list) {
    switch (specifier.kind) {
      case 'keyword': {
        const { word } = specifier;
        if (/^(typedef|extern|static|auto|register)$/.test(word)) {
          if (storage) fail(`'${word}' cannot follow '${storage}'`, specifier.at);
          storage = word;
        } else if (/^(const|volatile|restrict)$/.test(word)) qualifiers.push(word);
        else if (word === 'inline') inline = true;
        else if (word !== '_Noreturn') typeWords.push(word);
        break;
      }
      case 'attributes':
        attributes = readAttributes(context, specifier.attributes, attributes);
        break;
      case 'alignas':
        attributes.align = Math.max(attributes.align ?? 1, alignmentOf(context, specifier.operand));
        break;
      case 'typeof':
        named.push(typeOf(context, specifier.operand));
        break;
      case 'typedefName': {
        const entity = context.names.get(specifier.at.text);
        if (entity?.kind === 'invalid') abandon();
        if (entity?.kind !== 'typedef') fail(`'${specifier.at.text}' is not a type`, specifier.at);
        named.push(entity.type);
        break;
      }
      case 'record':
        named.push(resolveRecord(context, specifier, alone && list.length === 1));
        break;
      case 'enum':
        named.push(resolveEnum(context, specifier));
    }
  }
  if (named.length + Math.min(typeWords.length, 1) > 1) {
    fail("two types in one declaration; is a ';' missing?", at);
  }
  const type =
    named.at(0) ??
    BASIC_TYPES.get(typeWords.toSorted().join(' ')) ??
    fail(`'${typeWords.join(' ')}' is not a type`, at);
  return { type: C.qualify(type, qualifiersOf(qualifiers)), storage, inline, attributes };
}

function typeOf(context: Context, operand: Ast.Expression | Ast.TypeName): C.CType {
  if (operand.kind !== 'typeName') {
    const { type } = checkExpression(context, operand);
    return C.bitFieldWidth(type) ? C.promoted(type) : type;
  }
  const [type, lengths] = resolveTypeName(context, operand);
  for (const length of lengths) context.lengths.push(length);
  return type;
}

function alignmentOf(context: Context, operand: Ast.Expression | Ast.TypeName): number {
  if (operand.kind === 'typeName') return C.alignOf(resolveTypeName(context, operand)[0]);
  return checkAlignment(checkInteger(context, operand, 'an alignment') || 1n, operand.at);
}
