/**
 * Translates the bundles reachable from one point into one host function. Guest registers and results
 * in flight are locals, and a landing is an assignment at the right place, so EQ timing costs nothing.
 *
 * As in the scalar engine, a block pays in advance from `fuel`, and anything unusual makes the unit
 * bail out in front of the bundle, before any of it has had an effect.
 */
import { REGISTER, TEXT_BASE } from '../../machine/registers.ts';
import { BARRIER_IS_STEPPED, commit } from '../engine/barriers.ts';
import { targetOf, type DecodedProgram } from '../engine/decode.ts';
import { structure, type Transfer } from '../engine/flow-graph.ts';
import { Locals } from '../engine/locals.ts';
import { onOnePage } from '../engine/search.ts';
import { guardAccesses, inlinesMisses } from '../memory/translate-scalar.ts';
import type { MemoryCode } from '../memory/translate.ts';
import { addressOf } from '../state.ts';
import {
  aged,
  findBlocks,
  type BundleBlock,
  type BundleParameters,
  type Entry,
  type Flight,
} from './blocks.ts';
import { COUNT, cross, FINISH, payment, START, workOf, type Work } from './budget.ts';
import { NO_PREDICATE, type Bundle, type Bundles, type Operation } from './bundles.ts';
import { deferredCode } from './meaning.ts';
import {
  isConditional,
  isDiscarded,
  JUNK,
  KIND,
  kindOf,
  overlap,
  PLACE,
  placeOf,
  type Target,
} from './results.ts';

/** A way out with results in flight, which are then in `spill`, or in the middle of a block. */
export interface Exit {
  /** Undefined for a jump through a register: the index is then the last thing in `spill`. */
  readonly pc: number | undefined;
  readonly inFlight: readonly Flight[];
  /** After a bailout, what the block had paid for but not done. */
  readonly undone?: Work;
}

export interface Translation {
  /** Its unit returns the next bundle's index, or the complement of an index in `exits`. */
  readonly source: string;
  readonly exits: readonly Exit[];
}

/** `value` and `writes` are variables; `writes` is '1' unless the result is conditional. */
interface Held extends Flight {
  readonly value: string;
  readonly writes: string;
}

/** The variables that hold some results, in the order in which they are passed on and spilled. */
function variablesOf(held: readonly Held[]): string[] {
  return held.flatMap(({ target, value, writes }) =>
    isConditional(target) ? [value, writes] : [value],
  );
}

/** A first value for a result's variable, which gives it its type. */
const zeroFor = (target: Target): string => (kindOf(target) < KIND.single ? '0' : '0.0');

function zerosOf(inFlight: readonly Flight[]): string[] {
  return inFlight.flatMap(({ target }) =>
    isConditional(target) ? [zeroFor(target), '0'] : [zeroFor(target)],
  );
}

/** A variable through which a block gets its results in flight. */
const inputOf = (block: number, index: number): string => `in${block}_${index}`;

class UnitWriter {
  readonly exits: Exit[] = [];
  readonly locals = new Locals();
  private variables = 0;
  /** Whether the block being written handles its misses in place. */
  private inline = false;
  /** The results that are in the ALU inputs in the cycle being written. */
  private inputs: readonly Held[] = [];

  constructor(
    private readonly parameters: BundleParameters,
    private readonly memory: MemoryCode,
    private readonly end: number,
  ) {}

  block(block: BundleBlock, transfer: Transfer, loop: readonly BundleBlock[]): string {
    const { start, entry, body: bundles } = block;
    const accesses = loop.flatMap((member) => member.body).flatMap(({ memory }) => memory);
    this.inline = inlinesMisses(accesses.length);
    const lines: string[] = [];
    let held = entry.inFlight.map((flight) => this.hold(flight));
    variablesOf(held).forEach((name, k) => lines.push(`const ${name} = ${inputOf(start, k)};`));

    const work = workOf(bundles);
    lines.push(payment(work, this.read(PLACE.counter)));
    bundles.forEach((bundle, index) => {
      const before = held;
      let text: string | undefined;
      const bail = (): string =>
        (text ??= this.leave(bundle.start, before, workOf(bundles.slice(index))));
      if (index === 0) lines.push(`if (fuel < 0) ${bail()}`);
      this.inputs = held.filter(({ delay }) => delay === 0);
      held = [...held];
      lines.push(...this.issue(bundle, held, bail), ...this.landings(held));
      held = aged(held);
    });
    return ['{', ...lines, ...this.ending(block, held, transfer), '}'].join('\n');
  }

  private hold({ target, delay }: Flight): Held {
    const value = `v${this.variables++}`;
    return { target, delay, value, writes: isConditional(target) ? `${value}_writes` : '1' };
  }

