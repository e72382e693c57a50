/**
 * Reads a file's statements. `;` starts a comment in the textbook, and separates statements in SPIM.
 * It separates in a file that SPIM could read: one with `$` registers, where every `;` has code
 * before it and no prose after it. In any other file with `$` registers, code after a `;` is safe
 * neither to run nor to drop, so it is refused. A line that starts with `;` is always a comment.
 */
import { sourceLines, type SourceFile } from '../diagnostics/source.ts';
import { parseRegister } from '../machine/registers.ts';
import { isDirective } from './directives.ts';
import { isWellFormed } from './instructions.ts';
import { labelsEnd, readLine, type Token } from './lexer.ts';
import { isMnemonic } from './spellings.ts';

const MACRO_NAME = /\.macro[ \t]+([\w.$]+)/gi;

function withoutLabels(statement: readonly Token[]): readonly Token[] {
  return statement.slice(labelsEnd(statement));
}

/** One that only starts as an instruction does counts too, so that its mistake gets reported. */
function readsAsInstruction(tokens: readonly Token[]): boolean {
  const [head, first, second] = tokens;
  // Alone, that word nearly always says what a branch is for.
  if (!isMnemonic(head.text) || (!first && /^break$/i.test(head.text))) return false;
  if (second && /^[$,]/.test(second.text) && parseRegister(first.text)) return true;
  return isWellFormed(tokens);
}

function hasWordsInARow(tokens: readonly Token[]): boolean {
  return tokens.some(({ kind }, k) => kind === 'word' && tokens[k + 1]?.kind === 'word');
}

interface Reading {
  readonly separates: boolean;
  /** By line, the start of what looks like code but would be dropped as a comment. */
  readonly doubtful: ReadonlyMap<number, Token>;
}

function chooseReading(file: SourceFile): Reading {
  const doubtful = new Map<number, Token>();
  if (!file.text.includes(';') || !file.text.includes('$')) return { separates: false, doubtful };
  const macros = new Set([...file.text.matchAll(MACRO_NAME)].map(([, name]) => name));
  const suitsSpim = (tokens: readonly Token[]): boolean =>
    tokens[0].text.startsWith('.') || readsAsInstruction(tokens);
  const looksLikeCode = (tokens: readonly Token[]): boolean => {
    const [head, ...operands] = tokens;
    const named = isDirective(head.text) || macros.has(head.text);
    return named ? !hasWordsInARow(operands) : readsAsInstruction(tokens);
  };
  let separates = true;
  sourceLines(file).forEach((text, index) => {
    if (!text.includes(';')) return;
    const [first, ...rest] = readLine(file, index + 1, true);
    if (rest.length === 0) return;
    const others = rest.map(withoutLabels).filter((tokens) => tokens.length > 0);
    if (first.length === 0 || !others.every(suitsSpim)) separates = false;
    if (first.length > 0 && others.length > 0 && looksLikeCode(others[0]))
      doubtful.set(index + 1, others[0][0]);
  });
  if (separates) doubtful.clear();
  return { separates, doubtful };
}

export function* readStatements(file: SourceFile): Generator<Token[]> {
  const { separates, doubtful } = chooseReading(file);
  for (let line = 1; line <= sourceLines(file).length; line++) {
    for (const statement of readLine(file, line, separates)) {
      if (statement.length > 0) yield statement;
    }
    const dropped = doubtful.get(line);
    if (dropped) yield [{ ...dropped, kind: 'invalid', text: ';' }];
  }
}
