/**
 * Records `restrict` as `Disjoint` facts on the accesses, so that it survives inlining. Each restrict
 * parameter is a group, and group 0 holds the accesses that are provably based on none of them.
 */

import { Builder } from '../../src/ir/builder.ts';
import { usersOf } from '../../src/ir/edit.ts';
import type { Instruction, IrFunction, Parameter, Value } from '../../src/ir/ir.ts';
import { OPERATIONS } from '../../src/ir/operations.ts';
import {
  addressOf,
  instructionsOf,
  isArithmetic,
  isMemoryInstruction,
} from '../../src/ir/values.ts';
import { Provenance } from '../analysis/provenance.ts';

export function tagRestrict(fn: IrFunction): void {
  const restricted = fn.parameters.filter(({ restrict }) => restrict);
  if (restricted.length === 0) return;
  const users = usersOf(fn);
  const spreads = restricted.map((parameter) => spreadOf(parameter, users));
  const provenance = new Provenance(fn);

  function groupOf(address: Value): number | undefined {
    const base = provenance.baseOf(address);
    const sources = restricted.filter((_, k) => spreads[k].derived.has(address));
    if (sources.length > 0)
      return sources.length === 1 && sources[0] === base
        ? 1 + restricted.indexOf(sources[0])
        : undefined;
    // A pointer that comes from memory or a call could be a restrict pointer that leaked.
    return base || !spreads.some(({ leaks }) => leaks) ? 0 : undefined;
  }

  const scope = fn.nextId++;
  Builder.before(fn, fn.blocks[0].instructions[0]).emit({
    op: 'scope',
    type: 'void',
    args: [],
    scope,
  });
  for (const instruction of instructionsOf(fn).filter(isMemoryInstruction)) {
    const { access } = instruction;
    const group = groupOf(addressOf(instruction));
    if (group !== undefined)
      instruction.access = { ...access, disjoint: [...access.disjoint, { scope, group }] };
  }
}

/** The values computed from a pointer, and whether any of them is stored or passed on. */
function spreadOf(
  parameter: Parameter,
  users: ReadonlyMap<Value, Instruction[]>,
): { derived: Set<Value>; leaks: boolean } {
  const derived = new Set<Value>([parameter]);
  let leaks = false;
  for (const value of derived) {
    for (const user of users.get(value) ?? []) {
      if (user.op === 'phi' || user.op === 'copy') derived.add(user);
      else if (isArithmetic(user)) {
        if (OPERATIONS[user.op].shape !== 'compare') derived.add(user);
      } else if (user.op === 'store') leaks ||= user.args[1] === value;
      else leaks ||= !['load', 'branch', 'return'].includes(user.op);
    }
  }
  return { derived, leaks };
}
