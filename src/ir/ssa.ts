/** Repairs SSA form for one variable that has gained definitions, looking only where it is live. */

import { Builder } from './builder.ts';
import { resolve, type Predecessors } from './edit.ts';
import type { Block, Instruction, IrFunction, Phi, Value } from './ir.ts';
import { isInstruction, sameValue } from './values.ts';

/** Operand `index` of `user`. */
export interface Use {
  readonly user: Instruction;
  readonly index: number;
}

export function usesOf(value: Value, users: readonly Instruction[]): Use[] {
  return users.flatMap((user) =>
    user.args.flatMap((arg, index) => (arg === value ? [{ user, index }] : [])),
  );
}

/** Where the operand is read: a phi reads at the end of a predecessor. */
export function blockOfUse({ user, index }: Use): Block {
  return user.op === 'phi' ? user.from[index] : user.block;
}

/** The one value that a phi can take, if there is only one. */
export function soleInput(phi: Phi): Value | undefined {
  const first = phi.args.find((arg) => arg !== phi);
  return first && phi.args.every((arg) => arg === phi || sameValue(arg, first)) ? first : undefined;
}

/**
 * Points each use at the definition that reaches it, adding phis as needed. `definitions` gives the
 * value at the end of a block, and one lies on every path to a use. A use that is not in a phi reads
 * the value on entry to its block. A block in `forced` that the value passes through gets a phi.
 */
export function rewriteUses(
  fn: IrFunction,
  before: Predecessors,
  definitions: ReadonlyMap<Block, Value>,
  uses: readonly Use[],
  forced: ReadonlySet<Block> = new Set(),
): void {
  const [sample] = definitions.values();
  const name = isInstruction(sample) ? sample.name : undefined;
  const onEntry = new Map<Block, Value>();
  const phis: Phi[] = [];

  const atEnd = (block: Block): Value => definitions.get(block) ?? atEntry(block);
  function atEntry(block: Block): Value {
    const passed: Block[] = [];
    let value = onEntry.get(block);
    while (!value) {
      passed.push(block);
      const sources = before.get(block)!;
      if (sources.length === 1 && !forced.has(block)) {
        block = sources[0];
        value = definitions.get(block) ?? onEntry.get(block);
      } else {
        const phi = new Builder(fn, block, block.instructions[0].origin).phi(sample.type);
        phis.push(Object.assign(phi, { from: [...sources], name }));
        value = phi;
      }
    }
    for (const each of passed) onEntry.set(each, value);
    return value;
  }

  const found = uses.map((use) => (use.user.op === 'phi' ? atEnd : atEntry)(blockOfUse(use)));
  for (const phi of phis) phi.args = phi.from.map(atEnd);
  const needless = removeNeedlessPhis(phis.reverse(), forced);
  uses.forEach(({ user, index }, k) => (user.args[index] = resolve(needless, found[k])));
}

function removeNeedlessPhis(phis: readonly Phi[], forced: ReadonlySet<Block>): Map<Value, Value> {
  const needless = new Map<Value, Value>();
  for (let known = -1; known !== needless.size;) {
    known = needless.size;
    for (const phi of phis) {
      if (needless.has(phi)) continue;
      phi.args = phi.args.map((arg) => resolve(needless, arg));
      const input = forced.has(phi.block) ? undefined : soleInput(phi);
      if (!input) continue;
      needless.set(phi, input);
      phi.block.instructions.splice(phi.block.instructions.indexOf(phi), 1);
    }
  }
  return needless;
}
