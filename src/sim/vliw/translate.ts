/**
 * Translates the bundles reachable from one point into one host function. Guest registers and results
 * in flight are locals, and a landing is an assignment at the right place, so EQ timing costs nothing.
 *
 * As in the scalar engine, a block pays in advance from `fuel`, and anything unusual makes the unit
 * bail out in front of the bundle, before any of it has had an effect.
 */
import { REGISTER, TEXT_BASE } from '../../machine/registers.ts';
import { targetOf, type DecodedProgram } from '../engine/decode.ts';
import { structure } from '../engine/flow-graph.ts';
import { viewShift } from '../engine/template.ts';
import { STORE_FLAG } from '../engine/translate.ts';
import { addressOf } from '../state.ts';
import {
  aged,
  findBlocks,
  type BundleBlock,
  type Entry,
  type Flight,
  type Parameters,
} from './blocks.ts';
import { COUNT, FINISH, payment, START, workOf, type Work } from './budget.ts';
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

class UnitWriter {
  readonly exits: Exit[] = [];
  readonly used = new Set<number>();
  readonly written = new Set<number>();
  /** The variables through which blocks get their results in flight. */
  readonly passed = new Set<string>();
  spilled = 0;
  private variables = 0;
  /** The results that are in the ALU inputs in the cycle being written. */
  private inputs: readonly Held[] = [];

  constructor(private readonly parameters: Parameters) {}

  block(block: BundleBlock, transfer: (target: number) => string | undefined): string {
    const { start, entry, bundles } = block;
    const lines: string[] = [];
    let held = entry.inFlight.map((flight) => this.hold(flight));
    variablesOf(held).forEach((name, k) => lines.push(`const ${name} = ${this.input(start, k)};`));

    const work = workOf(bundles);
    lines.push(payment(work, this.read(PLACE.counter)));
    bundles.forEach((bundle, index) => {
      const before = held;
      let text: string | undefined;
      const bail = (): string =>
        (text ??= this.leave(bundle.start, before, workOf(bundles.slice(index))));
      if (index === 0) lines.push(`if ((fuel = (fuel - ${work.bundles}) | 0) < 0) ${bail()}`);
      this.inputs = held.filter(({ delay }) => delay === 0);
      held = [...held];
      lines.push(...this.issue(bundle, held, bail), ...this.landings(held));
      held = aged(held);
    });
    return [...lines, ...this.ending(block, held, transfer)].join('\n');
  }

  input(block: number, index: number): string {
    this.passed.add(`in${block}_${index}`);
    return `in${block}_${index}`;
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
    this.used.add(place);
    return `r${place}`;
  }

  private write(place: number): string {
    this.written.add(place);
    return this.read(place);
  }

  /** It only copies, since V8 throws optimised code away on reaching arithmetic that never ran. */
  private leave(pc: number | undefined, held: readonly Held[], undone?: Work): string {
    if (held.length === 0 && !undone) return `{ exit = ${pc ?? 'destination'}; break unit; }`;
    const values = [...variablesOf(held), ...(pc === undefined ? ['destination'] : [])];
    this.spilled = Math.max(this.spilled, values.length);
    const inFlight = held.map(({ target, delay }) => ({ target, delay }));
    const exit = ~(this.exits.push({ pc, inFlight, undone }) - 1);
    return `{ ${values.map((value, k) => `out${k} = ${value};`).join(' ')} exit = ${exit}; break unit; }`;
  }

