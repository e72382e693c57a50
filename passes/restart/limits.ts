/**
 * How many iterations may be unfinished together. Their pages must fit the TLB, if software refills
 * it, and the page frames, or each restart evicts what the next one needs; and their work must fit
 * the cycle limit, or a timer can keep them from ever finishing.
 */

import type { Value } from '../../src/ir/ir.ts';
import type { RegionBound } from '../../src/ir/region.ts';
import { int, intValue, isMemoryInstruction, isVectorInstruction } from '../../src/ir/values.ts';
import { pageCapacity } from '../../src/machine/paging.ts';
import type { Calculator } from '../analysis/calculator.ts';
import { Footprint, isTable } from '../analysis/footprint.ts';
import { constantRange } from '../analysis/index-range.ts';
import { stripOf } from '../analysis/induction.ts';
import { loopsOf } from '../analysis/nest.ts';
import { bufferAddress } from './buffer.ts';
import { duration, serialBundles, TICKS } from './duration.ts';
import { markedLoads } from './overwrites.ts';
import type { RegionLoop } from './region-loop.ts';
import { savedArrays, type SavedArray } from './saved-arrays.ts';

/** The markers, the set-up of pointers and the final barrier. */
const REGION_CYCLES = 20;
const LONGEST_LIMIT = 2 ** 24;

/** `toLocaleString` would load ICU, which takes a noticeable part of a small compile. */
const show = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** The most iterations that the loop can have, as far as is known now. */
export function mostTrips({ nest }: RegionLoop): number {
  const high = constantRange(nest.trips()!.exact!)?.high;
  return high === undefined || high < 0 ? Infinity : high;
}

/**
 * How many strips can be unfinished together, if that is fewer than the whole loop. A counted loop
 * runs only as far ahead as the vector queue lets it.
 */
export function stripsInFlight(
  { region, loop, nest, context }: RegionLoop,
  counted: boolean,
): number | undefined {
  if (region.protection === 'split') return 1;
  if (region.stripsAhead) return 2 * region.stripsAhead;
  if (!counted) return undefined;
  const { machine } = context.options;
  if (machine.vliw) {
    // The stages of the longest schedule, at the shortest interval that the memory slots allow.
    const { load, store } = machine.vliw.slots;
    const stores = nest.patterns.filter(({ writes }) => writes).length;
    const loads = nest.patterns.filter(({ instruction }) => instruction.op === 'vload').length;
    return Math.ceil(serialBundles(loop, machine) / Math.max(1, loads / load, stores / store)) + 1;
  }
  const certain = region.protection
    ? 1
    : loop.header.instructions.filter(isVectorInstruction).filter(isMemoryInstruction).length;
  return Math.ceil(machine.vector!.queue / (certain + 1)) + 1;
}

export class Limits {
  readonly footprint: Footprint;
  /** Pages that can be mapped together; Infinity if nothing limits them. */
  private readonly capacity: number;
  private readonly codeBytes: number;
  private readonly spillBytes: number;
  private readonly reserved: { code: number; stack: number };
  readonly cycles: number;
  /** What a region does besides its iterations. */
  private readonly fixedCycles: number;
  private readonly saved: readonly SavedArray[];

  constructor(
    private readonly found: RegionLoop,
    private readonly calculator: Calculator,
  ) {
    const { nest, region, context } = found;
    const { machine, reserve, maxRegionCycles } = context.options;
    const { pageSize } = machine.memory;
    this.capacity = pageCapacity(machine);
    this.cycles = Math.min(maxRegionCycles ?? Infinity, region.targetCycles ?? Infinity);
    this.codeBytes = Math.max(reserve?.codeBytes ?? 0, pageSize);
    this.spillBytes = reserve?.spillBytes ?? 0;
    const straddled = (bytes: number): number =>
      bytes === 0 ? 0 : 1 + Math.ceil((bytes - 4) / pageSize);
    this.reserved = { code: straddled(this.codeBytes), stack: straddled(this.spillBytes) };
    const budget = this.capacity - this.reserved.code - this.reserved.stack;
    this.footprint = new Footprint(nest, calculator, pageSize, Math.max(budget, 0));
    if (region.protection === 'buffer') {
      for (const { name, size } of markedLoads(nest))
        this.footprint.add(`the copy of ${name}`, size);
    }

    this.fixedCycles =
      REGION_CYCLES + (machine.vliw ? nest.patterns.length * machine.cache.missCycles : 0);
    this.saved = region.protection === 'checkpoint' ? savedArrays(nest, markedLoads(nest))! : [];
    // The nest walks all of a row anyway.
    for (const { name, address, bytes, isRow } of this.saved)
      if (!isRow) this.footprint.addWhole(name, address.emit(calculator), bytes.constant!);
    const last = this.saved.at(-1);
    if (last)
      this.footprint.addWhole(
        'the checkpoint',
        bufferAddress(calculator, 0),
        last.offset + last.room,
      );
  }

  /** What the cycle limit leaves for iterations, in ticks. */
  private spareTicks(): Value {
    const { calculator: c, found } = this;
    const { cache, vector } = found.context.options.machine;
    // A buffer adds a store and a load of each overwritten element, but to different regions.
    const share = found.region.protection === 'buffer' ? 2 : 1;
    const cycles = Math.floor((Math.min(this.cycles, LONGEST_LIMIT) - this.fixedCycles) / share);
    const restoring = this.saved.map(({ bytes, unit }) => {
      const { startup, length } = vector!;
      const strips = c.op('udiv', bytes.plus(unit * length - 1).emit(c), int(unit * length));
      return c.op('mul', strips, int(2 * (cache.missCycles + startup.load + length)));
    });
    return c.op(
      'mul',
      c.op('smax', c.op('sub', int(cycles), c.sum(restoring)), int(0)),
      int(TICKS),
    );
  }

