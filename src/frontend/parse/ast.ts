/** The syntax tree: what the source says, with no types yet. `at` is the token to blame. */

import type { Token } from '../preprocess/lexer.ts';

export type Expression = { at: Token } & (
  | { kind: 'identifier' }
  | { kind: 'number' }
  | { kind: 'character' }
  | { kind: 'string'; pieces: Token[] }
  /** The operator of these three is `at`. Infix includes assignments, `&&`, `||` and the comma. */
  | { kind: 'prefix'; operand: Expression }
  | { kind: 'postfix'; operand: Expression }
  | { kind: 'infix'; left: Expression; right: Expression }
  | { kind: 'conditional'; condition: Expression; whenTrue?: Expression; whenFalse: Expression }
  | { kind: 'index'; base: Expression; index: Expression }
  | { kind: 'member'; base: Expression; name: Token }
  | { kind: 'call'; callee: Expression; args: Expression[] }
  | { kind: 'cast'; type: TypeName; operand: Expression }
  | { kind: 'compoundLiteral'; type: TypeName; initializer: InitializerList }
  | { kind: 'sizeof' | 'alignof'; operand: Expression | TypeName }
  | { kind: 'statementExpression'; body: Compound }
  | { kind: 'generic'; control: Expression; choices: { type?: TypeName; value: Expression }[] }
  | { kind: 'vaArg'; list: Expression; type: TypeName }
  | { kind: 'offsetof'; type: TypeName; path: Designator[] }
  | { kind: 'typesCompatible'; first: TypeName; second: TypeName }
);

export type ExpressionOf<K> = Extract<Expression, { kind: K }>;

export interface Attribute {
  name: Token;
  args: Expression[];
}

export interface RecordSpecifier {
  kind: 'record';
  at: Token;
  tag?: Token;
  members?: (Declaration | StaticAssert)[];
  attributes: Attribute[];
  pack?: number;
}

export interface EnumSpecifier {
  kind: 'enum';
  at: Token;
  tag?: Token;
  enumerators?: { name: Token; value?: Expression }[];
  attributes: Attribute[];
}

export type Specifier =
  /** `word` is the standard spelling, so `const` for `__const__`. */
  | { kind: 'keyword'; at: Token; word: string }
  | { kind: 'typedefName'; at: Token }
  | { kind: 'typeof' | 'alignas'; at: Token; operand: Expression | TypeName }
  | { kind: 'attributes'; attributes: Attribute[] }
  | RecordSpecifier
  | EnumSpecifier;

export interface FunctionDerivation {
  kind: 'function';
  at: Token;
  parameters: TypeName[];
  variadic: boolean;
  /** The names in an old-style list, perhaps none. Absent in a prototype. */
  names?: Token[];
}

export type Derivation =
  | { kind: 'pointer'; at: Token; qualifiers: string[] }
  | { kind: 'array'; at: Token; qualifiers: string[]; length?: Expression | '*' }
  | FunctionDerivation;

export interface Declarator {
  at: Token;
  name?: Token;
  /** In the order that they apply to the specifiers' type. */
  derivations: Derivation[];
  attributes: Attribute[];
}

/** A type in a cast or the like, or a parameter. */
export interface TypeName {
  kind: 'typeName';
  specifiers: Specifier[];
  declarator: Declarator;
}

export type Designator =
  { kind: 'field'; at: Token } | { kind: 'element'; at: Token; index: Expression };

export interface InitializerList {
  kind: 'list';
  at: Token;
  items: { designators: Designator[]; value: Initializer }[];
}

export type Initializer = Expression | InitializerList;

export interface InitDeclarator {
  declarator: Declarator;
  initializer?: Initializer;
  width?: Expression;
}

export interface Declaration {
  kind: 'declaration';
  at: Token;
  specifiers: Specifier[];
  declarators: InitDeclarator[];
}

export interface StaticAssert {
  kind: 'staticAssert';
  at: Token;
  condition: Expression;
  message: Token[];
}

export interface FunctionDefinition {
  kind: 'functionDefinition';
  at: Token;
  specifiers: Specifier[];
  declarator: Declarator;
  /** The declarations of old-style parameters. */
  parameters: Declaration[];
  body: Compound;
}

export interface Compound {
  kind: 'compound';
  at: Token;
  items: Statement[];
  end: Token;
}

export type Label = { at: Token } & (
  { kind: 'name' } | { kind: 'default' } | { kind: 'case'; value: Expression; last?: Expression }
);

export type Statement =
  | Compound
  | Declaration
  | StaticAssert
  | ({ at: Token } & (
      | { kind: 'expression'; value?: Expression }
      /** A chain of `else if` is one statement, however long. */
      | { kind: 'if'; arms: { condition: Expression; body: Statement }[]; otherwise?: Statement }
      | { kind: 'switch'; value: Expression; body: Statement }
      | {
          kind: 'loop';
          init?: Statement;
          condition?: Expression;
          step?: Expression;
          body: Statement;
        }
      | { kind: 'labelled'; labels: Label[]; body?: Statement }
      | { kind: 'goto'; label: Token }
      | { kind: 'break' | 'continue' }
      | { kind: 'return'; value?: Expression }
    ));

export type StatementOf<K> = Extract<Statement, { kind: K }>;

export type ExternalDeclaration = Declaration | StaticAssert | FunctionDefinition;