  private read(place: number): string {
    if (place === REGISTER.zero) return '0';
    if (place > PLACE.esc) {
      const landed = this.inputs.filter(({ target }) => placeOf(target) === place);
      return landed.reduce(
        (other, { value, writes }) =>
          writes === '1' ? value : `(${writes} !== 0 ? ${value} : ${other})`,
        String(JUNK),
      );
    }
    return this.locals.variable(place);
  }

  private isUnmapped(pc: number): string {
    return `${this.memory.isUnknown(addressOf(pc))} && lookUp(${addressOf(pc)}, 0) === 0`;
  }

  private leave(pc: number | undefined, held: readonly Held[], undone?: Work): string {
    if (held.length === 0 && !undone) return `{ exit = ${pc ?? 'destination'}; break unit; }`;
    const values = [...variablesOf(held), ...(pc === undefined ? ['destination'] : [])];
    const inFlight = held.map(({ target, delay }) => ({ target, delay }));
    const exit = ~(this.exits.push({ pc, inFlight, undone }) - 1);
    return `{ ${values.map((value, k) => `spill[${k}] = ${value};`).join(' ')} exit = ${exit}; break unit; }`;
  }

  /** Adds the bundle's results to `held`. Whatever can bail out comes before the memory accesses. */
  private issue(bundle: Bundle, held: Held[], bail: () => string): string[] {
    if (bundle.marker) return [cross(bundle, bail())];
    const [early, late]: string[][] = [[], []];
    if (!onOnePage(bundle.start, bundle.end - 1, this.parameters))
      early.push(`if (${this.isUnmapped(bundle.end - 1)}) ${bail()}`);
    if (bundle.barrier) early.push(`if (${BARRIER_IS_STEPPED}) ${bail()}`);
    if (bundle.control) early.push('branches = 0;');

    for (const operation of [...bundle.arithmetic, ...bundle.memory]) {
      const { targets, latency, predicate, access } = operation;
      const results = targets.map((target) => this.hold({ target, delay: latency }));
      const enabled = predicate === NO_PREDICATE ? undefined : `${this.read(predicate)} !== 0`;
      for (const { target, value, writes } of results) {
        early.push(`let ${value} = ${zeroFor(target)};`);
        if (isConditional(target))
          early.push(`let ${writes} = ${enabled ? `${enabled} ? 1 : 0` : 0};`);
      }
      const code = `{ ${this.operation(operation, bundle, results, bail)} }`;
      if (access) late.push(enabled ? `if (${enabled}) ${code}` : code);
      else early.push(code);
      for (const result of results.filter(({ target }) => !isDiscarded(target))) {
        for (const { target, delay, writes } of held)
          if (delay === latency && overlap(target, result.target))
            early.push(`if (${writes} !== 0 && ${result.writes} !== 0) ${bail()}`);
        held.push(result);
      }
    }
    return [...early, this.guard(bundle, bail), ...late];
  }

  private operation(
    operation: Operation,
    bundle: Bundle,
    results: Held[],
    bail: () => string,
  ): string {
    const address = `address${bundle.memory.indexOf(operation)}`;
    return deferredCode(operation.instruction.definition, {
      results: results.map(({ value }) => value),
      writes: results[0]?.writes,
      operand: (index) => String(operation.operands[index]),
      general: (place) => this.read(Number(place)),
      words: { next: String(addressOf(bundle.end)) },
      leave: (how, argument) => {
        if (how === 'trap') return bail();
        if (how === 'goto') return 'branches = 1;';
        return `destination = (${argument} - ${TEXT_BASE}) >> 2;
          if ((${argument} & 3) !== 0 || destination >>> 0 >= ${this.end} || starts[destination] === 0 || destination === ${bundle.start}) ${bail()}`;
      },
      memory: (view) => this.memory.element(view, address),
    });
  }

