/**
 * Vectorises loops. Each keeps its scalar version behind a `guard`, which holds the run-time checks
 * and which the restart passes may tighten. In a nest the cheapest level is chosen, and the loops
 * inside an outer loop's scalar version are vectorised in their turn.
 *
 * On a VLIW machine the same steps choose and if-convert the loops to software-pipeline.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import type { Instruction, IrFunction, MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { int, intValue } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
import { Calculator } from '../analysis/calculator.ts';
import { loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { functionFacts, Nest, type FunctionFacts } from '../analysis/nest.ts';
import { constantTrips, emitCondition, emitTripCount } from '../analysis/trip-count.ts';
import type { PassContext, PassOptions } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { nameOf } from './carried.ts';
import { scalarCycles, vectorCycles } from './cost.ts';
import { Lanes } from './lanes.ts';
import { DEEPEST_NEST, heightOf, planOuterLoop } from './plan-outer.ts';
import { planInnerLoop, planPipelinedLoop, type VectorPlan } from './plan.ts';
import { recordOrder } from './record-order.ts';
import { attempt, Refusal } from './refusal.ts';
import { closeStripLoop, openStripLoop } from './strip-loop.ts';
import { Versions } from './versions.ts';
import { widenInnerLoop } from './widen-inner.ts';
import { widenOuterLoop } from './widen-outer.ts';
import { Widener } from './widen.ts';

/** With fewer iterations than this, an outer loop leaves the work to its inner loops. */
const FEWEST_OUTER_TRIPS = 8;

export function vectorize(fn: IrFunction, context: PassContext): void {
  const loops = canonicalizeLoops(fn);
  if (loops.length === 0) return;
  const message = whyNoLoop(context.options);
  if (message) {
    const refuse = (loop: Loop): void => {
      context.remark({ origin: loopOrigin(loop), within: fn.name, kind: 'scalar', message });
      loop.children.forEach(refuse);
    };
    return loops.filter(({ parent }) => !parent).forEach(refuse);
  }
  const vectorizer = new Vectorizer(functionFacts(fn, context), context);
  for (const loop of loops) if (!loop.parent) vectorizer.visit(loop);
}

function whyNoLoop({ machine, optimize }: PassOptions): string | undefined {
  if (!machine.vector && !machine.vliw) return 'the machine has no vector unit';
  return optimize ? undefined : `-O0 turns ${machine.vliw ? 'pipelining' : 'the vectoriser'} off`;
}

interface Candidate {
  readonly loop: Loop;
  readonly cycles: number;
}

/** After an interchange, the inner loop is the one that the source has outside. */
function preferring(inner: Loop, outer: Loop): Refusal {
  const { line } = loopOrigin(inner);
  const which =
    line < loopOrigin(outer).line ? `the loop of line ${line}, now inside it,` : 'an inner loop';
  return new Refusal(`${which} is vectorised instead`);
}

class Vectorizer {
  private readonly versions: Versions;

  constructor(
    private readonly facts: FunctionFacts,
    private readonly context: PassContext,
  ) {
    this.versions = new Versions(facts.fn);
  }

  /** `host` is the outer loop whose vector version already runs this one. */
  visit(loop: Loop, host?: Loop): void {
    const { machine } = this.context.options;
    let plan = this.plan(loop);
    const inside = machine.vector && this.cheapestInside(loop);
    if (inside && (plan instanceof Refusal || inside.cycles < vectorCycles(plan, machine)))
      plan = preferring(inside.loop, loop);
    const outcome = plan instanceof Refusal ? plan : this.apply(plan, inside?.loop);
    const { remark } = this.context;
    const about = { origin: loopOrigin(loop), within: this.facts.fn.name };
    if (host) {
      const message = `runs for a whole strip of the loop at line ${loopOrigin(host).line}`;
      remark({ ...about, kind: 'parallel', message });
    } else if (outcome instanceof Refusal) {
      remark({ ...about, kind: 'scalar', message: outcome.message, variable: outcome.variable });
    } else {
      remark({ ...about, kind: 'parallel', message: outcome });
    }
    for (const child of loop.children) {
      this.visit(child, host ?? (outcome instanceof Refusal ? undefined : loop));
    }
  }

