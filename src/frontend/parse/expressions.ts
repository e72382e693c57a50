/** The grammar of expressions and initialisers. Infix operators go by precedence climbing. */

import { PRECEDENCE } from '../operators.ts';
import type { Token } from '../preprocess/lexer.ts';
import type * as Ast from './ast.ts';
import { BaseParser, type Rule } from './base.ts';
import {
  CharacterLiteral,
  Identifier,
  Infix,
  Measure,
  NumberLiteral,
  Prefix,
  Selector,
  Step,
  StringLiteral,
  T,
} from './vocabulary.ts';

/** Arguments for `expression`: the loosest operator that it may take. */
export const ASSIGNMENT = { ARGS: [PRECEDENCE['=']] as [number] };
export const CONDITIONAL = { ARGS: [PRECEDENCE['?']] as [number] };

export abstract class ExpressionParser extends BaseParser {
  protected abstract readonly typeName: Rule<Ast.TypeName>;
  protected abstract readonly compound: Rule<Ast.Compound>;

  protected readonly expression: Rule<Ast.Expression, [number?]> = this.RULE(
    'expression',
    (minimum: number = 0) => {
      this.descend();
      let left = this.SUBRULE(this.unary);
      this.MANY({
        GATE: () => PRECEDENCE[this.LA(1).image] >= minimum,
        DEF: () => {
          left = this.OR<Ast.Expression>([
            {
              ALT: () => {
                const level = PRECEDENCE[this.LA(1).image];
                const at = this.take(Infix);
                const tighter = level === PRECEDENCE['='] ? level : level + 1;
                const right = this.SUBRULE(this.expression, { ARGS: [tighter] });
                return { kind: 'infix', at, left, right };
              },
            },
            {
              ALT: () => {
                const at = this.take(T['?']);
                const whenTrue = this.OPTION(() => this.SUBRULE1(this.expression));
                this.take(T[':']);
                const whenFalse = this.SUBRULE2(this.expression, CONDITIONAL);
                return { kind: 'conditional', at, condition: left, whenTrue, whenFalse };
              },
            },
          ]);
        },
      });
      return this.ascend(left);
    },
  );

