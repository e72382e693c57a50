/** Flattens an initialiser, with its designators and omitted braces, into a list of stores. */

import { LIMITS } from '../limits.ts';
import type * as Ast from '../parse/ast.ts';
import { fail, type Location } from '../reporter.ts';
import type { Context } from './context.ts';
import { convertImplicitly } from './convert.ts';
import { requireFits } from './declarators.ts';
import { checkInteger, checkValue } from './expressions.ts';
import { checkString, stringUnits } from './primaries.ts';
import { findMember } from './records.ts';
import type { Expr, InitialStore } from './tree.ts';
import * as C from './types.ts';

interface Part {
  readonly type: C.CType;
  readonly bitOffset: number;
}

/** An array, struct or union being filled, and the position of its next part. */
interface Cursor extends Part {
  next: number;
}

/** Returns the type as well, since an initialiser may give an array its length. */
export function checkInitializer(
  context: Context,
  type: C.CType,
  node: Ast.Initializer,
): { type: C.CType; stores: InitialStore[] } {
  const flattener = new Flattener(context);
  const length = flattener.fill({ type, bitOffset: 0 }, node);
  const open = type.kind === 'array' && type.length === undefined;
  const completed = open ? requireFits({ ...type, alias: undefined, length }, node.at) : type;
  return { type: completed, stores: flattener.stores };
}

function isAggregate({ kind }: C.CType): boolean {
  return kind === 'array' || kind === 'record';
}

function isUnion(type: C.CType): type is C.RecordType {
  return type.kind === 'record' && type.definition.keyword === 'union';
}

function isStringFor(type: C.CType, node: Ast.Initializer): node is Ast.ExpressionOf<'string'> {
  return node.kind === 'string' && type.kind === 'array' && type.element.kind === 'integer';
}

function partCount(type: C.CType): number {
  if (type.kind === 'array') return typeof type.length === 'number' ? type.length : Infinity;
  return type.kind === 'record' ? type.definition.layout!.members.length : 1;
}

class Flattener {
  readonly stores: InitialStore[] = [];
  /** The end of everything stored so far. Only a part that starts before it can need clearing. */
  private reached = 0;
  private readonly chosenMembers = new Map<C.RecordDefinition, Map<number, number>>();

  constructor(private readonly context: Context) {}

  /** Initialises the whole of `part`. For an array, returns how many elements were reached. */
  fill(part: Part, node: Ast.Initializer): number {
    const { type } = part;
    if (isAggregate(type)) this.clear(part);
    if (node.kind === 'list') {
      const only = node.items.length === 1 ? node.items[0] : undefined;
      if (only?.designators.length === 0 && isStringFor(type, only.value)) {
        return this.fillString(part, only.value);
      }
      return this.fillList(part, node);
    }
    if (isStringFor(type, node)) return this.fillString(part, node);
    if (type.kind === 'array') fail("an array's initialiser needs braces", node.at);
    this.store(part, checkValue(this.context, node));
    return 1;
  }

  private clear(part: Part): void {
    if (part.bitOffset < this.reached) this.stores.push(part);
  }

  private store({ type, bitOffset }: Part, value: Expr): void {
    if (type.kind !== 'array')
      value = convertImplicitly(this.context, value, type, 'an initialiser');
    this.stores.push({ type, bitOffset, value });
    const end = bitOffset + C.bitsOf(type);
    this.reached = Math.max(this.reached, end);
  }

  private fillString({ type, bitOffset }: Part, node: Ast.ExpressionOf<'string'>): number {
    const { element } = type as C.ArrayType;
    const text = stringUnits(node.pieces);
    if (C.sizeOf(element) !== text.type.size) {
      fail(`cannot initialise ${C.quoteType(type)} with this string`, node.at);
    }
    if (text.units.length > partCount(type)) {
      this.context.reporter.warn('the string is too long for its array', node.at);
    }
    const length = Math.min(text.units.length + 1, partCount(type));
    const filled: Part = { type: { kind: 'array', element, length }, bitOffset };
    this.store(filled, checkString(this.context, text, node.at));
    return length;
  }

  private fillList(whole: Part, list: Ast.InitializerList): number {
    const root: Cursor = { ...whole, next: 0 };
    const path = [root];
    let length = 0;
    for (const { designators, value } of list.items) {
      if (designators.length > 0) this.designate(path, designators);
      while (path.length > 1 && path.at(-1)!.next >= partCount(path.at(-1)!.type)) {
        path.pop();
        advance(path.at(-1)!);
      }
      if (root.next >= partCount(root.type)) {
        this.context.reporter.warn(`too many initialisers for ${C.quoteType(root.type)}`, value.at);
        continue;
      }
      length = Math.max(length, root.next + 1);
      this.fillNext(path, value);
      advance(path.at(-1)!);
    }
    return length;
  }

  /** Where braces are left out, goes down to the first part that the value can initialise. */
  private fillNext(path: Cursor[], node: Ast.Initializer): void {
    let value: Expr | undefined;
    for (;;) {
      const part = this.enter(path.at(-1)!, node.at);
      const isString = node.kind === 'string';
      if (node.kind === 'list' || isStringFor(part.type, node)) return void this.fill(part, node);
      if (!isString || !isAggregate(part.type)) {
        value ??= checkValue(this.context, node);
        if (!isAggregate(part.type) || C.compatible(part.type, value.type)) {
          return this.store(part, value);
        }
      }
      if (partCount(part.type) === 0) fail('an empty member needs braces of its own', node.at);
      path.push({ ...part, next: 0 });
    }
  }

  /** The part at the cursor. A scalar in braces is its own only part. */
  private enter(cursor: Cursor, at: Location): Part {
    const { type, bitOffset, next } = cursor;
    if (type.kind === 'array') {
      return { type: type.element, bitOffset: bitOffset + 8 * next * C.sizeOf(type.element) };
    }
    if (type.kind !== 'record') return { type, bitOffset };
    if (isUnion(type)) {
      const chosen = this.chosenMembers.get(type.definition) ?? new Map<number, number>();
      if ((chosen.get(bitOffset) ?? next) !== next) this.clear({ type, bitOffset });
      this.chosenMembers.set(type.definition, chosen.set(bitOffset, next));
    }
    const member = type.definition.layout!.members[next];
    if (!C.isComplete(member.type)) {
      fail('initialising a flexible array member is not supported', at);
    }
    return { type: member.type, bitOffset: bitOffset + member.bitOffset };
  }

  private designate(path: Cursor[], designators: readonly Ast.Designator[]): void {
    path.length = 1;
    const descend = (at: Location): void => {
      path.push({ ...this.enter(path.at(-1)!, at), next: 0 });
    };
    designators.forEach((designator, k) => {
      const { at } = designator;
      if (k > 0) descend(at);
      const cursor = path.at(-1)!;
      if (designator.kind === 'field') {
        findMember(cursor.type, at).forEach(({ position }, level) => {
          if (level > 0) descend(at);
          path.at(-1)!.next = position;
        });
        return;
      }
      if (cursor.type.kind !== 'array') fail(`${C.quoteType(cursor.type)} is not an array`, at);
      const index = Number(checkInteger(this.context, designator.index, 'a designator'));
      if (index < 0 || index >= Math.min(partCount(cursor.type), LIMITS.objectBytes)) {
        fail(`index ${index} is outside the array`, designator.index.at);
      }
      cursor.next = index;
    });
  }
}

function advance(cursor: Cursor): void {
  cursor.next = isUnion(cursor.type) ? Infinity : cursor.next + 1;
}