  private plan(loop: Loop): VectorPlan | Refusal {
    const { machine, fastMath } = this.context.options;
    if (!machine.vector) return attempt(() => planPipelinedLoop(new Nest(loop, this.facts)));
    if (heightOf(loop) > DEEPEST_NEST) return new Refusal('it has too many loops inside');
    const { length } = machine.vector;
    return attempt(() => {
      const nest = new Nest(loop, this.facts);
      if (loop.children.length > 0) {
        const plan = planOuterLoop(nest, this.versions, length);
        if ((constantTrips(plan.trips) ?? Infinity) >= FEWEST_OUTER_TRIPS / 2) return plan;
        throw new Refusal('it has too few iterations');
      }
      const plan = planInnerLoop(nest, this.versions, length, fastMath);
      for (const [phi, form] of plan.carried) {
        if (form.kind !== 'reduction' || !form.ordered) continue;
        if (vectorCycles(plan, machine) < scalarCycles(nest, machine)) continue;
        const message = `${nameOf(phi)} must be accumulated in order, which is no faster in vector code; --fast-math lifts that`;
        throw new Refusal(message, phi.name);
      }
      return plan;
    });
  }

  /** The best way to vectorise below `loop`. */
  private cheapestInside(loop: Loop): Candidate | undefined {
    const candidates = loop.children.flatMap((child) => {
      const plan = this.plan(child);
      const { machine } = this.context.options;
      const own =
        plan instanceof Refusal ? [] : [{ loop: child, cycles: vectorCycles(plan, machine) }];
      return own.concat(this.cheapestInside(child) ?? []);
    });
    return candidates.sort((a, b) => a.cycles - b.cycles).at(0);
  }

  /** Returns a description of what was done. */
  private apply(plan: VectorPlan, alternative?: Loop): string | Refusal {
    const { nest, trips, overlaps } = plan;
    const { fn } = this.facts;
    const loop = nest.root;
    const before = Builder.beforeTerminator(fn, preheaderOf(loop));
    before.origin = loopOrigin(loop);
    const calculator = new Calculator(before);
    const count = emitTripCount(calculator, trips);
    const condition = calculator.all([
      ...trips.conditions.map((each) => emitCondition(calculator, each)),
      ...plan.tests.map((test) => test(calculator)),
      ...overlaps.emit(calculator),
      ...(alternative ? [calculator.op('ule', int(FEWEST_OUTER_TRIPS), count)] : []),
    ]);
    if (intValue(condition) === 0) {
      return alternative ? preferring(alternative, loop) : new Refusal('its arrays overlap');
    }

    const id = fn.nextId++;
    const guard = before.emit({ op: 'guard', type: 'i32', loop: id, args: [condition] });
    before.moveBefore(guard);
    const builder = this.versions.fork(loop, guard, 'vector');
    const entry = builder.block;
    const strip = openStripLoop(
      builder,
      id,
      { start: int(0), end: count, step: int(plan.step) },
      'strip',
    );
    const widener = new Widener(nest, new Lanes(builder, strip), calculator);
    widener.counters.set(loop, strip.args[0]);
    const finals = plan.order ? widenInnerLoop(plan, widener, entry) : new Map<Value, Value>();
    if (!plan.order) widenOuterLoop(plan, widener);
    overlaps.record(
      Builder.beforeTerminator(fn, entry),
      (access) => widener.imageOf(access) as MemoryInstruction,
    );

    if (this.context.options.machine.vliw) recordOrder(plan, (access) => widener.imageOf(access));

    builder.origin = loopOrigin(loop);
    const results = new Map<Instruction, Value>();
    for (const value of this.versions.liveOuts(loop)) {
      const affine = nest.inductions.affine(value);
      let result = finals.get(value);
      if (affine) {
        const travelled = calculator.op(
          'mul',
          calculator.op('add', count, int(-1)),
          affine.stride.emit(calculator),
        );
        result = calculator.op('add', affine.start.emit(calculator), travelled);
      }
      results.set(value, result ?? widener.lanes.lastElement(widener.imageOf(value)));
    }
    const exit = newBlock(fn, 'exit');
    closeStripLoop(builder, strip, exit);
    this.versions.join(loop, builder.moveToEnd(exit), results);
    return describe(plan, this.context.options.machine);
  }
}

function describe(
  { nest, step, carried, overlaps, tests, order }: VectorPlan,
  machine: Machine,
): string {
  const vectorised = `vectorised${order ? '' : ' as an outer loop'}, ${step} elements a strip`;
  const parts = [machine.vector ? vectorised : 'software-pipelined'];
  for (const [phi, form] of carried) {
    if (form.kind === 'induction') continue;
    const isOrdered = form.kind === 'reduction' && form.ordered;
    parts.push(`${nameOf(phi)} is a ${form.kind}${isOrdered ? ', kept in order' : ''}`);
  }
  const indexed = new Set(nest.patterns.filter((each) => each.indexed).map(({ name }) => name));
  if (indexed.size > 0) parts.push(`indexes ${[...indexed].join(', ')}`);
  if (overlaps.names.length > 0) {
    parts.push(`checks at run time that these do not overlap: ${overlaps.names.join(', ')}`);
  }
  if (order && tests.length > 0) parts.push('checks strides and distances at run time');
  return parts.join('; ');
}
