/** Makes one long loop of a nest whose rows follow each other in memory without a gap. */

import type { IrFunction, Value } from '../../src/ir/ir.ts';
import { int, isInstruction, terminatorOf } from '../../src/ir/values.ts';
import { isInvariant, loopOrigin } from '../analysis/loops.ts';
import { bodyOf } from '../analysis/nest.ts';
import type { PassContext } from '../pass.ts';
import { countUp } from './count-up.ts';
import { forEachPerfectNest, type PerfectNest } from './perfect-nest.ts';

const MOST_ITERATIONS = 2 ** 30;

export function collapseLoops(fn: IrFunction, context: PassContext): void {
  forEachPerfectNest(fn, context, (found) => {
    if (!isFlat(found)) return;
    const collapsed = found.rebuild(
      (c, rows, columns) => [
        c.op('ule', rows, c.op('udiv', int(MOST_ITERATIONS), c.op('umax', columns, int(1)))),
      ],
      (builder, rows, columns) => {
        const range = { start: int(0), end: builder.op('mul', rows, columns), step: int(1) };
        builder.origin = loopOrigin(found.inner);
        countUp(builder, range, 'loop', (index) => found.body(builder, int(0), index));
      },
    );
    if (!collapsed) return;
    const message = `collapsed into the loop at line ${loopOrigin(found.inner).line}, since its rows are contiguous`;
    context.remark({ kind: 'scalar', origin: loopOrigin(found.outer), within: fn.name, message });
  });
}

/** Whether the body can tell a new row from the next element only by values that it never uses. */
function isFlat({ nest, outer, inner, prefix }: PerfectNest): boolean {
  const { inductions } = nest;
  const columns = nest.trips(inner)!.exact;
  if (!columns || prefix.some(({ op }) => op === 'load')) return false;
  // A dependence between rows is harmless to each row, but not to one loop over all of them.
  const isBetweenRows = nest.conflicts().some(([a, b]) => {
    const gap = b.regular.minus(a.regular);
    return gap.terms.length > 0 && nest.mayShareObject(a, b);
  });
  if (isBetweenRows) return false;

  const isRegular = (value: Value): boolean =>
    inductions.of(value).terms.every((term) => nest.isRegular(term));
  const continues = (value: Value): boolean => {
    const regular = inductions.of(value).filter((term) => nest.isRegular(term));
    return regular.strideIn(outer)!.equals(regular.strideIn(inner)!.times(columns));
  };
  const test = terminatorOf(inner.latches[0]);
  const isTest = (user: Value): boolean =>
    user === test ||
    (user === test.args[0] && !body.some((each) => each !== test && each.args.includes(user)));
  const body = [...prefix, ...bodyOf(inner)];
  return body
    .filter((user) => !isTest(user) && !(user.type === 'i32' && isRegular(user)))
    .every((user) => {
      const isExpanded = user.type === 'i32' && !inductions.of(user).atoms.includes(user);
      const operands = user.args.filter((arg) => isInstruction(arg) && !isInvariant(outer, arg));
      // What is made of counters and data, such as an index times a counter, is not worth the trouble.
      if (isExpanded)
        return inductions
          .of(user)
          .terms.every(
            (term) => nest.isRegular(term) || term.atoms.every(({ op }) => op !== 'counter'),
          );
      return operands.every((arg) => continues(arg));
    });
}
