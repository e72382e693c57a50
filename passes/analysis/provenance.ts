/**
 * The object that each address points into, and the objects whose address gets away. The two go
 * together: wherever tracing loses an object, that object escapes, so an address that cannot be
 * traced never points into one that has not.
 */

import type {
  Instruction,
  IrFunction,
  Module,
  Parameter,
  Slot,
  SymbolAddress,
  Value,
} from '../../src/ir/ir.ts';
import { OPERATIONS } from '../../src/ir/operations.ts';
import { oncePerRevision } from '../../src/ir/revision.ts';
import {
  instructionsOf,
  isArithmetic,
  isInstruction,
  isMemoryInstruction,
  isVectorInstruction,
  sameValue,
  valueKey,
} from '../../src/ir/values.ts';
import { reversePostorder } from './graph.ts';

export type Base = SymbolAddress | Slot | Parameter;
/** `none`: an index, or a pointer from memory or a call. `mixed`: made from more than one source. */
type Source = Base | 'none' | 'mixed';

const TRACED: ReadonlySet<string> = new Set(['add', 'sub', 'phi', 'select', 'copy']);

export class Provenance {
  private readonly sources = new Map<Value, Source>();
  /** The value keys of the bases that escape in this function. */
  readonly escaped = new Set<string>();

  constructor(fn: IrFunction) {
    const instructions = instructionsOf({ blocks: reversePostorder(fn) });
    const traced = instructions.filter(isTraced);
    const settled = (arg: Value): Source | undefined => this.settled(arg);
    for (let changed = true; changed;) {
      changed = false;
      for (const instruction of traced) {
        const old = this.sources.get(instruction);
        const source = meet(old, this.derive(instruction, settled));
        if (source === old || !source) continue;
        this.sources.set(instruction, source);
        changed = true;
      }
    }
    for (const instruction of instructions) this.noteEscapes(instruction);
  }

  /** Also answers for arithmetic added since; a new phi is unknown. */
  baseOf(value: Value): Base | undefined {
    const source = this.sourceOf(value);
    return typeof source === 'string' ? undefined : source;
  }

  private sourceOf(value: Value): Source {
    let source = this.settled(value);
    if (source) return source;
    // Cuts the cycle through a new phi.
    this.sources.set(value, 'mixed');
    source = this.derive(value as Instruction, (arg) => this.sourceOf(arg)) ?? 'mixed';
    this.sources.set(value, source);
    return source;
  }

  private settled(value: Value): Source | undefined {
    if (isInstruction(value)) return isTraced(value) ? this.sources.get(value) : 'none';
    return value.op === 'constant' || (value.op === 'parameter' && !value.pointer) ? 'none' : value;
  }

  private derive(
    { op, args }: Instruction,
    sourceOf: (arg: Value) => Source | undefined,
  ): Source | undefined {
    if (op !== 'add' && op !== 'sub') {
      let source: Source | undefined;
      for (let k = op === 'select' ? 1 : 0; k < args.length; k++)
        source = meet(source, sourceOf(args[k]));
      return source;
    }
    const left = sourceOf(args[0]);
    const right = sourceOf(args[1]);
    if (!left || !right) return undefined;
    if (right === 'none') return left;
    return op === 'add' && left === 'none' ? right : 'mixed';
  }

  private noteEscapes(user: Instruction): void {
    if (isArithmetic(user) && OPERATIONS[user.op].shape === 'compare') return;
    if (user.op === 'branch' || user.op === 'prefetch') return;
    if (isTraced(user) && this.baseOf(user)) return;
    const address = isMemoryInstruction(user) ? (isVectorInstruction(user) ? 2 : 0) : -1;
    for (let k = 0; k < user.args.length; k++) {
      const base = k === address ? undefined : this.baseOf(user.args[k]);
      if (base) this.escaped.add(valueKey(base));
    }
  }
}

const summaryOf = oncePerRevision((fn) => ({
  provenance: new Provenance(fn),
  symbols: new Set(symbolsOf(fn)),
}));

export function provenanceOf(fn: IrFunction): Provenance {
  return summaryOf(fn).provenance;
}

function isTraced(instruction: Instruction): boolean {
  return instruction.type === 'i32' && TRACED.has(instruction.op);
}

function meet(a: Source | undefined, b: Source | undefined): Source | undefined {
  if (!a || !b || a === b) return a ?? b;
  return typeof a !== 'string' && typeof b !== 'string' && sameValue(a, b) ? a : 'mixed';
}

/** The names of the functions and globals that `fn` mentions. */
export function symbolsOf(fn: IrFunction): string[] {
  const names: string[] = [];
  for (const { args } of instructionsOf(fn))
    for (const arg of args) if (arg.op === 'symbol') names.push(arg.name);
  return names;
}

/** Whether the module is all the code that runs: it has `main`, and needs no other symbol. */
function isWholeProgram(
  { functions, globals }: Module,
  mentions: readonly ReadonlySet<string>[],
): boolean {
  const defined = new Set([...functions, ...globals].map(({ name }) => name));
  return (
    defined.has('main') &&
    mentions.every((names) => [...names].every((name) => defined.has(name))) &&
    globals.every(({ relocations }) => relocations.every(({ symbol }) => defined.has(symbol)))
  );
}

export interface EscapeFacts {
  /** The globals that only addresses traced to their symbol can reach. */
  readonly unescaped: ReadonlySet<string>;
  readonly constant: ReadonlySet<string>;
  /** The size in bytes of every global. */
  readonly sizes: ReadonlyMap<string, number>;
}

export function escapeFacts(module: Module): EscapeFacts {
  const { functions, globals } = module;
  const summaries = functions.map(summaryOf);
  const whole = isWholeProgram(
    module,
    summaries.map(({ symbols }) => symbols),
  );
  const unescaped = new Set(
    globals.filter(({ exported }) => whole || !exported).map(({ name }) => name),
  );
  for (const { relocations } of globals)
    for (const { symbol } of relocations) unescaped.delete(symbol);
  for (const { provenance } of summaries) {
    for (const key of provenance.escaped) if (key.startsWith('@')) unescaped.delete(key.slice(1));
  }
  return {
    unescaped,
    constant: new Set(globals.filter(({ constant }) => constant).map(({ name }) => name)),
    sizes: new Map(globals.map(({ name, size }) => [name, size])),
  };
}