  private readonly unary: Rule<Ast.Expression> = this.RULE('unary', () =>
    this.OR<Ast.Expression>({
      ERR_MSG: 'an expression',
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => this.seesType(2), ALT: () => this.SUBRULE(this.cast) },
        { ALT: () => this.SUBRULE(this.suffixes, { ARGS: [this.SUBRULE(this.primary)] }) },
        {
          ALT: () => {
            const at = this.take(Prefix);
            this.descend();
            return this.ascend({ kind: 'prefix', at, operand: this.SUBRULE(this.unary) });
          },
        },
        { ALT: () => this.SUBRULE(this.measure) },
      ],
    }),
  );

  private readonly cast: Rule<Ast.Expression> = this.RULE('cast', () => {
    this.descend();
    const at = this.take(T['(']);
    const type = this.SUBRULE(this.typeName);
    this.take(T[')']);
    const result = this.OR<Ast.Expression>({
      ERR_MSG: 'an expression',
      DEF: [
        { ALT: () => this.SUBRULE(this.compoundLiteral, { ARGS: [type] }) },
        { ALT: () => ({ kind: 'cast', at, type, operand: this.SUBRULE(this.unary) }) },
      ],
    });
    return this.ascend(result);
  });

  private readonly compoundLiteral: Rule<Ast.Expression, [Ast.TypeName]> = this.RULE(
    'compoundLiteral',
    (type: Ast.TypeName) => {
      const at = this.here;
      const initializer = this.SUBRULE(this.initializerList);
      const literal: Ast.Expression = { kind: 'compoundLiteral', at, type, initializer };
      return this.SUBRULE(this.suffixes, { ARGS: [literal] });
    },
  );

  private readonly measure: Rule<Ast.Expression> = this.RULE('measure', () => {
    this.descend();
    const kind = this.sees(T.sizeof) ? 'sizeof' : 'alignof';
    const at = this.take(Measure);
    const operand = this.OR<Ast.Expression | Ast.TypeName>({
      ERR_MSG: 'an expression',
      IGNORE_AMBIGUITIES: true,
      DEF: [
        {
          GATE: () => this.seesType(2),
          ALT: () => {
            this.take(T['(']);
            const type = this.SUBRULE(this.typeName);
            this.take(T[')']);
            return this.OPTION(() => this.SUBRULE(this.compoundLiteral, { ARGS: [type] })) ?? type;
          },
        },
        { ALT: () => this.SUBRULE(this.unary) },
      ],
    });
    return this.ascend<Ast.Expression>({ kind, at, operand });
  });

  private readonly suffixes: Rule<Ast.Expression, [Ast.Expression]> = this.RULE(
    'suffixes',
    (base: Ast.Expression) => {
      let levels = 0;
      this.MANY(() => {
        this.descend();
        levels++;
        base = this.OR<Ast.Expression>([
          {
            ALT: () => {
              const at = this.take(T['[']);
              const index = this.SUBRULE(this.expression);
              this.take(T[']']);
              return { kind: 'index', at, base, index };
            },
          },
          {
            ALT: () => {
              const args = this.SUBRULE(this.argumentList);
              return { kind: 'call', at: this.ACTION(() => base.at), callee: base, args };
            },
          },
          {
            ALT: () => {
              const at = this.take(Selector);
              return { kind: 'member', at, base, name: this.take(Identifier) };
            },
          },
          { ALT: () => ({ kind: 'postfix', at: this.take(Step), operand: base }) },
        ]);
      });
      return this.ascend(base, levels);
    },
  );

  protected readonly argumentList: Rule<Ast.Expression[]> = this.RULE('argumentList', () => {
    const args: Ast.Expression[] = [];
    this.take(T['(']);
    this.MANY_SEP({
      SEP: T[','],
      DEF: () => args.push(this.SUBRULE(this.expression, ASSIGNMENT)),
    });
    this.take(T[')']);
    return args;
  });

  private readonly primary: Rule<Ast.Expression> = this.RULE('primary', () =>
    this.OR<Ast.Expression>([
      { ALT: () => ({ kind: 'identifier', at: this.take(Identifier) }) },
      { ALT: () => ({ kind: 'number', at: this.take(NumberLiteral) }) },
      { ALT: () => ({ kind: 'character', at: this.take(CharacterLiteral) }) },
      { ALT: () => ({ kind: 'string', at: this.here, pieces: this.SUBRULE(this.strings) }) },
      {
        ALT: () => {
          const at = this.take(T['(']);
          const body = this.OPTION(() => this.SUBRULE(this.compound));
          const inner: Ast.Expression =
            body && !this.RECORDING_PHASE
              ? { kind: 'statementExpression', at, body }
              : this.SUBRULE(this.expression);
          this.take(T[')']);
          return inner;
        },
      },
      { ALT: () => this.SUBRULE(this.generic) },
      { ALT: () => this.SUBRULE(this.builtinWithType) },
    ]),
  );

  protected readonly strings: Rule<Token[]> = this.RULE('strings', () => {
    const pieces: Token[] = [];
    this.AT_LEAST_ONE({ ERR_MSG: 'a string', DEF: () => pieces.push(this.take(StringLiteral)) });
    return pieces;
  });

  private readonly generic: Rule<Ast.Expression> = this.RULE('generic', () => {
    const at = this.take(T._Generic);
    this.take(T['(']);
    const control = this.SUBRULE(this.expression, ASSIGNMENT);
    const choices: Ast.ExpressionOf<'generic'>['choices'] = [];
    this.MANY(() => {
      this.take(T[',']);
      const type = this.OR<Ast.TypeName | undefined>({
        ERR_MSG: "a type or 'default'",
        DEF: [{ ALT: () => void this.take(T.default) }, { ALT: () => this.SUBRULE(this.typeName) }],
      });
      this.take(T[':']);
      choices.push({ type, value: this.SUBRULE1(this.expression, ASSIGNMENT) });
    });
    this.take(T[')']);
    return { kind: 'generic', at, control, choices } as const;
  });

  private readonly builtinWithType: Rule<Ast.Expression> = this.RULE('builtinWithType', () => {
    const result = this.OR<Ast.Expression>([
      {
        ALT: () => {
          const at = this.take(T.__builtin_va_arg);
          this.take(T['(']);
          const list = this.SUBRULE(this.expression, ASSIGNMENT);
          this.take(T[',']);
          return { kind: 'vaArg', at, list, type: this.SUBRULE(this.typeName) };
        },
      },
      {
        ALT: () => {
          const at = this.take(T.__builtin_offsetof);
          this.take(T['('], 1);
          const type = this.SUBRULE1(this.typeName);
          this.take(T[','], 1);
          const path: Ast.Designator[] = [{ kind: 'field', at: this.take(Identifier) }];
          this.MANY(() => path.push(this.SUBRULE(this.designator)));
          return { kind: 'offsetof', at, type, path };
        },
      },
      {
        ALT: () => {
          const at = this.take(T.__builtin_types_compatible_p);
          this.take(T['('], 2);
          const first = this.SUBRULE2(this.typeName);
          this.take(T[','], 2);
          return { kind: 'typesCompatible', at, first, second: this.SUBRULE3(this.typeName) };
        },
      },
    ]);
    this.take(T[')']);
    return result;
  });

  protected readonly initializer: Rule<Ast.Initializer> = this.RULE('initializer', () =>
    this.OR<Ast.Initializer>({
      ERR_MSG: 'an expression',
      DEF: [
        { ALT: () => this.SUBRULE(this.initializerList) },
        { ALT: () => this.SUBRULE(this.expression, ASSIGNMENT) },
      ],
    }),
  );

  private readonly initializerList: Rule<Ast.InitializerList> = this.RULE('initializerList', () => {
    this.descend();
    const list: Ast.InitializerList = { kind: 'list', at: this.take(T['{']), items: [] };
    let separated = true;
    this.MANY({
      GATE: () => separated,
      DEF: () => {
        const designators: Ast.Designator[] = [];
        this.OPTION(() => {
          this.AT_LEAST_ONE(() => designators.push(this.SUBRULE(this.designator)));
          this.take(T['=']);
        });
        list.items.push({ designators, value: this.SUBRULE(this.initializer) });
        separated = Boolean(this.OPTION1(() => this.take(T[','])));
      },
    });
    this.take(T['}']);
    return this.ascend(list);
  });

  private readonly designator: Rule<Ast.Designator> = this.RULE('designator', () =>
    this.OR<Ast.Designator>([
      {
        ALT: () => {
          this.take(T['.']);
          return { kind: 'field', at: this.take(Identifier) };
        },
      },
      {
        ALT: () => {
          const at = this.take(T['[']);
          const index = this.SUBRULE(this.expression, CONDITIONAL);
          if (this.sees(T['...'])) this.refuse('ranges in designators');
          this.take(T[']']);
          return { kind: 'element', at, index };
        },
      },
    ]),
  );
}
