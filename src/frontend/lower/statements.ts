/**
 * Lowers statements. Loops come out rotated, as a test and then a do-while, with a header named
 * `loop` and one back edge whose terminator has the origin of the loop's keyword.
 */

import type { Block, Value } from '../../ir/ir.ts';
import { constant, terminatorOf } from '../../ir/values.ts';
import type { Expr, Stmt, StmtOf } from '../check/tree.ts';
import type { Location } from '../reporter.ts';
import type { Emitter } from './emitter.ts';
import { lowerBranch, lowerValue } from './expressions.ts';
import { fill } from './memory.ts';
import { lowerInitializer, lowerPlace, placeAt } from './places.ts';

export function lowerStatements(b: Emitter, statements: readonly Stmt[]): void {
  for (const statement of statements) lowerStatement(b.at(statement.at), statement);
}

function lowerStatement(b: Emitter, statement: Stmt): void {
  switch (statement.kind) {
    case 'expression':
      return void lowerValue(b, statement.value);
    case 'initialize':
      return lowerInitializer(b, statement.variable, statement.stores);
    case 'if':
      return lowerIf(b, statement);
    case 'loop':
      return lowerLoop(b, statement);
    case 'label':
      return b.fallInto(b.blockOf(statement.label));
    case 'switch':
      lowerSwitch(b, statement);
      break;
    case 'goto':
      b.jump(b.blockOf(statement.label));
      break;
    case 'return':
      lowerReturn(b, statement.at, statement.value);
  }
  b.startUnreachable();
}

/** Without a value, a function that should give one gives 0. */
export function lowerReturn(b: Emitter, at: Location, value?: Expr): void {
  const { returnType } = b.fn;
  const args: Value[] = [];
  if (returnType !== 'void') {
    args.push(value ? lowerValue(b, value) : constant(returnType, 0));
  } else if (value) {
    const result = placeAt(b.resultAddress!, { ...value.type, volatile: false }, 'result');
    fill(b, result, lowerPlace(b, value));
  }
  lowerStatements(b, b.epilogue);
  b.at(at).emit({ op: 'return', type: 'void', args, targets: [] });
}

function lowerIf(b: Emitter, { arms, otherwise }: StmtOf<'if'>): void {
  const join = b.newBlock('endif');
  arms.forEach(({ condition, body }, k) => {
    const then = b.newBlock('then');
    const rest = k < arms.length - 1 || otherwise.length > 0 ? b.newBlock('else') : join;
    lowerBranch(b, condition, then, rest);
    b.start(then);
    lowerStatements(b, body);
    b.jump(join);
    b.start(rest);
  });
  if (otherwise.length === 0) return;
  lowerStatements(b, otherwise);
  b.fallInto(join);
}

function lowerLoop(b: Emitter, loop: StmtOf<'loop'>): void {
  const { at, test, condition } = loop;
  const [header, exit] = [b.newBlock('loop'), b.blockOf(loop.exit)];
  if (condition && test === 'before') lowerBranch(b, condition, header, exit);
  else b.jump(header);
  b.start(header);
  if (condition && test === 'once') {
    const body = b.newBlock('body');
    lowerBranch(b, condition, body, exit);
    b.start(body);
  }
  lowerStatements(b, loop.body);
  b.fallInto(b.blockOf(loop.next));
  if (loop.step) lowerValue(b, loop.step);

  const first = b.fn.blocks.length - 1;
  if (condition && test !== 'once') lowerBranch(b, condition, header, exit);
  else b.jump(header);
  closeLoop(b.at(at), header, b.fn.blocks.slice(first));
  b.start(exit);
}

/** A condition with `||` goes back from several blocks, which then share a latch. */
function closeLoop(b: Emitter, header: Block, testBlocks: readonly Block[]): void {
  const backEdges = testBlocks.map(terminatorOf).filter(({ targets }) => targets.includes(header));
  if (backEdges.length <= 1) {
    for (const edge of backEdges) edge.origin = b.origin;
    return;
  }
  b.start(b.newBlock('latch'));
  for (const { targets } of backEdges) targets[targets.indexOf(header)] = b.block;
  b.jump(header);
}

function lowerSwitch(b: Emitter, statement: StmtOf<'switch'>): void {
  const value = lowerValue(b, statement.value);
  const otherwise = b.at(statement.at).blockOf(statement.otherwise);
  if (value.type === 'i32' && statement.cases.size > 0) {
    const cases = [...statement.cases.keys()].map((key) => Number(key) | 0);
    const targets = [otherwise, ...[...statement.cases.values()].map((label) => b.blockOf(label))];
    b.emit({ op: 'switch', type: 'void', args: [value], cases, targets });
    return;
  }
  for (const [key, label] of statement.cases) {
    const rest = b.newBlock('switch');
    b.branch(b.op('eq', value, constant('i64', key)), b.blockOf(label), rest);
    b.start(rest);
  }
  b.jump(otherwise);
}
