/**
 * How far an index that depends on data, or on the counter in some irregular way, can lead. Its type
 * and its arithmetic may give constant limits, or limits that can be computed before the loop.
 */

import type { Value } from '../../src/ir/ir.ts';
import { int, intValue, isInstruction, sameValue, valueKey } from '../../src/ir/values.ts';
import type { Calculator } from './calculator.ts';
import type { Inductions } from './induction.ts';
import { isInvariant, type Loop } from './loops.ts';
import type { Polynomial } from './polynomial.ts';
import { rangeOf } from './ranges.ts';
import { emitTripCount, type TripCount } from './trip-count.ts';

/** What is known of a nest before its accesses are. */
interface Nest {
  readonly root: Loop;
  readonly inductions: Inductions;
  trips(): TripCount | undefined;
}

export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** Limits that are known at run time. Equal keys mean equal limits. */
export interface Reach {
  readonly key: string;
  /** The offset lies in `low` to `low + bytes`. `bytes` is `FAR` if the limits say nothing. */
  emit(calculator: Calculator): { low: Value; bytes: Value };
}

/** Larger than any object. */
export const FAR = 2 ** 29;
const MAX_DEPTH = 6;

/** Undefined when nothing useful is known. */
export function constantRange({ terms }: Polynomial): Interval | undefined {
  let [low, high] = [0, 0];
  for (const { coefficient, atoms } of terms) {
    let corners = [coefficient];
    for (const atom of atoms) {
      if (atom.op === 'counter') return undefined;
      corners = rangeOf(atom).flatMap((end) => corners.map((corner) => corner * end));
    }
    low += Math.min(...corners);
    high += Math.max(...corners);
  }
  return high - low < FAR && Math.abs(low) < FAR ? { low, high } : undefined;
}

export function runTimeRange(offset: Polynomial, nest: Nest): Reach | undefined {
  if (offset.terms.length !== 1 || offset.atoms.length !== 1) return undefined;
  const [atom] = offset.atoms;
  const { coefficient } = offset.terms[0];
  if (atom.op === 'within') {
    const [, low, bytes] = atom.args;
    const isFixed = isInvariant(nest.root, low) && isInvariant(nest.root, bytes);
    const key = `${valueKey(low)} ${valueKey(bytes)}`;
    return isFixed ? { key, emit: () => ({ low, bytes }) } : undefined;
  }
  const limits = atom.op === 'counter' || coefficient < 0 ? undefined : limitsOf(atom, nest, 0);
  return (
    limits && {
      key: offset.key,
      emit(c) {
        const [low, high] = limits(c);
        const steps = c.op('umin', c.op('sub', high, low), int(Math.ceil(FAR / coefficient)));
        return {
          low: c.op('mul', low, int(coefficient)),
          bytes: c.op('umin', c.op('mul', steps, int(coefficient)), int(FAR)),
        };
      },
    }
  );
}

/** The least and the greatest value. If they come out in the wrong order, they say nothing. */
type Limits = (c: Calculator) => [Value, Value];

function limitsOf(value: Value, nest: Nest, depth: number): Limits | undefined {
  const { root } = nest;
  const trips = nest.trips();
  if (!isInstruction(value) || depth > MAX_DEPTH || !trips || root.children.length > 0)
    return undefined;
  const affine = nest.inductions.affine(value);
  const direction = affine?.stride.constant;
  if (affine && direction !== undefined) {
    return (c) => {
      const first = affine.start.emit(c);
      const steps = c.op('add', emitTripCount(c, trips), int(-1));
      const last = c.op('add', first, c.op('mul', steps, int(direction)));
      return direction < 0 ? [last, first] : [first, last];
    };
  }

  const { op } = value;
  const commutes = op === 'and' && isInvariant(root, value.args[0]);
  const [operand, fixed] = commutes ? value.args.toReversed() : value.args;
  if (value.args.length !== 2 || !isInvariant(root, fixed)) return undefined;
  if (op === 'and') return () => [int(0), fixed];
  if (op === 'urem') return (c) => [int(0), c.op('add', fixed, int(-1))];
  if (op === 'srem') {
    return (c) => {
      const most = c.op('add', c.op('abs', fixed), int(-1));
      return [c.op('sub', int(0), most), most];
    };
  }
  // A left shift keeps the order only if it cannot overflow, as when it undoes a right shift.
  const isRounding = op === 'shl' && operand.op === 'ashr' && sameValue(operand.args[1], fixed);
  const isQuotient = op === 'sdiv' && intValue(fixed)! > 0;
  if (op !== 'ashr' && !isRounding && !isQuotient) return undefined;
  const inner = limitsOf(operand, nest, depth + 1);
  // A mask or a modulus at fault gives its limits in the wrong order, which a shift could hide.
  const isOrdered = nest.inductions.affine(operand) || ['ashr', 'shl', 'sdiv'].includes(operand.op);
  return inner && isOrdered
    ? (c) => inner(c).map((end) => c.op(op, end, fixed)) as [Value, Value]
    : undefined;
}
