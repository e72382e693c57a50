/**
 * Whether two accesses can touch the same byte. Answers rest on objects, `Disjoint` facts and
 * constant offsets, never on types.
 */

import type { Block, Disjoint, IrFunction, MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { sizeOf } from '../../src/ir/types.ts';
import {
  addressOf,
  instructionsOf,
  intValue,
  isInstruction,
  isStore,
  isVectorInstruction,
  sameValue,
  valueKey,
} from '../../src/ir/values.ts';
import type { PassContext } from '../pass.ts';
import { components, controlFlowGraph } from './graph.ts';
import type { Loop } from './loops.ts';
import { oncePerRun } from './once.ts';
import {
  escapeFacts,
  provenanceOf,
  type Base,
  type EscapeFacts,
  type Provenance,
} from './provenance.ts';

export { escapeFacts, type Base, type EscapeFacts };

/** An address as `root + offset`. */
interface SplitAddress {
  readonly root: Value;
  readonly offset: number;
}

export function splitAddress(root: Value): SplitAddress {
  let offset = 0;
  while (root.op === 'add' && intValue(root.args[1]) !== undefined) {
    offset = (offset + intValue(root.args[1])!) | 0;
    root = root.args[0];
  }
  return { root, offset };
}

export class AliasAnalysis {
  private readonly provenance: Provenance;
  private readonly scopes = new Map<number, Block>();
  private cyclic?: ReadonlySet<Block>;

  constructor(
    private readonly facts: EscapeFacts,
    private readonly fn: IrFunction,
  ) {
    this.provenance = provenanceOf(fn);
    for (const instruction of instructionsOf(fn)) {
      if (instruction.op === 'scope') this.scopes.set(instruction.scope, instruction.block);
    }
  }

  /** The global, slot or pointer parameter that an address is derived from, if that is known. */
  baseOf(address: Value): Base | undefined {
    return this.provenance.baseOf(address);
  }

  /**
   * True only if `a` and `b` never touch the same byte, in any two iterations of one execution of
   * `within`, or in one execution of the function if there is no `within`.
   */
  distinctObjects(a: MemoryInstruction, b: MemoryInstruction, within?: Loop): boolean {
    return this.distinct(a, b, (scope) => this.spans(scope, within));
  }

  /** The facts of an access that hold for a whole execution of the loop, and so just outside it. */
  factsWithin({ access }: MemoryInstruction, loop: Loop): Disjoint[] {
    return access.disjoint.filter(({ scope }) => this.spans(scope, loop));
  }

  /** As `distinctObjects`, negated, but it also compares constant offsets from one fixed address. */
  mayAlias(a: MemoryInstruction, b: MemoryInstruction, within?: Loop): boolean {
    if (this.distinctObjects(a, b, within)) return false;
    const root = rootIfApart(a, b);
    return !root || (isInstruction(root) && this.repeats(root.block, within));
  }

  /**
   * As `mayAlias`, for one execution of each that see the same value of any address they share
   * and the same execution of their scopes, as when no back edge is taken between them.
   */
  mayAliasInIteration(a: MemoryInstruction, b: MemoryInstruction): boolean {
    return !rootIfApart(a, b) && !this.distinct(a, b, (scope) => this.scopes.has(scope));
  }

  /** Whether a callee can change what `access` touches, or read what it writes. */
  visibleToCalls(access: MemoryInstruction): boolean {
    const base = this.baseOf(addressOf(access));
    return !this.isConstant(base) && !(base?.op === 'slot' && this.isPrivate(base));
  }

  /** The bytes in a global or a slot. */
  sizeOf(object: Value): number | undefined {
    if (object.op === 'slot') return object.size;
    return object.op === 'symbol' ? this.facts.sizes.get(object.name) : undefined;
  }

  /** Whether a scalar access lies inside a known object and is aligned, so that it cannot trap. */
  isDereferenceable(access: MemoryInstruction): boolean {
    const { root, offset } = splitAddress(addressOf(access));
    const size = sizeOf(access.access.type);
    return offset >= 0 && offset % size === 0 && offset + size <= (this.sizeOf(root) ?? 0);
  }

  /** Whether only addresses traced to `base` can reach it. */
  isPrivate(base: Base | undefined): boolean {
    if (!base || base.op === 'parameter' || this.provenance.escaped.has(valueKey(base)))
      return false;
    return base.op === 'slot' || this.facts.unescaped.has(base.name);
  }

  private isConstant(base: Base | undefined): boolean {
    return base?.op === 'symbol' && this.facts.constant.has(base.name);
  }

  private distinct(
    a: MemoryInstruction,
    b: MemoryInstruction,
    holds: (scope: number) => boolean,
  ): boolean {
    const first = this.baseOf(addressOf(a));
    const second = this.baseOf(addressOf(b));
    if (!first || !second || !sameValue(first, second)) {
      if (isObject(first) && isObject(second)) return true;
      if (this.isPrivate(first) || this.isPrivate(second)) return true;
    }
    if (!isStore(a) && !isStore(b)) return false;
    if ((!isStore(a) && this.isConstant(first)) || (!isStore(b) && this.isConstant(second)))
      return true;
    return a.access.disjoint.some(
      ({ scope, group }) =>
        b.access.disjoint.some((other) => other.scope === scope && other.group !== group) &&
        holds(scope),
    );
  }

  private spans(scope: number, within: Loop | undefined): boolean {
    const block = this.scopes.get(scope);
    return block !== undefined && !this.repeats(block, within);
  }

  private repeats(block: Block, within: Loop | undefined): boolean {
    if (within) return within.blocks.has(block);
    this.cyclic ??= new Set(
      components(controlFlowGraph(this.fn)).flatMap(({ nodes, cyclic }) => (cyclic ? nodes : [])),
    );
    return this.cyclic.has(block);
  }
}

function isObject(base: Base | undefined): boolean {
  return base !== undefined && base.op !== 'parameter';
}

/** The common root of two scalar accesses whose offsets from it keep them apart. */
function rootIfApart(a: MemoryInstruction, b: MemoryInstruction): Value | undefined {
  if (isVectorInstruction(a) || isVectorInstruction(b)) return undefined;
  const first = splitAddress(addressOf(a));
  const second = splitAddress(addressOf(b));
  const distance = (second.offset - first.offset) | 0;
  const apart = distance >= sizeOf(a.access.type) || -distance >= sizeOf(b.access.type);
  return apart && sameValue(first.root, second.root) ? first.root : undefined;
}

export const moduleFacts = oncePerRun(escapeFacts);

export function aliasAnalysis(fn: IrFunction, context: PassContext): AliasAnalysis {
  return new AliasAnalysis(moduleFacts(context), fn);
}
