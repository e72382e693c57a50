/** The grammar of types: specifiers, declarators and attributes. */

import type { IToken } from 'chevrotain';
import { headerHint } from '../hints.ts';
import type { Token } from '../preprocess/lexer.ts';
import { fail } from '../reporter.ts';
import type * as Ast from './ast.ts';
import type { Rule } from './base.ts';
import { ASSIGNMENT, CONDITIONAL, ExpressionParser } from './expressions.ts';
import {
  Identifier,
  Qualifier,
  RecordWord,
  SpecifierWord,
  StorageWord,
  T,
  TypeOperator,
  TypeWord,
} from './vocabulary.ts';

function keyword({ payload, image }: IToken): Ast.Specifier {
  return { kind: 'keyword', at: payload, word: image };
}

function unknownType(name: Token): never {
  return fail(`unknown type name '${name.text}'${headerHint(name.text)}`, name);
}

export abstract class TypeParser extends ExpressionParser {
  protected abstract readonly member: Rule<Ast.Declaration | Ast.StaticAssert>;

  /** Perhaps none, since C89 lets `int` go unsaid. */
  protected readonly specifiers: Rule<Ast.Specifier[]> = this.RULE('specifiers', () => {
    const list: Ast.Specifier[] = [];
    let typed = false;
    this.MANY({
      GATE: () => this.sees(SpecifierWord) || (!typed && this.seesTypedefName()),
      DEF: () => {
        const modifier = [Qualifier, StorageWord, T.__attribute__, T._Alignas];
        typed ||= !this.ACTION(() => modifier.some((type) => this.sees(type)));
        list.push(this.SUBRULE(this.specifier));
      },
    });
    this.ACTION(() => {
      if (!typed && this.seesUnknownType()) unknownType(this.here);
    });
    return list;
  });

  private seesUnknownType(): boolean {
    const declaratorFollows = [Identifier, T['*'], Qualifier].some((type) => this.sees(type, 2));
    return this.sees(Identifier) && declaratorFollows;
  }

  private readonly specifier: Rule<Ast.Specifier> = this.RULE('specifier', () =>
    this.OR<Ast.Specifier>([
      { ALT: () => keyword(this.CONSUME(TypeWord)) },
      { ALT: () => keyword(this.CONSUME(Qualifier)) },
      { ALT: () => keyword(this.CONSUME(StorageWord)) },
      { ALT: () => ({ kind: 'typedefName', at: this.take(Identifier) }) },
      { ALT: () => this.SUBRULE(this.recordSpecifier) },
      { ALT: () => this.SUBRULE(this.enumSpecifier) },
      { ALT: () => this.SUBRULE(this.typeOperator) },
      {
        ALT: () => {
          const attributes: Ast.Attribute[] = [];
          this.SUBRULE(this.attributeGroup, { ARGS: [attributes] });
          return { kind: 'attributes', attributes };
        },
      },
    ]),
  );

