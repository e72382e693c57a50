/** The data segment, as compact directives that SPIM reads too. */

import type { Global, Relocation } from '../../ir/ir.ts';
import { assemblyName } from '../../machine/names.ts';
import type { Listing } from './listing.ts';

/** SPIM maps only this much static data unless it is told otherwise. */
const SPIM_DATA_BYTES = 0x10000;
const LEAST_SPACE_BYTES = 16;
const TEXT_LINE_BYTES = 64;
const ESCAPES: Record<number, string> = { 9: '\\t', 10: '\\n', 34: '\\"' };

/** For each global, the labels at offsets into it. */
type InnerLabels = Map<string, Map<number, string>>;

export function emitData(listing: Listing, globals: readonly Global[]): void {
  if (globals.length === 0) return;
  const inner = labelInteriors(listing, globals);
  const wordFor = ({ symbol, addend }: Relocation): string =>
    inner.get(symbol)?.get(addend) ?? symbolPlus(symbol, addend);
  listing.blank();
  const total = globals.reduce((sum, { size, align }) => sum + size + align - 1, 0);
  if (total > SPIM_DATA_BYTES) {
    listing.comment(`SPIM needs -sdata ${total + 2 * SPIM_DATA_BYTES} to hold this much data.`);
  }
  listing.statement('.data');
  for (const global of globals) {
    const label = assemblyName(global.name);
    if (global.exported) listing.statement('.globl', label);
    if (global.align > 1) listing.statement('.align', String(Math.log2(global.align)));
    listing.label(label);
    emitContents(listing, global, inner.get(global.name)!, wordFor);
  }
}

export function symbolPlus(symbol: string, offset: number): string {
  return assemblyName(symbol) + (offset === 0 ? '' : offset < 0 ? offset : `+${offset}`);
}

/** SPIM's `.word` takes a label but no sum, so an address inside a global gets its own label. */
function labelInteriors(listing: Listing, globals: readonly Global[]): InnerLabels {
  const byName = new Map(globals.map((global) => [global.name, global]));
  const inner: InnerLabels = new Map(globals.map(({ name }) => [name, new Map()]));
  for (const { symbol, addend } of globals.flatMap(({ relocations }) => relocations)) {
    const target = byName.get(symbol);
    if (!target || addend <= 0 || addend > target.size || inner.get(symbol)!.has(addend)) continue;
    if (target.relocations.some(({ offset }) => offset < addend && addend < offset + 4)) continue;
    inner.get(symbol)!.set(addend, listing.newLabel(`${symbol}.plus${addend}`));
  }
  return inner;
}

function emitContents(
  listing: Listing,
  global: Global,
  labels: ReadonlyMap<number, string>,
  wordFor: (relocation: Relocation) => string,
): void {
  const relocations = new Map(global.relocations.map((entry) => [entry.offset, entry]));
  const stops = [...new Set([...relocations.keys(), ...labels.keys(), global.size])];
  let offset = 0;
  for (const stop of stops.sort((a, b) => a - b)) {
    emitBytes(listing, global, offset, stop);
    offset = stop;
    if (labels.has(stop)) listing.label(labels.get(stop)!);
    if (!relocations.has(stop)) continue;
    listing.statement('.word', wordFor(relocations.get(stop)!));
    offset += 4;
  }
}

function emitBytes(listing: Listing, { bytes, align }: Global, start: number, end: number): void {
  const stored = Math.min(end, bytes.length);
  /** Where the run of zeros at `from` ends. */
  const skipZeros = (from: number): number => {
    let at = from;
    while (at < stored && bytes[at] === 0) at++;
    return at < stored ? at : end;
  };
  const isSpace = (at: number): boolean =>
    skipZeros(at) === end || skipZeros(at) - at >= LEAST_SPACE_BYTES;

  for (let at = start; at < end;) {
    if (isSpace(at)) {
      const next = skipZeros(at);
      const size = next - at - (next < end && align >= 4 ? next % 4 : 0);
      listing.statement('.space', String(size));
      at += size;
      continue;
    }
    let run = 0;
    while (align === 1 && run < TEXT_LINE_BYTES && at + run < stored && isText(bytes[at + run]))
      run++;
    const terminated = at + run < end && !bytes[at + run];
    if (run >= 4 || (run > 0 && terminated)) {
      const text = [...bytes.subarray(at, at + run)].map(
        (c) => ESCAPES[c] ?? String.fromCharCode(c),
      );
      listing.statement(terminated ? '.asciiz' : '.ascii', `"${text.join('')}"`);
      at += run + Number(terminated);
      continue;
    }
    // `.word` aligns itself, so it can only stand where a word is aligned already.
    const fitsWord = (): boolean => align >= 4 && at % 4 === 0 && at + 4 <= end;
    const words = fitsWord();
    const values: number[] = [];
    do {
      const [a = 0, b = 0, c = 0, d = 0] = bytes.subarray(at, at + 4);
      values.push(words ? a | (b << 8) | (c << 16) | (d << 24) : a);
      at += words ? 4 : 1;
    } while (at < end && values.length < (words ? 8 : 16) && fitsWord() === words && !isSpace(at));
    listing.statement(words ? '.word' : '.byte', values.join(', '));
  }
}

/** A backslash is left out, since SPIM does not read its escape. */
function isText(byte: number): boolean {
  return byte in ESCAPES || (byte >= 32 && byte < 127 && byte !== 92);
}
