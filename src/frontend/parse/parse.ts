/** Preprocessed tokens to a syntax tree. */

import { EOF, type IToken } from 'chevrotain';
import type { Token } from '../preprocess/lexer.ts';
import type { Reporter } from '../reporter.ts';
import type { ExternalDeclaration } from './ast.ts';
import { StatementParser } from './statements.ts';
import { classify } from './vocabulary.ts';

export class Parser extends StatementParser {
  private readonly file = this.RULE('file', () => this.itemsUntil(EOF, this.declaration));

  /** Validating the grammar takes Chevrotain's own, slow lookahead, so only tests ask for it. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  parse(tokens: IToken[], reporter: Reporter): ExternalDeclaration[] {
    this.begin(tokens, reporter);
    try {
      return this.file();
    } finally {
      this.begin([], reporter);
    }
  }
}

/** Built on first use and shared, since building costs more than parsing a typical file. */
let parser: Parser | undefined;

export function parse(tokens: readonly Token[], reporter: Reporter): ExternalDeclaration[] {
  parser ??= new Parser();
  const input = classify(tokens, reporter);
  reporter.stopIfFailed();
  const declarations = parser.parse(input, reporter);
  reporter.stopIfFailed();
  return declarations;
}