  private readonly typeOperator: Rule<Ast.Specifier> = this.RULE('typeOperator', () => {
    this.descend();
    const kind = this.sees(T.typeof) ? 'typeof' : 'alignas';
    const at = this.take(TypeOperator);
    this.take(T['(']);
    const operand = this.OR<Ast.Expression | Ast.TypeName>({
      ERR_MSG: 'a type or an expression',
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => !this.seesType(), ALT: () => this.SUBRULE(this.expression) },
        { ALT: () => this.SUBRULE(this.typeName) },
      ],
    });
    this.take(T[')']);
    return this.ascend<Ast.Specifier>({ kind, at, operand });
  });

  private readonly recordSpecifier: Rule<Ast.Specifier> = this.RULE('recordSpecifier', () => {
    this.descend();
    const at = this.take(RecordWord);
    const record: Ast.RecordSpecifier = { kind: 'record', at, attributes: [] };
    this.SUBRULE(this.attributes, { ARGS: [record.attributes] });
    record.tag = this.OPTION(() => this.take(Identifier));
    this.OPTION1(() => {
      this.take(T['{']);
      record.members = this.itemsUntil(T['}'], this.member);
      record.pack = this.take(T['}'])?.pack;
      this.SUBRULE1(this.attributes, { ARGS: [record.attributes] });
    });
    if (!record.tag && !record.members) fail(`expected a tag or '{' after '${at.text}'`, at);
    return this.ascend(record);
  });

  private readonly enumSpecifier: Rule<Ast.Specifier> = this.RULE('enumSpecifier', () => {
    const result: Ast.EnumSpecifier = { kind: 'enum', at: this.take(T.enum), attributes: [] };
    this.SUBRULE(this.attributes, { ARGS: [result.attributes] });
    result.tag = this.OPTION(() => this.take(Identifier));
    this.OPTION1(() => {
      this.take(T['{']);
      const enumerators: Ast.EnumSpecifier['enumerators'] = (result.enumerators = []);
      let separated = true;
      this.AT_LEAST_ONE({
        ERR_MSG: 'an enumerator',
        GATE: () => separated,
        DEF: () => {
          const name = this.take(Identifier, 1);
          this.SUBRULE1(this.attributes, { ARGS: [[]] });
          const value = this.OPTION2(() => {
            this.take(T['=']);
            return this.SUBRULE(this.expression, CONDITIONAL);
          });
          enumerators.push({ name, value });
          this.ACTION(() => this.names.set(name.text, false));
          separated = Boolean(this.OPTION3(() => this.take(T[','])));
        },
      });
      this.take(T['}']);
      this.SUBRULE2(this.attributes, { ARGS: [result.attributes] });
    });
    if (!result.tag && !result.enumerators) fail("expected a tag or '{' after 'enum'", result.at);
    return result;
  });

  protected readonly attributes: Rule<void, [Ast.Attribute[]]> = this.RULE(
    'attributes',
    (into: Ast.Attribute[]) => this.MANY(() => this.SUBRULE(this.attributeGroup, { ARGS: [into] })),
  );

  private readonly attributeGroup: Rule<void, [Ast.Attribute[]]> = this.RULE(
    'attributeGroup',
    (into: Ast.Attribute[] = []) => {
      this.take(T.__attribute__);
      this.take(T['(']);
      this.take(T['('], 1);
      this.MANY(() =>
        this.OR([
          { ALT: () => this.take(T[',']) },
          { ALT: () => this.take(Qualifier) },
          {
            ALT: () => {
              const name = this.take(Identifier);
              into.push({ name, args: this.OPTION(() => this.SUBRULE(this.argumentList)) ?? [] });
            },
          },
        ]),
      );
      this.take(T[')']);
      this.take(T[')'], 1);
    },
  );

  private readonly qualifiers: Rule<string[], [Ast.Attribute[]]> = this.RULE(
    'qualifiers',
    (attributes: Ast.Attribute[]) => {
      const words: string[] = [];
      this.MANY(() =>
        this.OR([
          { ALT: () => words.push(this.CONSUME(Qualifier).image) },
          { ALT: () => this.SUBRULE(this.attributeGroup, { ARGS: [attributes] }) },
        ]),
      );
      return words;
    },
  );

  /** Tells `(*p)` from a parameter list, where the name may be left out. */
  private seesNestedDeclarator(): boolean {
    let ahead = 2;
    while (this.sees(T.__attribute__, ahead)) {
      let open = 0;
      do {
        const { image } = this.LA(++ahead);
        open = image === '' ? 0 : open + Number(image === '(') - Number(image === ')');
      } while (open > 0);
      ahead++;
    }
    return !this.seesType(ahead) && !this.sees(T[')'], ahead) && !this.sees(T['...'], ahead);
  }

  protected readonly declarator: Rule<Ast.Declarator> = this.RULE('declarator', () =>
    this.anyDeclarator(true),
  );

  /** One that may leave out the name, and so may be empty. */
  private readonly optionalDeclarator: Rule<Ast.Declarator> = this.RULE('optionalDeclarator', () =>
    this.anyDeclarator(false),
  );

  private anyDeclarator(needsName: boolean): Ast.Declarator {
    this.descend();
    const result: Ast.Declarator = { at: this.here, derivations: [], attributes: [] };
    const { derivations, attributes } = result;
    this.SUBRULE(this.attributes, { ARGS: [attributes] });
    this.MANY(() => {
      const at = this.take(T['*']);
      const qualifiers = this.SUBRULE(this.qualifiers, { ARGS: [attributes] });
      derivations.push({ kind: 'pointer', at, qualifiers });
    });
    let inner: Ast.Declarator | undefined;
    this.OR({
      ERR_MSG: "an identifier or '('",
      DEF: [
        { ALT: () => (result.at = result.name = this.take(Identifier)) },
        {
          GATE: () => needsName || this.seesNestedDeclarator(),
          ALT: () => {
            this.take(T['(']);
            inner = this.SUBRULE(needsName ? this.declarator : this.optionalDeclarator);
            this.take(T[')']);
          },
        },
        ...(needsName ? [] : [{ ALT: () => undefined }]),
      ],
    });
    const suffixes: Ast.Derivation[] = [];
    this.MANY1(() =>
      this.OR1([
        { ALT: () => suffixes.push(this.SUBRULE(this.arraySuffix)) },
        { ALT: () => suffixes.push(this.SUBRULE(this.functionSuffix)) },
      ]),
    );
    this.SUBRULE1(this.attributes, { ARGS: [attributes] });
    result.derivations = derivations.concat(suffixes.reverse(), inner?.derivations ?? []);
    if (inner) {
      Object.assign(result, { at: inner.at, name: inner.name });
      result.attributes = attributes.concat(inner.attributes);
    }
    return this.ascend(result);
  }

  private readonly arraySuffix: Rule<Ast.Derivation> = this.RULE('arraySuffix', () => {
    const at = this.take(T['[']);
    const qualifiers: string[] = [];
    this.MANY(() =>
      this.OR([
        { ALT: () => qualifiers.push(this.CONSUME(Qualifier).image) },
        { ALT: () => this.take(T.static) },
        { ALT: () => this.SUBRULE(this.attributeGroup, { ARGS: [[]] }) },
      ]),
    );
    const star = this.OPTION({ GATE: () => this.sees(T[']'], 2), DEF: () => this.take(T['*']) });
    const length = this.OPTION1(() => this.SUBRULE(this.expression, ASSIGNMENT));
    this.take(T[']']);
    return { kind: 'array', at, qualifiers, length: star ? '*' : length } as const;
  });

  private readonly functionSuffix: Rule<Ast.Derivation> = this.RULE('functionSuffix', () => {
    const at = this.take(T['(']);
    const result: Ast.FunctionDerivation = {
      kind: 'function',
      at,
      parameters: [],
      variadic: false,
    };
    this.names.enter();
    this.OR({
      IGNORE_AMBIGUITIES: true,
      DEF: [
        {
          GATE: () => this.seesType() || this.seesUnknownType(),
          ALT: () => {
            result.parameters.push(this.SUBRULE(this.typeName));
            this.MANY({
              GATE: () => !result.variadic,
              DEF: () => {
                this.take(T[',']);
                result.variadic = Boolean(this.OPTION(() => this.take(T['...'])));
                if (result.variadic && !this.RECORDING_PHASE) return;
                result.parameters.push(this.SUBRULE1(this.typeName));
              },
            });
          },
        },
        {
          ALT: () => {
            const names: Token[] = (result.names = []);
            this.MANY_SEP({ SEP: T[','], DEF: () => names.push(this.take(Identifier)) });
          },
        },
      ],
    });
    this.names.leave();
    this.take(T[')']);
    return result;
  });

  protected readonly typeName: Rule<Ast.TypeName> = this.RULE('typeName', () => {
    const specifiers = this.SUBRULE(this.specifiers);
    this.ACTION(() => {
      if (specifiers.length > 0) return;
      const { text, kind } = this.here;
      if (kind === 'identifier') unknownType(this.here);
      fail(`expected a type before '${text}'`, this.here);
    });
    const declarator = this.SUBRULE(this.optionalDeclarator);
    if (declarator.name) this.names.set(declarator.name.text, false);
    return { kind: 'typeName', specifiers, declarator } as const;
  });
}
