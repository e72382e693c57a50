/** The grammar of declarations and function definitions. It records which names are typedefs. */

import { fail } from '../reporter.ts';
import type * as Ast from './ast.ts';
import type { Rule } from './base.ts';
import { CONDITIONAL } from './expressions.ts';
import { TypeParser } from './types.ts';
import { T } from './vocabulary.ts';

export abstract class DeclarationParser extends TypeParser {
  /** A declaration at any scope, or the function definition that starts like one. */
  protected readonly declaration: Rule<Ast.ExternalDeclaration> = this.RULE('declaration', () =>
    this.OR<Ast.ExternalDeclaration>({
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { ALT: () => this.SUBRULE(this.staticAssert) },
        { ALT: () => this.SUBRULE(this.ordinaryDeclaration) },
      ],
      ERR_MSG: 'a declaration',
    }),
  );

  private readonly ordinaryDeclaration: Rule<Ast.ExternalDeclaration> = this.RULE(
    'ordinaryDeclaration',
    (): Ast.ExternalDeclaration => {
      const at = this.here;
      const specifiers = this.SUBRULE(this.specifiers);
      const declarators: Ast.InitDeclarator[] = [];
      this.MANY_SEP({
        SEP: T[','],
        DEF: () => {
          const declarator = this.SUBRULE(this.declarator);
          this.ACTION(() => {
            const typedef = specifiers.some((one) => 'word' in one && one.word === 'typedef');
            this.names.set(declarator.name!.text, typedef);
          });
          const initializer = this.OPTION(() => {
            this.take(T['=']);
            return this.SUBRULE(this.initializer);
          });
          declarators.push({ declarator, initializer });
        },
      });
      if (!this.RECORDING_PHASE && this.seesBodyOf(declarators)) {
        const { declarator } = declarators[0];
        return { kind: 'functionDefinition', at, specifiers, declarator, ...this.body(declarator) };
      }
      // With no declarator and no semicolon, the declarator's complaint is the clearer one.
      if (declarators.length === 0 && !this.sees(T[';'])) this.SUBRULE(this.declarator);
      this.take(T[';']);
      return { kind: 'declaration', at, specifiers, declarators } as const;
    },
  );

  private seesBodyOf(declarators: readonly Ast.InitDeclarator[]): boolean {
    if (declarators.length !== 1 || declarators[0].initializer) return false;
    const last = declarators[0].declarator.derivations.at(-1);
    if (last?.kind !== 'function') return false;
    return this.sees(T['{']) || (Boolean(last.names?.length) && this.seesType());
  }

  private body(declarator: Ast.Declarator): Pick<Ast.FunctionDefinition, 'parameters' | 'body'> {
    if (this.names.depth > 0) {
      fail("nested functions are not supported; is a '}' missing above?", declarator.at);
    }
    const signature = declarator.derivations.at(-1) as Ast.FunctionDerivation;
    this.names.enter();
    for (const { declarator } of signature.parameters) {
      if (declarator.name) this.names.set(declarator.name.text, false);
    }
    const parameters: Ast.Declaration[] = [];
    while (this.seesType()) {
      parameters.push(this.SUBRULE(this.ordinaryDeclaration) as Ast.Declaration);
    }
    const body = this.SUBRULE(this.compound);
    this.names.leave();
    return { parameters, body };
  }

  protected readonly member: Rule<Ast.Declaration | Ast.StaticAssert> = this.RULE('member', () => {
    const assertion = this.OPTION(() => this.SUBRULE(this.staticAssert));
    if (assertion && !this.RECORDING_PHASE) return assertion;
    const at = this.here;
    const specifiers = this.SUBRULE(this.specifiers);
    const declarators: Ast.InitDeclarator[] = [];
    this.MANY_SEP({
      SEP: T[','],
      DEF: () => declarators.push(this.SUBRULE(this.memberDeclarator)),
    });
    this.take(T[';']);
    return { kind: 'declaration', at, specifiers, declarators } as const;
  });

  private readonly memberDeclarator: Rule<Ast.InitDeclarator> = this.RULE(
    'memberDeclarator',
    () => {
      const field = this.OR<Ast.InitDeclarator>({
        ERR_MSG: 'a member name',
        DEF: [
          {
            ALT: () => ({
              declarator: this.SUBRULE(this.declarator),
              width: this.OPTION(() => this.SUBRULE(this.width)),
            }),
          },
          {
            ALT: () => ({
              declarator: { at: this.here, derivations: [], attributes: [] },
              width: this.SUBRULE1(this.width),
            }),
          },
        ],
      });
      this.SUBRULE(this.attributes, { ARGS: [field.declarator?.attributes] });
      return field;
    },
  );

  private readonly width: Rule<Ast.Expression> = this.RULE('width', () => {
    this.take(T[':']);
    return this.SUBRULE(this.expression, CONDITIONAL);
  });

  private readonly staticAssert: Rule<Ast.StaticAssert> = this.RULE('staticAssert', () => {
    const at = this.take(T._Static_assert);
    this.take(T['(']);
    const condition = this.SUBRULE(this.expression, CONDITIONAL);
    const message = this.OPTION(() => {
      this.take(T[',']);
      return this.SUBRULE(this.strings);
    });
    this.take(T[')']);
    this.take(T[';']);
    return { kind: 'staticAssert', at, condition, message: message ?? [] } as const;
  });
}