  /** Adds the bundle's results to `held`. Whatever can bail out comes before the memory accesses. */
  private issue(bundle: Bundle, held: Held[], bail: () => string): string[] {
    const [early, late]: string[][] = [[], []];
    const { pageShift } = this.parameters;
    const lastPage = addressOf(bundle.end - 1) >> pageShift;
    if (lastPage !== addressOf(bundle.start) >> pageShift)
      early.push(`if (!isMapped(${lastPage})) ${bail()}`);
    if (bundle.control) early.push('branches = 0;');

    for (const operation of [...bundle.arithmetic, ...bundle.memory]) {
      const { targets, latency, predicate, access } = operation;
      const results = targets.map((target) => this.hold({ target, delay: latency }));
      const enabled = predicate === NO_PREDICATE ? undefined : `${this.read(predicate)} !== 0`;
      for (const { target, value, writes } of results) {
        early.push(`let ${value} = 0;`);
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
          if ((${argument} & 3) !== 0 || destination < 0 || destination >= starts.length || starts[destination] === 0 || destination === ${bundle.start}) ${bail()}`;
      },
      memory: (view) => `${view}[(${address} & mask) >> ${viewShift(view)}]`,
    });
  }

  /** If any access of a bundle is not to a fast line, they all take the slow path together. */
  private guard({ memory }: Bundle, bail: () => string): string {
    if (memory.length === 0) return '';
    const { lineShift } = this.parameters;
    const [addresses, misses, requests]: string[][] = [[], [], []];
    memory.forEach(({ access, base, offset, predicate }, k) => {
      const { direction, bytes, addressing } = access!;
      const address = `address${k}`;
      const enabled = predicate === NO_PREDICATE ? '' : `${this.read(predicate)} !== 0`;
      const kind = bytes + (direction === 'store' ? STORE_FLAG : 0);
      // Keeping the low bits in the comparison makes a misaligned address miss.
      const miss = `${direction}s[(${address} & mask) >> ${lineShift}] !== (${address} & ${(-1 << lineShift) | (bytes - 1)})`;
      addresses.push(
        `${address} = (${this.read(base)} + ${offset}) ${addressing === 'unaligned' ? '& -4' : '| 0'};`,
      );
      misses.push(enabled ? `(${enabled} && ${miss})` : miss);
      requests.push(
        `requests[${2 * k}] = ${address}; requests[${2 * k + 1}] = ${enabled ? `${enabled} ? ${kind} : 0` : kind};`,
      );
    });
    return `${addresses.join(' ')}
      if (${misses.join(' || ')}) {
        ${requests.join(' ')}
        if ((left = slowAccesses(${memory.length}, fuel) | 0) < 0) ${bail()}
        fuel = left;
      }`;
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
        const flags = this.write(PLACE.fcc);
        return `${flags} = (${flags} & ${~(1 << place)}) | (${value} & ${1 << place});`;
      }
      case KIND.word:
        return `words[${place}] = ${value};`;
      case KIND.single:
        return `singles[${place}] = ${value};`;
      case KIND.double:
        return `doubles[${place >> 1}] = ${value};`;
      default:
        return `${this.write(place)} = ${value};`;
    }
  }

  private ending(
    { entry, bundles, following }: BundleBlock,
    held: readonly Held[],
    transfer: (target: number) => string | undefined,
  ): string[] {
    const { pageShift } = this.parameters;
    const { control, end, decrements } = bundles.at(-1)!;
    const goTo = (pc: number): string => {
      const block = following.get(pc);
      const inside = block === undefined ? undefined : transfer(block);
      if (inside === undefined) return this.leave(pc, held);
      const page = addressOf(pc) >> pageShift;
      const samePage = page === addressOf(entry.pc) >> pageShift;
      const check = samePage ? '' : `if (!isMapped(${page})) ${this.leave(pc, held)}\n`;
      const moves = variablesOf(held).map((value, k) => `${this.input(block!, k)} = ${value};`);
      return `{ ${check}${moves.join(' ')}\n${inside} }`;
    };
    const lines = decrements ? [COUNT] : [];
    if (!control) return [...lines, goTo(end)];
    const target = targetOf(control);
    if (target === undefined) return [...lines, this.leave(undefined, held)];
    if (target === end || control.definition.flow === 'jump') return [...lines, goTo(target)];
    return [...lines, `if (branches !== 0) ${goTo(target)}`, goTo(end)];
  }
}

export function translate(
  decoded: DecodedProgram,
  bundles: Bundles,
  entry: Entry,
  parameters: Parameters,
): Translation {
  const writer = new UnitWriter(parameters);
  const blocks = findBlocks(decoded, bundles, entry, parameters);
  const code = structure(blocks, 0, (block, transfer) => writer.block(block, transfer));
  const arriving = entry.inFlight.flatMap(({ target }) => {
    const whole = kindOf(target) < KIND.single;
    return isConditional(target) ? [whole, true] : [whole];
  });
  const list = (count: number, item: (k: number) => string): string[] =>
    Array.from({ length: count }, (_, k) => item(k));
  const accesses = [...blocks.values()].flatMap((block) =>
    block.bundles.map(({ memory }) => memory.length),
  );
  const scratch = [
    ...['exit', 'left', 'branches', 'destination', ...writer.passed],
    ...list(Math.max(...accesses), (k) => `address${k}`),
    ...list(writer.spilled, (k) => `out${k}`),
  ];
  const source = `return function unit${entry.pc}() {
    let ${scratch.map((name) => `${name} = 0`).join(', ')};
    ${START}
    ${[...writer.used].map((place) => `let r${place} = general[${place}];`).join(' ')}
    ${arriving.map((whole, k) => `${writer.input(0, k)} = spill[${k}]${whole ? ' | 0' : ''};`).join(' ')}
    unit: {\n${code}\n}
    ${[...writer.written].map((place) => `general[${place}] = r${place};`).join(' ')}
    ${list(writer.spilled, (k) => `spill[${k}] = out${k};`).join(' ')}
    ${FINISH}
    return exit;
  };`;
  return { source, exits: writer.exits };
}
