/**
 * The rule for registers under `.scope program`: on no path from one barrier to the next is a register
 * read, with no write before, and then written. Only the closing barrier may do that. Memory is left
 * to the dynamic check.
 */

import { isConditionalMove } from '../../machine/vliw.ts';
import { lineOf, note, violation, type Violation } from '../violation.ts';
import { append, reach, type Flow } from './flow.ts';
import { bundleAt } from './in-flight.ts';
import { EVERYTHING, members, nameOf, type Locations } from './locations.ts';
import { indexOf } from './values.ts';

/** What holds on some path from the last barrier. */
interface Facts {
  readonly untouched: Locations;
  readonly inputs: Locations;
}

const FRESH: Facts = { untouched: EVERYTHING, inputs: 0n };

/** Control flow by bundles. Calls through registers go by way of two extra nodes, in and out. */
class Steps {
  private readonly intoUnknown: number;
  private readonly outOfUnknown: number;
  private readonly functions: number[];
  private readonly unknownCalls: number[];

  constructor(private readonly flow: Flow) {
    const { nodes, program } = flow;
    [this.intoUnknown, this.outOfUnknown] = [nodes.length, nodes.length + 1];
    const led = new Set(nodes.flatMap(({ next }) => next));
    const labels = [...program.symbols.values()].map(indexOf);
    this.functions = labels.filter((index) => flow.exists(index) && !led.has(index));
    this.unknownCalls = [...nodes.keys()].filter((at) => nodes[at].transfer === 'unknown call');
  }

  after(index: number): readonly number[] {
    const { flow } = this;
    if (index === this.intoUnknown) return this.functions;
    if (index === this.outOfUnknown) return this.unknownCalls.flatMap((at) => flow.nodes[at].next);
    const last = bundleAt(flow, index).at(-1)!;
    const { transfer } = flow.nodes[last];
    if (transfer === 'unknown call') return [this.intoUnknown];
    const following = flow.following(last);
    return transfer === 'return' ? [...following, this.outOfUnknown] : following;
  }
}

/** A bundle reads before it writes, and a conditional write may leave the old value. */
function effects(flow: Flow, index: number): Record<'reads' | 'writes' | 'kills', Locations> {
  let [reads, writes, kills] = [0n, 0n, 0n];
  for (const at of flow.exists(index) ? bundleAt(flow, index) : []) {
    const node = flow.nodes[at];
    const { definition, predicate } = node.instruction;
    reads |= node.reads;
    writes |= node.writes;
    if (predicate === undefined && !isConditionalMove(definition)) kills |= node.writes;
  }
  return { reads, writes, kills };
}

function solve(flow: Flow, steps: Steps): Map<number, Facts> {
  const facts = new Map<number, Facts>();
  const work = new Set<number>();
  const arrive = (index: number, { untouched, inputs }: Facts): void => {
    const known = facts.get(index) ?? { untouched: 0n, inputs: 0n };
    const joined = { untouched: known.untouched | untouched, inputs: known.inputs | inputs };
    if (facts.has(index) && joined.untouched === known.untouched && joined.inputs === known.inputs)
      return;
    facts.set(index, joined);
    work.add(index);
  };
  arrive(indexOf(flow.program.entry), FRESH);
  flow.nodes.forEach(({ instruction }, index) => {
    if (instruction.barrier) for (const next of steps.after(index)) arrive(next, FRESH);
  });
  for (const index of work) {
    work.delete(index);
    if (flow.isBarrier(index) || (flow.exists(index) && flow.mnemonic(index) === 'restart_on'))
      continue;
    const { untouched, inputs } = facts.get(index)!;
    const { reads, kills } = effects(flow, index);
    const leaving = {
      untouched: untouched & ~(reads | kills),
      inputs: inputs | (reads & untouched),
    };
    for (const next of steps.after(index)) arrive(next, leaving);
  }
  return facts;
}

export function checkBarriers(flow: Flow): Violation[] {
  const steps = new Steps(flow);
  const facts = solve(flow, steps);
  const sources = new Map<number, number[]>();

  /** The nearest instruction before `writer` that makes the location an input. */
  function readerOf(writer: number, location: Locations): number {
    if (sources.size === 0)
      for (const index of facts.keys())
        if (!flow.isBarrier(index))
          for (const next of steps.after(index)) append(sources, next, index);
    return [...reach([writer], (index) => sources.get(index) ?? [])].find(
      (index) => effects(flow, index).reads & facts.get(index)!.untouched & location,
    )!;
  }

  return [...facts].flatMap(([index, { untouched, inputs }]) => {
    if (!flow.exists(index) || flow.isBarrier(index)) return [];
    const { reads, writes } = effects(flow, index);
    return [...members(writes & (inputs | (reads & untouched)))].map((location) => {
      const name = nameOf(location);
      const inBundle = (start: number, use: 'reads' | 'writes'): number =>
        bundleAt(flow, start).find((at) => flow.nodes[at][use] & location)!;
      const read = flow.nodes[inBundle(readerOf(index, location), 'reads')].instruction;
      return violation(
        'static',
        flow.nodes[inBundle(index, 'writes')].instruction,
        `${name} is overwritten here, but after a restart ${lineOf(read)} needs the value that it had at the last barrier; add .bar, or use another register`,
        note(read, `${name} is read here`),
      );
    });
  });
}
