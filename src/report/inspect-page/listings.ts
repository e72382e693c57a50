/** A function's IR and assembly as lines, each with its source line and its region. */

import { bundleEnd } from '../../asm/program.ts';
import { COMPILED_NAME, type Compilation } from '../../compiler/compile.ts';
import type { SourcePosition } from '../../diagnostics/source.ts';
import type { Instruction, IrFunction } from '../../ir/ir.ts';
import { printFunction, printInstruction } from '../../ir/print.ts';
import type { Machine } from '../../machine/machine.ts';
import { assemblyName } from '../../machine/names.ts';
import { blockLabel } from '../flow-graph.ts';
import { irMembership, programMembership, type Membership } from '../region-members.ts';

export interface Line {
  readonly text: string;
  /** Only instructions have one. */
  readonly source?: SourcePosition;
  readonly member?: Membership;
  /** Under `--scope program`, whether it ends a region. */
  readonly barrier?: boolean;
}

export interface IrLine extends Line {
  readonly instruction?: Instruction;
}

/** The text form, without origins and region records. */
export function irLines(fn: IrFunction, members = new Map<Instruction, Membership>()): IrLine[] {
  const [signature, ...slots] = printFunction({ ...fn, blocks: [] })
    .split('\n')
    .slice(0, -2);
  return [
    { text: signature.replace(/ at "(?:[^"\\]|\\.)*":\d+:\d+.*$/, '') },
    ...slots.map((text) => ({ text })),
    ...fn.blocks.flatMap((block) => [
      { text: `${blockLabel(block)}:`, member: members.get(block.instructions[0]) },
      ...block.instructions.map((instruction) => ({
        text: `  ${printInstruction(instruction)}`,
        source: instruction.origin,
        member: members.get(instruction),
        instruction,
      })),
    ]),
  ];
}

export function finalIrLines(fn: IrFunction): IrLine[] {
  return irLines(fn, irMembership(fn));
}

/** The comment before each part of a pipelined loop. */
const LOOP_PART = /^\s*# -- /;
const BANNER = /^\s*# ---- region/;
const COMMENT = /^\s*#/;
const LOCATION = /^\s*\.(loc|file)\b/;

/** A pane is narrower than a file's columns. */
function compact(text: string): string {
  return text
    .replace(/^ {5}/, '')
    .replace(/^(...[\w.]+) +/, (_, mnemonic: string) => `${mnemonic.padEnd(13)} `)
    .replace(/(?<=\S) {3,}# /, '  # ');
}

/** The page shows what `.loc` and a region's banner say in its own way, so they are left out. */
function withoutAnnotations(lines: readonly Line[]): Line[] {
  let inBanner = false;
  return lines.filter(({ text }) => {
    inBanner = BANNER.test(text) || (inBanner && COMMENT.test(text));
    return !inBanner && !LOCATION.test(text);
  });
}

/** Gives the function that finds a function's lines. In the listing, a blank line precedes each. */
export function assemblyListings(
  compilation: Compilation,
  { vliw }: Machine,
): (fn: IrFunction) => Line[] {
  const { assembly, program } = compilation;
  const texts = assembly.split('\n');
  const { instructions } = program;
  const instructionAt = new Map<number, number>();
  instructions.forEach(({ position: { file, line } }, index) => {
    if (file.name === COMPILED_NAME && !instructionAt.has(line - 1))
      instructionAt.set(line - 1, index);
  });

  // Labels, comments and directives go with the next instruction.
  const following: (number | undefined)[] = texts.map(() => undefined);
  for (let row = texts.length - 1; row >= 0; row--) {
    if (texts[row] !== '') following[row] = instructionAt.get(row) ?? following[row + 1];
  }
  const parts = new Set(following.filter((_, row) => LOOP_PART.test(texts[row])));
  const members = programMembership(compilation, vliw, (index) => parts.has(index));

  // A barrier ends its region with its whole bundle, or its whole pseudo-instruction.
  const barriers = new Set(
    instructions.flatMap(({ barrier }, index) => {
      const { file, line } = instructions[bundleEnd(instructions, index) - 1].position;
      return barrier && file.name === COMPILED_NAME ? line - 1 : [];
    }),
  );

  const labelled = new Map<string, Line[]>();
  let paragraph: Line[] = [];
  texts.forEach((text, row) => {
    if (text === '') return void (paragraph = []);
    if (/^\S+:$/.test(text)) labelled.set(text.slice(0, -1), paragraph);
    const index = following[row] ?? -1;
    const source = instructionAt.has(row) ? instructions[index].source : undefined;
    paragraph.push({
      text: compact(text),
      source,
      member: members[index],
      barrier: barriers.has(row),
    });
  });
  return ({ name }) => withoutAnnotations(labelled.get(assemblyName(name)) ?? []);
}