  /** Undefined if nothing limits them. */
  byPages(): Value | undefined {
    return this.capacity === Infinity ? undefined : this.footprint.mostIterations();
  }

  /** The iterations that fit the cycle limit, in strips of `step`, or as that many shorter strips. */
  byCycles(strips?: number): Value | undefined {
    if (this.cycles === Infinity) return undefined;
    const { calculator: c, found } = this;
    const step = stripOf(found.loop)!.args[2];
    const { machine, maxRegionCycles } = found.context.options;
    // A nest's checks nearly always imply those of its inner loops, but the user's limit is a promise.
    const of = maxRegionCycles === undefined ? 'likely' : 'worst';
    const { perElement, perStrip } = duration(found.nest, c, machine, of);
    const ticks = this.spareTicks();
    const elementsIn = (time: Value): Value => {
      const left = c.op('sub', time, perStrip);
      const elements = c.op('udiv', c.op('smax', left, int(0)), c.op('umax', perElement, int(1)));
      return c.op('umin', elements, step);
    };
    if (strips) return c.op('mul', elementsIn(c.op('udiv', ticks, int(strips))), int(strips));
    const longest = elementsIn(ticks);
    const each = c.op('add', perStrip, c.op('mul', perElement, longest));
    return c.op('mul', c.op('udiv', ticks, each), longest);
  }

  iterations(strips?: number): Value | undefined {
    const limits = [this.byPages(), this.byCycles(strips), this.byPreference()].filter(
      (each) => each !== undefined,
    );
    return limits.length === 0
      ? undefined
      : limits.reduce((a, b) => this.calculator.op('umin', a, b));
  }

  /** Never less than two strips, so that a preference alone sends no loop to its other version. */
  private byPreference(): Value | undefined {
    const { calculator: c, found } = this;
    const { preferredCycles } = found.region;
    if (preferredCycles === undefined) return undefined;
    const step = stripOf(found.loop)!.args[2];
    const { perElement, perStrip } = duration(
      found.nest,
      c,
      found.context.options.machine,
      'typical',
    );
    const each = c.op('umax', c.op('add', perStrip, c.op('mul', perElement, step)), int(1));
    const strips = c.op('udiv', int(Math.min(preferredCycles, LONGEST_LIMIT) * TICKS), each);
    return c.op('mul', c.op('umax', strips, int(2)), step);
  }

  /** A number of iterations that fits whatever the run-time strides turn out to be. */
  assured(): number {
    const { footprint, found } = this;
    const cycles = this.byCycles();
    let pages = this.capacity === Infinity ? Infinity : intValue(footprint.mostIterations());
    if (pages === undefined && loopsOf(found.loop).length === 1) {
      const tables = footprint.walks.some(({ stream }) => stream && isTable(stream));
      pages = Math.floor(footprint.budget / (tables ? 2 : 1) / found.nest.patterns.length) - 2;
    }
    return Math.max(0, Math.min(pages ?? 0, cycles ? (intValue(cycles) ?? 0) : Infinity));
  }

  /** Why not even `iterations` fit. */
  shortage(iterations: number): string {
    const pages = this.byPages();
    const what = iterations === 1 ? 'one iteration needs' : `${iterations} iterations need`;
    if (!pages || intValue(pages)! >= iterations)
      return `${what} more than ${show(this.cycles)} cycles`;
    return `${what} more pages than the ${this.resource()} can hold`;
  }

  /** `iterations` is what was chosen, if it is known now. `what` says what that limits. */
  describe(iterations: number | undefined, what: string): RegionBound {
    const { capacity, footprint, reserved, cycles, codeBytes, spillBytes } = this;
    const arithmetic: string[] = [];
    const isFinite = iterations !== undefined && iterations !== Infinity;
    const data = isFinite ? footprint.pages(iterations) : undefined;
    let maxPages: number | null = null;
    if (capacity === Infinity) {
      arithmetic.push('no page limit: a TLB miss causes no restart, and page frames are unlimited');
    } else {
      const stack = reserved.stack > 0 ? ` - ${reserved.stack} for spills` : '';
      arithmetic.push(
        `${this.resource()} - ${reserved.code} for code${stack} = ${footprint.budget} pages for data`,
      );
      for (const walk of footprint.walks) {
        const [rows, pages, slope] = [walk.rows, walk.pages, walk.slope].map(intValue);
        const total = isFinite ? footprint.pagesOf(walk, iterations) : undefined;
        const growth = `${pages} + ceil(${slope} bytes x (n - 1) / ${footprint.pageSize})`;
        const formula = rows === 1 ? growth : `${rows} x (${growth})`;
        arithmetic.push(
          footprint.pagesOf(walk, 1) === undefined
            ? `${walk.name}: worked out at run time from its strides and row lengths`
            : `${walk.name}: ${formula}${total === undefined ? '' : ` = ${total}`} pages`,
        );
      }
      maxPages = data === undefined ? capacity : data + reserved.code + reserved.stack;
    }
    if (cycles !== Infinity)
      arithmetic.push(`at most ${show(cycles)} cycles, if every new line misses the cache`);
    if (iterations === undefined) arithmetic.push(`n, the ${what}, is worked out before the loop`);
    else if (isFinite) arithmetic.push(`n = ${show(iterations)} ${what}`);
    return {
      maxPages,
      maxIterations: isFinite ? iterations : null,
      codeBytes,
      spillBytes,
      arithmetic,
    };
  }

  private resource(): string {
    const { frames } = this.found.context.options.machine.memory;
    return `${this.capacity} ${this.capacity === frames ? 'page frames' : 'TLB entries'}`;
  }
}
