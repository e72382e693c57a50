/**
 * Makes translations into functions bound to one run's registers and memory, and treats them so that
 * V8 optimises them well. Translations belong to the program, so later runs reuse them.
 */
import type { MemorySystem } from '../memory/memory-system.ts';
import type { State } from '../state.ts';
import type { DecodedProgram } from './decode.ts';
import { FUEL } from './translate.ts';

/** Units return this often, because V8 swaps in its best code only at a call. */
const MOST_FUEL = 16_000;
const NUDGES = 8;
/**
 * V8 discards optimised code on reaching a path that never ran. So a new unit first gets a few short
 * turns in which every access takes its slow path.
 */
const TRAINING_TURNS = 8;
const TRAINING_FUEL = 1000;
/** A run this long gets its own copies of shared units, which V8 then specialises to its arrays. */
const LONG_RUN_INSTRUCTIONS = 20_000_000;

export type Unit = () => number;
type Factory = (...environment: unknown[]) => Unit;

export type SharedUnit<Translation> = Translation & { factory: Factory | undefined };

/** One value for each program and set of parameters. */
export class Shared<T> {
  private readonly values = new WeakMap<DecodedProgram, Map<string, T>>();

  get(decoded: DecodedProgram, parameters: object, make: () => T): T {
    const byParameters = this.values.get(decoded) ?? new Map<string, T>();
    const key = Object.values(parameters).join();
    const value = byParameters.get(key) ?? make();
    this.values.set(decoded, byParameters.set(key, value));
    return value;
  }
}

export class Units<Translation extends { readonly source: string }> {
  readonly bound: (Unit | undefined)[];
  /** The units bound to factories that other runs have used too. */
  private borrowed: number[] = [];
  private boundMask: number;
  private executed = 0;
  private trainingTurns = 0;

  /** `own` holds what the engine's units see besides the registers, the memory and the budget. */
  constructor(
    private readonly shared: Map<number, SharedUnit<Translation>>,
    count: number,
    private readonly state: State,
    private readonly system: MemorySystem,
    private readonly budget: Int32Array,
    private readonly own: object,
  ) {
    this.bound = new Array<undefined>(count).fill(undefined);
    this.boundMask = system.memory.mask;
  }

  dropStale(): void {
    const { mask } = this.system.memory;
    if (mask !== this.boundMask) {
      this.boundMask = mask;
      this.bound.fill(undefined);
    }
    if (this.borrowed.length > 0 && this.executed > LONG_RUN_INSTRUCTIONS) {
      for (const number of this.borrowed) this.bound[number] = undefined;
      this.borrowed = [];
    }
  }

  bind(number: number, translate: () => Translation): Unit {
    let unit = this.shared.get(number);
    if (!unit) this.shared.set(number, (unit = { ...translate(), factory: undefined }));
    const environment = this.environment();
    if (unit.factory && this.executed <= LONG_RUN_INSTRUCTIONS) this.borrowed.push(number);
    else {
      // V8 shares what it has learnt among functions with the same text, hence the random comment.
      const source = `'use strict'; // ${Math.random()}\n${unit.source}`;
      unit.factory = new Function(...Object.keys(environment), source) as Factory;
      this.trainingTurns = TRAINING_TURNS;
      this.system.fastLines.dropAll();
    }
    return (this.bound[number] = unit.factory(...Object.values(environment)));
  }

  /** Starts a turn of at most `cycles`. */
  fuelFor(cycles: number): number {
    if (this.trainingTurns > 0) this.trainingTurns--;
    return Math.min(cycles, this.trainingTurns > 0 ? TRAINING_FUEL : MOST_FUEL) | 0;
  }

  /**
   * Ends a turn, and spoils the budget. Once V8 has optimised a running loop, it counts only returns
   * towards optimising the whole function, and that code is far faster. So after a long turn the
   * last unit is called with no fuel, which does nothing.
   */
  finish(last: Unit, spent: number, executed: number): void {
    this.executed += executed;
    if (2 * spent <= MOST_FUEL) return;
    for (let i = 0; i < NUDGES; i++) {
      this.budget[FUEL] = 0;
      last();
    }
  }

  /** The cache's part of a translated access, which makes its line fast. It says whether it hit. */
  touch(address: number, stores: boolean): boolean {
    const { memory, cache, fastLines } = this.system;
    const hit = cache.access(address);
    const written = memory.isWritten(address);
    if (stores && !written) memory.markWritten(address, address);
    if (this.trainingTurns === 0) fastLines.add(address, written);
    return hit;
  }

  private environment(): object {
    const { general, words, singles, doubles } = this.state;
    const { mask, int8, uint8, int16, uint16, int32, float64 } = this.system.memory;
    const { loads, stores } = this.system.fastLines;
    const { budget, isMapped } = this;
    const registers = { general, words, singles, doubles };
    const memory = { mask, int8, uint8, int16, uint16, int32, float64, loads, stores };
    return { ...registers, ...memory, budget, isMapped, ...this.own };
  }

  private readonly isMapped = (page: number): boolean => this.system.mmu.isMapped(page);
}
