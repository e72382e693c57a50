/**
 * Chooses between a rule's paths by their first token. Chevrotain's own strategy allows for any
 * length of lookahead, and preparing it takes longer than compiling a small kernel.
 */

import {
  Alternation,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
  Terminal,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IProduction,
  type IToken,
  type OptionalProductionType,
  type Rule,
} from 'chevrotain';

type Composite = IProduction & { readonly definition: IProduction[]; readonly idx?: number };
type Place = { readonly rule: Rule; readonly prodOccurrence: number };

interface Start {
  /** The numbers of the token types. */
  readonly tokens: Set<number>;
  readonly mayBeEmpty: boolean;
}

const KINDS = {
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
};
const SKIPPABLE = [Option, Repetition, RepetitionWithSeparator];

function find(
  within: Composite,
  kind: new (...args: never[]) => object,
  index: number,
): Composite | undefined {
  for (const part of within.definition as Composite[]) {
    if (part instanceof Terminal || part instanceof NonTerminal) continue;
    const found = part instanceof kind && part.idx === index ? part : find(part, kind, index);
    if (found) return found;
  }
  return undefined;
}

function nextType(parser: BaseParser): number {
  return (parser as unknown as { LA(ahead: number): IToken }).LA(1).tokenTypeIdx;
}

export class FirstTokenStrategy implements ILookaheadStrategy {
  private readonly starts = new Map<IProduction[], Start>();

  validate(): [] {
    return [];
  }

  buildLookaheadForAlternation({
    rule,
    prodOccurrence,
  }: Place): (this: BaseParser, alternatives?: IOrAlt<unknown>[]) => number | undefined {
    const paths = find(rule, Alternation, prodOccurrence)!.definition as Composite[];
    const starts = paths.map(({ definition }) => this.startOf(definition));
    return function (alternatives) {
      const type = nextType(this);
      for (let k = 0; k < starts.length; k++) {
        if (!starts[k].mayBeEmpty && !starts[k].tokens.has(type)) continue;
        if (alternatives?.[k].GATE?.call(this) !== false) return k;
      }
      return undefined;
    };
  }

  buildLookaheadForOptional({
    rule,
    prodOccurrence,
    prodType,
  }: Place & { prodType: OptionalProductionType }): (this: BaseParser) => boolean {
    const { tokens, mayBeEmpty } = this.startOf(
      find(rule, KINDS[prodType], prodOccurrence)!.definition,
    );
    return function () {
      return mayBeEmpty || tokens.has(nextType(this));
    };
  }

  private startOf(sequence: IProduction[]): Start {
    let start = this.starts.get(sequence);
    if (start) return start;
    const tokens = new Set<number>();
    start = { tokens, mayBeEmpty: sequence.every((part) => this.addStart(part, tokens)) };
    this.starts.set(sequence, start);
    return start;
  }

  /** Returns whether `part` may be empty. */
  private addStart(part: IProduction, tokens: Set<number>): boolean {
    if (part instanceof Terminal) {
      const { tokenTypeIdx, categoryMatches } = part.terminalType;
      for (const type of [tokenTypeIdx!, ...categoryMatches!]) tokens.add(type);
      return false;
    }
    const { definition } = part as Composite;
    if (part instanceof Alternation)
      return definition.map((path) => this.addStart(path, tokens)).includes(true);
    const inner = this.startOf(definition);
    for (const type of inner.tokens) tokens.add(type);
    return inner.mayBeEmpty || SKIPPABLE.some((kind) => part instanceof kind);
  }
}
