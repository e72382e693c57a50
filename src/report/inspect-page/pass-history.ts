/**
 * The IR after each pass, kept as what each pass changed in each function. A hundred whole copies
 * would be too large for a page. browser/passes.js replays the edits.
 */

import type { AddedPass } from '../../../passes/pass.ts';
import { PASSES } from '../../../passes/pipeline.ts';
import type { SourcePosition } from '../../diagnostics/source.ts';
import type { IrFunction, Module } from '../../ir/ir.ts';
import type { Region } from '../../ir/region.ts';
import { revisionOf, type Revision } from '../../ir/revision.ts';
import { keptKeys } from './differences.ts';
import { irLines, type IrLine } from './listings.ts';
import type { Sources } from './sources.ts';

const FIRST_STEP = { name: 'input', summary: 'The IR before any pass' };

/** Keep n lines, drop -n lines, or add a line. */
type Edit = number | { readonly text: string; readonly source?: SourcePosition };

interface Track {
  revision?: Revision;
  keys: readonly string[];
  /** With the number of the step that made them. */
  readonly changes: [step: number, edits: Edit[]][];
}

/** Several passes change nothing but a region's record, so it is spelled out, a field a line. */
function recordLines(region: Region): string[] {
  const fields = Object.entries({ ...region, bound: undefined, ...region.bound });
  return fields.flatMap(([name, value]) =>
    value === undefined || name === 'arithmetic' ? [] : `    ; ${name}: ${JSON.stringify(value)}`,
  );
}

function linesWithRecords(fn: IrFunction): IrLine[] {
  return irLines(fn).flatMap((line) =>
    line.instruction?.op === 'region.begin'
      ? [line, ...recordLines(line.instruction.region).map((text) => ({ ...line, text }))]
      : line,
  );
}

function editsBetween(
  before: readonly string[],
  after: readonly string[],
  lines: readonly IrLine[],
): Edit[] {
  const kept = keptKeys(before, after);
  const edits: Edit[] = [];
  let [read, written] = [0, 0];
  for (let index = 0; index <= after.length; index++) {
    const origin = index === after.length ? before.length : kept.get(index);
    if (origin === undefined) continue;
    if (origin > read) edits.push(read - origin);
    for (const { text, source } of lines.slice(written, index)) edits.push({ text, source });
    [read, written] = [origin + 1, index + 1];
    if (index === after.length) break;
    const last = edits.at(-1);
    if (typeof last === 'number' && last > 0) edits[edits.length - 1] = last + 1;
    else edits.push(1);
  }
  return edits;
}

function hasRegions({ blocks }: IrFunction): boolean {
  return blocks.some(({ instructions }) => instructions.some(({ op }) => op === 'region.begin'));
}

export class PassHistory {
  private steps: string[] = [];
  private readonly tracks = new Map<string, Track>();
  private module: Module | undefined;

  /** `functions` are the ones to follow, as they are before any pass. */
  constructor(
    readonly functions: readonly IrFunction[],
    private readonly added: readonly AddedPass[] = [],
  ) {
    this.start();
  }

  /** For `BuildOptions`. A new module means that the compiler has started again. */
  readonly afterPass = (name: string, module: Module): void => {
    if (this.module && this.module !== module) this.start();
    this.module = module;
    this.record(name, module.functions);
  };

  /** Functions are in the order of `functions`. */
  json(sources: Sources): string {
    const summaries = new Map<string, string>(
      [FIRST_STEP, ...PASSES, ...this.added].map(({ name, summary }) => [name, summary]),
    );
    const plain = (edit: Edit): unknown =>
      typeof edit === 'number' ? edit : [edit.text, sources.key(edit.source) ?? 0];
    const document = {
      steps: this.steps.map((name) => ({ name, summary: summaries.get(name) ?? '' })),
      functions: this.functions.map(({ name }) =>
        this.tracks.get(name)!.changes.map(([step, edits]) => [step, edits.map(plain)]),
      ),
    };
    return JSON.stringify(document);
  }

  private start(): void {
    this.steps = [];
    for (const { name } of this.functions) this.tracks.set(name, { keys: [], changes: [] });
    this.record(FIRST_STEP.name, this.functions);
  }

  private record(step: string, functions: readonly IrFunction[]): void {
    const present = new Map(functions.map((fn) => [fn.name, fn]));
    for (const [name, track] of this.tracks) {
      const fn = present.get(name);
      const revision = fn && revisionOf(fn);
      if (revision === track.revision && !(fn && hasRegions(fn))) continue;
      const lines = fn ? linesWithRecords(fn) : [];
      const keys = lines.map(({ instruction, text }) => `${instruction?.id} ${text}`);
      const edits = editsBetween(track.keys, keys, lines);
      if (edits.some((edit) => typeof edit !== 'number' || edit < 0)) {
        track.changes.push([this.steps.length, edits]);
      }
      Object.assign(track, { revision, keys });
    }
    this.steps.push(step);
  }
}
