/**
 * Compiles `for (i of count, most)`. If lanes.ts can do its iterations in groups, they are written out
 * in a row, so that a vector of the usual length needs no loop. Whatever the count, nothing at or past
 * it is read or written, and each result is worked out from elements that the range has not yet changed.
 */
import { VALUE } from './binary.ts';
import type { Body } from './body.ts';
import { named, value } from './expressions.ts';
import { Lanes } from './lanes.ts';
import {
  number,
  operator,
  type Expression,
  type Loop,
  type Range,
  type Statement,
} from './syntax.ts';

/** What a range needs of the compiler of statements. */
export interface Control {
  compile(node: Statement): void;
  /** `jumps` are those that leave the block, such as `break unit`. */
  nested(kind: 'block' | 'loop', jumps: readonly string[], inside: () => void): void;
  /** Branches out of `depth` blocks if `test` comes out as `outcome`. */
  branch(test: Expression, outcome: boolean, depth: number): void;
  loop(head: Omit<Loop, 'kind' | 'body'>, inside: () => void): void;
}

/** The most groups of lanes that are written out in a row. */
const UNROLLED = 16;

export function compileRange(body: Body, control: Control, range: Range): void {
  const counter: Expression = { kind: 'name', name: range.counter };
  control.compile({ kind: 'let', values: [[range.counter, number(0)]] });
  const count = named(body, range.count, 'signed');
  /** Goes on for as long as `spare` iterations would be left over. */
  const inSteps = (size: number, spare: number, inside: () => void): void => {
    const next = operator('+', counter, number(size));
    const test = operator('<=', operator('+', counter, number(size + spare)), count);
    const step = { kind: 'assign', target: counter, value: next } as const;
    control.loop({ test, step }, () => body.scope(inside));
  };
  const oneByOne = (): void => inSteps(1, 0, () => control.compile(range.body));
  const lanes = new Lanes(body, range);
  if (!lanes.possible) return oneByOne();

  const { width } = lanes;
  const inRow = (groups: number): void => {
    const addresses = lanes.locate();
    for (let index = 0; index < groups; index++) lanes.assign({ addresses, index });
  };
  const known = range.count.kind === 'number' ? range.count.value : undefined;
  const row = UNROLLED * width;
  if (known !== undefined && known <= row && known % width === 0) return inRow(known / width);
  if (known !== undefined && known % row === 0) return inSteps(row, 0, () => inRow(UNROLLED));
  const most = known ?? range.most;
  // Whole rows leave at least a group over, so that the last one never reaches back into them.
  if (most >= row + width) inSteps(row, width, () => inRow(UNROLLED));
  const left = named(body, operator('-', count, counter), 'signed');
  control.nested('block', [], () => {
    control.nested('block', [], () => {
      control.branch(operator('<', left, number(width)), true, 0);
      lastGroups(body, control, lanes, left, Math.min(Math.ceil(most / width) - 1, UNROLLED));
      body.emit('br', 1);
    });
    oneByOne();
  });
}

/**
 * Does the iterations that are `left`, by a jump into a row of `longest` groups. One more group
 * ends with the last iteration. It may overlap its neighbour, so it reads first and writes last.
 */
function lastGroups(
  body: Body,
  control: Control,
  lanes: Lanes,
  left: Expression,
  longest: number,
): void {
  const { width } = lanes;
  const addresses = lanes.locate();
  const last = {
    addresses: lanes.advance(addresses, operator('-', left, number(width))),
    index: 0,
  };
  const results = lanes.evaluate(last);
  const groups = operator('>>', operator('-', left, number(1)), number(Math.log2(width)));
  const skipped = named(body, operator('-', number(longest), groups), 'signed');
  const depths = Array.from({ length: longest + 1 }, (_, depth) => depth);
  depths.forEach(() => body.emit('block', VALUE.none));
  // The host predicts a branch better than a jump through a table.
  control.branch(skipped, false, 0);
  value(body, skipped, 'signed');
  body.emit('br_table', longest, ...depths);
  for (let index = longest - 1; index >= 0; index--) {
    body.emit('end');
    body.scope(() => lanes.assign({ addresses, index }));
  }
  body.emit('end');
  lanes.assign(last, results);
}
