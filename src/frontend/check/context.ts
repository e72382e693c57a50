/** The state of checking one file. */

import type { Location, Reporter } from '../reporter.ts';
import { Scopes } from '../scopes.ts';
import type { CheckedFunction, Expr, Label, Stmt, Variable } from './tree.ts';
import { CHAR, pointerTo, type CType, type FunctionType, type IntegerType } from './types.ts';

export type Entity =
  | { kind: 'variable'; variable: Variable }
  /** A local variable-length array, which is reached through a hidden pointer. */
  | { kind: 'array'; object: Expr }
  | { kind: 'typedef'; type: CType }
  | { kind: 'enumerator'; type: IntegerType; value: bigint }
  /** Its declaration had an error, so its uses get none. */
  | { kind: 'invalid' };

interface Tag {
  readonly keyword: string;
  readonly type: CType;
  /** Its body has been reached, though perhaps not yet left. */
  defined: boolean;
}

/**
 * A stretch of code that must be entered at its start: a statement expression, or the scope of a
 * variable-length type. Each lists those around it.
 */
export interface Fence {
  readonly what: string;
  readonly outer?: Fence;
  /** For the scope of a local variable-length array, the address after it. */
  readonly arrayEnd?: Expr;
}

export interface NamedLabel extends Label {
  definedAt?: Location;
  fence?: Fence;
  readonly uses: { at: Location; fence?: Fence }[];
}

export interface OpenSwitch {
  readonly type: IntegerType;
  readonly cases: Map<bigint, Label>;
  readonly fence?: Fence;
  otherwise?: Label;
}

/** Where jumps from the current statement go. */
export interface Jumps {
  readonly break?: Label;
  readonly continue?: Label;
  readonly switch?: OpenSwitch;
}

/** A function's use of the stack of `array-stack.ts`. `base` holds what `top` was on entry. */
export interface ArrayStack {
  readonly user: 'arrays' | 'alloca';
  readonly top: Expr;
  readonly base: Expr;
  readonly save: Stmt;
  readonly restore: Stmt;
}

export interface FunctionContext {
  readonly name: string;
  readonly type: FunctionType;
  readonly labels: Map<string, NamedLabel>;
  jumps: Jumps;
  fence?: Fence;
  statementExpressions: number;
  arrayStack?: ArrayStack;
}

export class Context {
  readonly names = new Scopes<Entity>();
  readonly tags = new Scopes<Tag>();
  /** Names with linkage, which a declaration in any scope can reach. */
  readonly linked = new Map<string, Variable>();
  readonly statics: Variable[] = [];
  readonly strings = new Map<string, Variable>();
  readonly functions: CheckedFunction[] = [];
  function?: FunctionContext;
  /** True in the initialiser of a static object. */
  staticInitializer = false;
  /** Assignments of array lengths, which the construct that holds the type must evaluate. */
  lengths: Expr[] = [];

  constructor(readonly reporter: Reporter) {
    this.names.set('__builtin_va_list', { kind: 'typedef', type: pointerTo(CHAR) });
  }

  inScope<T>(action: () => T): T {
    const fence = this.function?.fence;
    this.names.enter();
    this.tags.enter();
    try {
      return action();
    } finally {
      this.names.leave();
      this.tags.leave();
      if (this.function) this.function.fence = fence;
    }
  }

  /** Runs `action`, and returns with its result the lengths that its types need. */
  withLengths<T>(action: () => T): [T, Expr[]] {
    const outer = this.lengths;
    const lengths: Expr[] = (this.lengths = []);
    try {
      return [action(), lengths];
    } finally {
      this.lengths = outer;
    }
  }

  /** A static object with no linkage, under a symbol that programs may not use. */
  newStatic(name: string, type: CType, at: Location): Variable {
    const symbol = `__${name}_${this.statics.length}`;
    const variable: Variable = { name, type, at, symbol, defined: 'yes' };
    this.statics.push(variable);
    return variable;
  }
}
