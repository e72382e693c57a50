/** The grammar of statements. Runs of labels and of `else if` are lists, so they do not nest. */

import type * as Ast from './ast.ts';
import type { Rule } from './base.ts';
import { DeclarationParser } from './declarations.ts';
import { CONDITIONAL } from './expressions.ts';
import { Exit, Identifier, T } from './vocabulary.ts';

export abstract class StatementParser extends DeclarationParser {
  protected readonly compound: Rule<Ast.Compound> = this.RULE('compound', () => {
    const at = this.take(T['{']);
    this.names.enter();
    const items = this.itemsUntil(T['}'], this.statement);
    this.names.leave();
    return { kind: 'compound', at, items, end: this.take(T['}']) } as const;
  });

  private seesLabel(): boolean {
    return !this.sees(Identifier) || this.sees(T[':'], 2);
  }

  /** Two names in a row can only be a declaration, though perhaps of an unknown type. */
  private seesDeclaration(): boolean {
    if (this.sees(Identifier) && this.sees(Identifier, 2)) return true;
    return this.seesType() || this.sees(T._Static_assert);
  }

  /** Declarations count as statements here; the checker refuses them where C does. */
  private readonly statement: Rule<Ast.Statement> = this.RULE('statement', () => {
    this.descend();
    if (this.sees(T.goto) && this.sees(T['*'], 2)) this.refuse('computed gotos');
    const statement = this.OR<Ast.Statement>({
      ERR_MSG: 'a statement',
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => this.seesLabel(), ALT: () => this.SUBRULE(this.labelled) },
        { GATE: () => this.seesDeclaration(), ALT: () => this.SUBRULE(this.localDeclaration) },
        { ALT: () => this.SUBRULE(this.expressionStatement) },
        { ALT: () => this.SUBRULE(this.compound) },
        { ALT: () => this.SUBRULE(this.ifStatement) },
        { ALT: () => this.SUBRULE(this.forStatement) },
        { ALT: () => this.SUBRULE(this.whileStatement) },
        { ALT: () => this.SUBRULE(this.doStatement) },
        { ALT: () => this.SUBRULE(this.switchStatement) },
        { ALT: () => this.SUBRULE(this.jump) },
      ],
    });
    return this.ascend(statement);
  });

  /** Function definitions are refused inside a scope, so what is left is a statement. */
  private readonly localDeclaration: Rule<Ast.Statement> = this.RULE(
    'localDeclaration',
    () => this.SUBRULE(this.declaration) as Ast.Statement,
  );

  private readonly expressionStatement: Rule<Ast.Statement> = this.RULE(
    'expressionStatement',
    () => {
      const at = this.here;
      const value = this.OPTION(() => this.SUBRULE(this.expression));
      this.take(T[';']);
      return { kind: 'expression', at, value } as const;
    },
  );

  private readonly labelled: Rule<Ast.Statement> = this.RULE('labelled', () => {
    const at = this.here;
    const labels: Ast.Label[] = [];
    this.AT_LEAST_ONE({
      GATE: () => this.seesLabel(),
      DEF: () => {
        const label = this.OR<Ast.Label>([
          { ALT: () => ({ kind: 'name', at: this.take(Identifier) }) },
          { ALT: () => ({ kind: 'default', at: this.take(T.default) }) },
          {
            ALT: () => {
              const at = this.take(T.case);
              const value = this.SUBRULE(this.expression, CONDITIONAL);
              const last = this.OPTION(() => {
                this.take(T['...']);
                return this.SUBRULE1(this.expression, CONDITIONAL);
              });
              return { kind: 'case', at, value, last };
            },
          },
        ]);
        this.take(T[':']);
        labels.push(label);
      },
    });
    const body = this.sees(T['}']) ? undefined : this.SUBRULE(this.statement);
    return { kind: 'labelled', at, labels, body } as const;
  });

  private readonly condition: Rule<Ast.Expression> = this.RULE('condition', () => {
    this.take(T['(']);
    const value = this.SUBRULE(this.expression);
    this.take(T[')']);
    return value;
  });

  private readonly ifStatement: Rule<Ast.Statement> = this.RULE('ifStatement', () => {
    const at = this.take(T.if);
    const arms = [{ condition: this.SUBRULE(this.condition), body: this.SUBRULE(this.statement) }];
    this.MANY({
      GATE: () => this.sees(T.if, 2),
      DEF: () => {
        this.take(T.else);
        this.take(T.if, 1);
        const condition = this.SUBRULE1(this.condition);
        arms.push({ condition, body: this.SUBRULE1(this.statement) });
      },
    });
    const otherwise = this.OPTION(() => {
      this.take(T.else, 1);
      return this.SUBRULE2(this.statement);
    });
    return { kind: 'if', at, arms, otherwise } as const;
  });

  private readonly forStatement: Rule<Ast.Statement> = this.RULE('forStatement', () => {
    const at = this.take(T.for);
    this.take(T['(']);
    this.names.enter();
    const init = this.OR<Ast.Statement>({
      ERR_MSG: 'a declaration or an expression',
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => this.seesDeclaration(), ALT: () => this.SUBRULE(this.localDeclaration) },
        { ALT: () => this.SUBRULE(this.expressionStatement) },
      ],
    });
    const condition = this.OPTION(() => this.SUBRULE(this.expression));
    this.take(T[';']);
    const step = this.OPTION1(() => this.SUBRULE1(this.expression));
    this.take(T[')']);
    const body = this.SUBRULE(this.statement);
    this.names.leave();
    return { kind: 'loop', at, init, condition, step, body } as const;
  });

  private readonly whileStatement: Rule<Ast.Statement> = this.RULE('whileStatement', () => {
    const at = this.take(T.while);
    const condition = this.SUBRULE(this.condition);
    return { kind: 'loop', at, condition, body: this.SUBRULE(this.statement) } as const;
  });

  private readonly doStatement: Rule<Ast.Statement> = this.RULE('doStatement', () => {
    const at = this.take(T.do);
    const body = this.SUBRULE(this.statement);
    this.take(T.while);
    const condition = this.SUBRULE(this.condition);
    this.take(T[';']);
    return { kind: 'loop', at, condition, body } as const;
  });

  private readonly switchStatement: Rule<Ast.Statement> = this.RULE('switchStatement', () => {
    const at = this.take(T.switch);
    const value = this.SUBRULE(this.condition);
    return { kind: 'switch', at, value, body: this.SUBRULE(this.statement) } as const;
  });

  private readonly jump: Rule<Ast.Statement> = this.RULE('jump', () => {
    const statement = this.OR<Ast.Statement>([
      { ALT: () => ({ kind: 'goto', at: this.take(T.goto), label: this.take(Identifier) }) },
      { ALT: () => ({ kind: this.sees(T.break) ? 'break' : 'continue', at: this.take(Exit) }) },
      {
        ALT: () => {
          const at = this.take(T.return);
          return { kind: 'return', at, value: this.OPTION(() => this.SUBRULE(this.expression)) };
        },
      },
    ]);
    this.take(T[';']);
    return statement;
  });
}
