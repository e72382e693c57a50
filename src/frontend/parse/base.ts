/**
 * What the layers of the grammar share: typedef scopes, the nesting limit, messages and recovery.
 * The grammar looks one token ahead; gates settle the rest. Chevrotain first runs each rule on
 * dummy values to learn its shape, so code that inspects a result goes inside `ACTION`.
 */

import {
  EmbeddedActionsParser,
  EOF,
  isRecognitionException,
  tokenLabel,
  tokenMatcher,
  type IParserErrorMessageProvider,
  type IRecognitionException,
  type IToken,
  type ParserMethod,
  type TokenType,
} from 'chevrotain';
import { LIMITS } from '../limits.ts';
import type { Token } from '../preprocess/lexer.ts';
import { fail, Reporter } from '../reporter.ts';
import { Scopes } from '../scopes.ts';
import { FirstTokenStrategy } from './lookahead.ts';
import { Identifier, SpecifierWord, T, VOCABULARY } from './vocabulary.ts';

export type Rule<Result, Args extends unknown[] = []> = ParserMethod<Args, Result>;

function expected(what: string | undefined, found: IToken): string {
  const place = found.tokenType === EOF ? 'at the end of the file' : `before '${found.image}'`;
  return `expected ${what ?? 'something else'} ${place}`;
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: (error) => expected(tokenLabel(error.expected), error.actual),
  buildNoViableAltMessage: (error) => expected(error.customUserDescription, error.actual[0]),
  buildEarlyExitMessage: (error) => expected(error.customUserDescription, error.actual[0]),
  buildNotAllInputParsedMessage: (error) => expected('a declaration', error.firstRedundant),
};

export abstract class BaseParser extends EmbeddedActionsParser {
  protected reporter = new Reporter();
  /** True for a typedef, false for any other name that hides one. */
  protected names = new Scopes<boolean>();
  protected depth = 0;
  private lastToken?: Token;

  constructor(validate: boolean) {
    super(VOCABULARY, {
      maxLookahead: 1,
      skipValidations: !validate,
      // Chevrotain's own strategy is the one that finds ambiguities.
      ...(!validate && { lookaheadStrategy: new FirstTokenStrategy() }),
      errorMessageProvider: MESSAGES,
    });
  }

  protected begin(tokens: IToken[], reporter: Reporter): void {
    this.lastToken = tokens.at(-1)?.payload;
    this.input = tokens;
    this.reporter = reporter;
    this.depth = 0;
    this.names = new Scopes();
    this.names.set('__builtin_va_list', true);
  }

  /** Consumes a token. `index` tells apart uses of one token type in one rule. */
  protected take(type: TokenType, index = 0): Token {
    return this.consume(index, type).payload;
  }

  protected sees(type: TokenType, ahead = 1): boolean {
    return tokenMatcher(this.LA(ahead), type);
  }

  /** The next token, or the last one at the end of the file. */
  protected get here(): Token {
    return (this.LA(1).payload ?? this.lastToken) as Token;
  }

  protected seesTypedefName(ahead = 1): boolean {
    return this.sees(Identifier, ahead) && this.names.get(this.LA(ahead).image) === true;
  }

  protected seesType(ahead = 1): boolean {
    return this.sees(SpecifierWord, ahead) || this.seesTypedefName(ahead);
  }

  protected refuse(feature: string): void {
    this.ACTION(() => fail(`${feature} are not supported`, this.here));
  }

  /** Every later stage recurses over the tree, so its depth is bounded here. */
  protected descend(): void {
    if (this.RECORDING_PHASE || ++this.depth <= LIMITS.nesting) return;
    this.reporter.fatal(`the code is nested more than ${LIMITS.nesting} deep`, this.here);
  }

  protected ascend<Result>(result: Result, levels = 1): Result {
    this.depth -= levels;
    return result;
  }

  /** Parses items up to `end`. After a bad one it reports the error and goes on with the next. */
  protected itemsUntil<Item>(end: TokenType, rule: Rule<Item>): Item[] {
    const items: Item[] = [];
    if (this.RECORDING_PHASE) return items;
    const { depth } = this;
    const scopeDepth = this.names.depth;
    while (!this.sees(end) && !this.sees(EOF)) {
      const first = this.LA(1);
      try {
        items.push(this.SUBRULE(rule));
      } catch (error) {
        if (isRecognitionException(error as Error)) this.report(error as IRecognitionException);
        else this.reporter.record(error);
        this.depth = depth;
        while (this.names.depth > scopeDepth) this.names.leave();
        this.skipItem(first, end);
      }
    }
    return items;
  }

  private report({ message, token }: IRecognitionException): void {
    const previous: Token | undefined = this.LA(0).payload;
    if (token.tokenType === EOF) this.reporter.fatal(message, this.here);
    // A forgotten semicolon belongs to the line before.
    if (previous && !previous.macro && message.startsWith("expected ';'")) {
      this.reporter.error(message, { ...previous, column: previous.column + previous.text.length });
    } else {
      this.reporter.error(message, token.payload);
    }
  }

  /** Skips the rest of the item that starts at `first`, closing the braces that it has opened. */
  private skipItem(first: IToken, end: TokenType): void {
    let braces = 0;
    const count = ({ image }: IToken): void => {
      braces += Number(image === '{') - Number(image === '}');
    };
    for (let back = 0; this.LA(back + 1) !== first; back--) count(this.LA(back));
    // The semicolons in the head of a `for` do not end it.
    const headLine = first.image === 'for' ? this.here.line : 0;
    while (!this.sees(EOF) && !(braces <= 0 && this.sees(end))) {
      const token = this.LA(1);
      count(token);
      this.SKIP_TOKEN();
      if (braces > 0 || this.sees(T.else)) continue;
      if (token.image === '}' && !this.sees(T[';'])) return;
      if (token.image === ';' && this.here.line !== headLine) return;
    }
  }
}
