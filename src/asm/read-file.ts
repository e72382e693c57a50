/** Assembles the statements of one file, with those that its macros and includes stand for. */
import { dirname, isAbsolute, join } from 'node:path';
import { inputError, type Diagnostic } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { INSTRUCTION_BYTES, TEXT_BASE } from '../machine/registers.ts';
import type { Unit } from './assembly.ts';
import { assembleBundle, isBundled } from './bundles.ts';
import { assembleDirective, defineConstant } from './directives.ts';
import type { ErrorLog } from './error-log.ts';
import { assembleInstruction } from './instructions.ts';
import { labelsEnd, quote, unexpected, type Token } from './lexer.ts';
import { Macros } from './macros.ts';
import { parseOperands } from './operands.ts';
import { readStatements } from './semicolons.ts';
import { isMnemonic } from './spellings.ts';

export type ReadFile = (path: string) => SourceFile | undefined;

const MAX_DEPTH = 100;
const MAX_EXPANDED_TOKENS = 500_000;
const MAX_NOTES = 4;

export class FileReader {
  private readonly macros = new Macros((tokens, position) => this.charge(tokens, position));
  /** The macro calls and includes that led to the current statement, outermost first. */
  private readonly trail: Diagnostic[] = [];
  private readonly included = new Map<string, Token[][]>();
  private expandedTokens = 0;

  constructor(
    private readonly unit: Unit,
    private readonly errors: ErrorLog,
    private readonly readFile: ReadFile,
  ) {}

  read(file: SourceFile): void {
    this.statements(readStatements(file));
    this.errors.attempt(() => this.macros.checkClosed());
  }

  private statements(statements: Iterable<readonly Token[]>): void {
    const notes = (): Diagnostic[] => this.trail.slice(-MAX_NOTES).reverse();
    for (const tokens of statements) this.errors.attempt(() => this.statement(tokens), notes);
  }

  private statement(written: readonly Token[]): void {
    if (this.macros.define(written)) return;
    const { unit } = this;
    const whole = this.macros.substitute(written);
    const start = labelsEnd(whole);
    for (let i = 0; i < start; i += 2) this.errors.attempt(() => this.label(whole[i]));
    const tokens = start > 0 ? whole.slice(start) : whole;
    const [head, second] = tokens;
    if (!head) return;
    const { openList } = unit;
    unit.openList = undefined;
    if (head.kind === 'word') {
      const body = this.macros.expand(tokens, isMnemonic(head.text));
      if (body) return this.nested(body, `in the expansion of macro ${quote(head.text)}`, head);
      if (second?.text === '=')
        return defineConstant(unit, head, parseOperands(tokens, 2, unit.scope.constants));
      if (head.text.toLowerCase() === '.include') return this.include(tokens);
      if (head.text.startsWith('.')) return assembleDirective(unit, tokens);
    }
    const listGoesOn =
      head.kind !== 'word' || (!isMnemonic(head.text) && (!second || second.text === ','));
    if (openList && listGoesOn) assembleDirective(unit, [openList, ...tokens]);
    else if (isBundled(tokens) || (head.kind === 'word' && unit.assembly.machine.vliw))
      assembleBundle(unit, tokens, this.macros.names());
    else if (head.kind === 'word') assembleInstruction(unit, tokens, this.macros.names());
    else throw unexpected(head, 'an instruction, a directive or a label');
  }

  private label(token: Token): void {
    const { assembly, scope, segment } = this.unit;
    this.unit.bundle = 'a label can only name the start of one';
    if (segment === 'data') assembly.data.label(scope.define(token, assembly.data.address, true));
    else scope.define(token, TEXT_BASE + INSTRUCTION_BYTES * assembly.instructions.length, true);
  }

  private include([head, operand, extra]: readonly Token[]): void {
    if (operand?.kind !== 'string' || extra)
      throw inputError('.include needs one name in double quotes', head);
    const name = operand.text.slice(1, -1);
    const path = isAbsolute(name) ? name : join(dirname(head.file.name), name);
    let statements = this.included.get(path);
    // Only repeats count as expansion: the first reading is bounded by the size of the file.
    if (statements)
      this.charge(
        statements.reduce((sum, tokens) => sum + tokens.length, 1),
        head,
      );
    else {
      const file = this.readFile(path);
      if (!file) throw inputError(`cannot find ${path}`, operand);
      this.included.set(path, (statements = [...readStatements(file)]));
    }
    this.nested(statements, 'in the file included here', head);
  }

  private nested(statements: Iterable<readonly Token[]>, message: string, position: Token): void {
    if (this.trail.length >= MAX_DEPTH) {
      this.errors.abandon(
        `macros and includes are nested more than ${MAX_DEPTH} deep; does one use itself?`,
        position,
      );
    }
    this.trail.push({ severity: 'note', message, position });
    this.statements(statements);
    this.trail.pop();
  }

  private charge(tokens: number, position: Token): void {
    this.expandedTokens += tokens;
    if (this.expandedTokens <= MAX_EXPANDED_TOKENS) return;
    this.errors.abandon(
      `macros expand to more than the limit of ${MAX_EXPANDED_TOKENS} tokens`,
      position,
    );
  }
}
