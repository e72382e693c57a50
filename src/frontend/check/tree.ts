/**
 * The checked program. Every expression has a type, every conversion is explicit, pointer
 * arithmetic is in bytes, and constants are folded, so lowering has nothing left to refuse.
 */

import type { IrFunction, Relocation } from '../../ir/ir.ts';
import type { Operation } from '../../ir/operations.ts';
import type { BinaryOperator } from '../operators.ts';
import type { Location } from '../reporter.ts';
import type { CType, FunctionType, Member } from './types.ts';

export interface StaticData {
  readonly bytes: Uint8Array;
  readonly relocations: Relocation[];
}

/** An object or a function. */
export interface Variable {
  readonly name: string;
  type: CType;
  at: Location;
  /** Its name in the IR, unless it lives in a stack frame. */
  readonly symbol?: string;
  exported?: boolean;
  defined?: 'tentative' | 'yes';
  /** What the linker does when another file defines it too. */
  yields?: 'inline' | 'weak';
  inline?: IrFunction['inline'];
  align?: number;
  data?: StaticData;
  /** The value of a `const` number, which then counts as a constant. */
  constant?: Constant;
  firstUse?: Location;
  /** True for a compound literal. */
  literal?: boolean;
  /** True for a string literal, which is read-only although its type is not `const`. */
  string?: boolean;
}

interface Typed {
  readonly type: CType;
  readonly at: Location;
}

/** An `integer` may have pointer type. */
export type Constant = Typed &
  ({ kind: 'integer'; value: bigint } | { kind: 'float'; value: number });

/** Stands for a value that the enclosing `update` has already computed. */
export type Placeholder = Typed & { kind: 'placeholder' };

export type Expr =
  | Constant
  | Placeholder
  | (Typed &
      (
        | { kind: 'variable'; variable: Variable }
        | { kind: 'deref'; pointer: Expr }
        | { kind: 'member'; base: Expr; member: Member }
        /** A compound literal in a function, initialised each time that it is evaluated. */
        | { kind: 'literal'; variable: Variable; stores: InitialStore[] }
        | { kind: 'address'; operand: Expr }
        | { kind: 'cast'; operand: Expr }
        /** The operands have the same IR type, but for the count of a shift. */
        | { kind: 'binary'; operator: BinaryOperator; left: Expr; right: Expr }
        | { kind: 'operation'; operation: Operation; operand: Expr }
        | { kind: 'not'; operand: Expr }
        | { kind: 'logical'; operator: '&&' | '||'; operands: Expr[] }
        | { kind: 'conditional'; condition: Expr; whenTrue: Expr; whenFalse: Expr }
        | { kind: 'sequence'; effects: Expr[]; result: Expr }
        | { kind: 'assign'; target: Expr; value: Expr }
        /** Stores `value`, in which `old` is the target's value and `given` that of `operand`. */
        | {
            kind: 'update';
            target: Expr;
            operand: Expr;
            old: Placeholder;
            given: Expr;
            value: Expr;
            postfix: boolean;
          }
        | { kind: 'call'; callee: Expr; signature: FunctionType; args: Expr[] }
        | { kind: 'hostcall'; service: string; args: Expr[] }
        | { kind: 'statements'; body: Stmt[]; result?: Expr }
        /** The address of the function's variable arguments. */
        | { kind: 'extraArguments' }
        | { kind: 'vaArg'; list: Expr }
        | { kind: 'trap' }
      ));

export type ExprOf<K> = Extract<Expr, { kind: K }>;

/** One step of an initialiser; with no value it zeroes. Later steps override earlier ones. */
export interface InitialStore {
  readonly bitOffset: number;
  readonly type: CType;
  readonly value?: Expr;
}

/** A place to jump to. Its identity is what matters. */
export interface Label {
  readonly name: string;
}

export type Stmt = { readonly at: Location } & (
  | { kind: 'expression'; value: Expr }
  | { kind: 'initialize'; variable: Variable; stores: InitialStore[] }
  | { kind: 'if'; arms: { condition: Expr; body: Stmt[] }[]; otherwise: Stmt[] }
  | {
      kind: 'loop';
      /** `once` is for a condition that holds statements, and so cannot be lowered twice. */
      test: 'before' | 'after' | 'once';
      condition?: Expr;
      step?: Expr;
      body: Stmt[];
      next: Label;
      exit: Label;
    }
  | { kind: 'switch'; value: Expr; cases: Map<bigint, Label>; otherwise: Label }
  | { kind: 'label' | 'goto'; label: Label }
  | { kind: 'return'; value?: Expr }
);

export type StmtOf<K> = Extract<Stmt, { kind: K }>;

export interface CheckedFunction {
  readonly variable: Variable;
  readonly type: FunctionType;
  /** `passed` differs from the variable's type in an old-style definition. */
  readonly parameters: { variable: Variable; passed: CType }[];
  readonly body: Stmt[];
  /** Runs at every return, once the result is known. */
  readonly epilogue: Stmt[];
  readonly end: Location;
}

export interface CheckedFile {
  readonly functions: CheckedFunction[];
  /** Everything with a symbol, defined or not. */
  readonly statics: Variable[];
}
