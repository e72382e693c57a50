/** GNU attributes. One that changes a program's meaning is either carried out or refused. */

import { LIMITS } from '../limits.ts';
import type * as Ast from '../parse/ast.ts';
import { fail, type Location } from '../reporter.ts';
import type { Context } from './context.ts';
import { checkInteger } from './expressions.ts';

export interface Attributes {
  align?: number;
  packed?: boolean;
  weak?: boolean;
  inline?: 'always' | 'never';
}

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const REFUSED = words(`
  alias cleanup constructor copy destructor ext_vector_type ifunc interrupt mode ms_struct naked
  returns_twice scalar_storage_order transparent_union vector_size weakref`);

const HINTS = words(`
  access alloc_align alloc_size artificial assume_aligned cold common deprecated error
  externally_visible fallthrough flatten format format_arg gcc_struct gnu_inline hot leaf malloc
  may_alias no_instrument_function no_sanitize noclone nocommon nonnull nonstring noreturn nothrow
  optimize pure returns_nonnull section sentinel target unused used visibility warn_unused_result
  warning`);

const LARGEST_NATURAL_ALIGNMENT = 8;

export function checkAlignment(value: bigint, at: Location): number {
  if (value <= 0n || value & (value - 1n) || value > LIMITS.alignment) {
    fail(`an alignment must be a power of two, at most ${LIMITS.alignment}`, at);
  }
  return Number(value);
}

/** Returns `inherited` with the attributes of `list` added. */
export function readAttributes(
  context: Context,
  list: readonly Ast.Attribute[],
  inherited: Attributes = {},
): Attributes {
  const result = { ...inherited };
  for (const { name: at, args } of list) {
    const name = at.text.replace(/^__(.+)__$/, '$1');
    if (name === 'aligned') {
      const align = args.length
        ? checkAlignment(checkInteger(context, args[0], 'an alignment'), at)
        : LARGEST_NATURAL_ALIGNMENT;
      result.align = Math.max(result.align ?? 1, align);
    } else if (name === 'packed' || name === 'weak') result[name] = true;
    else if (name === 'noinline' || name === 'noipa') result.inline = 'never';
    else if (name === 'always_inline') result.inline = 'always';
    else if (REFUSED.has(name)) fail(`attribute '${name}' is not supported`, at);
    else if (!HINTS.has(name)) context.reporter.warn(`unknown attribute '${name}' is ignored`, at);
  }
  return result;
}