  /** The stepper maps a bundle's pages, and so prefetches, before it accesses anything. */
  private guard({ memory: operations }: Bundle, bail: () => string): string {
    const { memory } = this;
    const all = operations.map(({ access, base, offset, predicate }, k) => ({
      ...(access ?? { direction: 'load' as const, bytes: 0 }),
      address: `address${k}`,
      value: `(${this.read(base)} + ${offset})${access?.addressing === 'unaligned' ? ' & -4' : ''}`,
      enabled: predicate === NO_PREDICATE ? undefined : `${this.read(predicate)} !== 0`,
    }));
    const lines = all.map(({ address, value }) => `${address} = ${value};`);
    const [prefetches, accesses] = [
      all.filter(({ bytes }) => bytes === 0),
      all.filter(({ bytes }) => bytes > 0),
    ];
    if (prefetches.length > 0 && all.length > 1) {
      // Nothing may be refused once a prefetch has changed the micro-TLB.
      const refused = all.map(
        ({ address, direction, bytes }) =>
          `(${address} & ${Math.max(0, bytes - 1)}) !== 0 || ${memory.isRefused(address, direction)}`,
      );
      lines.push(
        `if (fuel < ${all.length * memory.missPenalty} || ${refused.join(' || ')}) ${bail()}`,
      );
    }
    for (const { address, enabled = '1' } of prefetches)
      lines.push(`if (${enabled} && tlb_prefetch(fuel, ${address}) < 0) ${bail()}`);
    if (accesses.length > 0)
      lines.push(
        guardAccesses(memory, accesses, { unspent: 0, inline: this.inline, bail: bail() }),
      );
    return lines.join('\n');
  }

  /** The end of a cycle, as in `Pipeline.advance`. An ALU input is read from where it is held. */
  private landings(held: readonly Held[]): string[] {
    return held
      .filter(({ target, delay }) => delay === 1 && kindOf(target) !== KIND.input)
      .map((each) => (each.writes === '1' ? '' : `if (${each.writes} !== 0) `) + this.land(each));
  }

  private land({ target, value }: Held): string {
    const place = placeOf(target);
    switch (kindOf(target)) {
      case KIND.flag: {
        const flags = this.locals.variable(PLACE.fcc, true);
        return `${flags} = (${flags} & ${~(1 << place)}) | (${value} & ${1 << place});`;
      }
      case KIND.word:
        return `words[${place}] = ${value};`;
      case KIND.single:
        return `singles[${place}] = ${value};`;
      case KIND.double:
        return `doubles[${place >> 1}] = ${value};`;
      default:
        return `${this.locals.variable(place, true)} = ${value};`;
    }
  }

  private ending(
    { entry, body, following }: BundleBlock,
    held: readonly Held[],
    transfer: Transfer,
  ): string[] {
    const { control, end, decrements, barrier } = body.at(-1)!;
    const goTo = (pc: number): string => {
      const committed = barrier ? commit(pc) : '';
      const block = following.get(pc);
      const inside = block === undefined ? undefined : transfer(block);
      if (inside === undefined) return `{ ${committed} ${this.leave(pc, held)} }`;
      const samePage = onOnePage(pc, entry.pc, this.parameters);
      const check = samePage ? '' : `if (${this.isUnmapped(pc)}) ${this.leave(pc, held)}\n`;
      const moves = variablesOf(held).map((value, k) => `${inputOf(block!, k)} = ${value};`);
      return `{ ${committed} ${check}${moves.join(' ')}\n${inside} }`;
    };
    const lines = decrements ? [COUNT] : [];
    if (!control) return [...lines, goTo(end)];
    const target = targetOf(control);
    if (target === undefined)
      return [...lines, barrier ? commit('destination') : '', this.leave(undefined, held)];
    if (target === end || control.definition.flow === 'jump') return [...lines, goTo(target)];
    return [...lines, `if (branches !== 0) ${goTo(target)}`, goTo(end)];
  }
}

/** Undefined if the first bundle must be stepped. */
export function translate(
  decoded: DecodedProgram,
  bundles: Bundles,
  entry: Entry,
  parameters: BundleParameters,
  memory: MemoryCode,
  hasUnit: (pc: number) => boolean,
): Translation | undefined {
  const blocks = findBlocks(decoded, bundles, entry, parameters, hasUnit);
  if (blocks.size === 0) return undefined;
  const writer = new UnitWriter(parameters, memory, decoded.program.instructions.length);
  const code = structure(blocks, 0, (...each) => writer.block(...each));
  const inputs = [...blocks.values()].flatMap(({ start, entry }) =>
    zerosOf(entry.inFlight).map((zero, k) => `let ${inputOf(start, k)} = ${zero};`),
  );
  const { load, store } = bundles.vliw.slots;
  const addresses = Array.from({ length: load + store }, (_, k) => `let address${k} = 0;`);
  const source = `function unit${entry.pc}() {
    let exit = 0, branches = 0, destination = 0;
    ${[...addresses, ...inputs, START].join(' ')}
    ${writer.locals.load()}
    ${zerosOf(entry.inFlight)
      .map((_, k) => `${inputOf(0, k)} = spill[${k}];`)
      .join(' ')}
    unit: {\n${code}\n}
    ${writer.locals.store()}
    ${FINISH}
    return exit;
  }`;
  return { source, exits: writer.exits };
}
