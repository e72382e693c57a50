/**
 * Runs hot scalar code as translated units. Translations belong to the program, so later runs reuse
 * them, already optimised; each run binds them to its own registers and memory.
 */
import type { Machine } from '../../machine/machine.ts';
import { fastLineShift } from '../memory/fast-lines.ts';
import type { MemorySystem } from '../memory/memory-system.ts';
import type { Meter } from '../meter.ts';
import { addressOf, type State } from '../state.ts';
import { targetOf, type DecodedProgram } from './decode.ts';
import {
  EXECUTED,
  FUEL,
  isTranslatable,
  STORE_FLAG,
  translate,
  type Parameters,
  type Translation,
} from './translate.ts';

/** Code is stepped until it has been reached this often, which is cheaper than translating it. */
const HOT = 40;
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

type Unit = () => number;
type Factory = (...environment: unknown[]) => Unit;

interface SharedUnit extends Translation {
  factory: Factory | undefined;
}

/** What the runs of one program on like machines share. */
class Translations {
  readonly units = new Map<number, SharedUnit>();
  /** 0 where a unit should not start; otherwise one more than the times reached, up to `HOT`. */
  readonly heat: Uint8Array;

  constructor(decoded: DecodedProgram) {
    const { instructions } = decoded.program;
    this.heat = new Uint8Array(instructions.length + 1);
    instructions.forEach((instruction, index) => {
      const { flow } = instruction.definition;
      const target = targetOf(instruction);
      if (target !== undefined && (target <= index || flow === 'call')) this.heat[target] = 1;
      if (flow === 'call' || flow === 'indirect call' || !isTranslatable(decoded, index))
        this.heat[index + 1] = 1;
    });
  }
}

const shared = new WeakMap<DecodedProgram, Map<string, Translations>>();

function translationsFor(decoded: DecodedProgram, parameters: Parameters): Translations {
  const byParameters = shared.get(decoded) ?? new Map<string, Translations>();
  const key = Object.values(parameters).join();
  const translations = byParameters.get(key) ?? new Translations(decoded);
  shared.set(decoded, byParameters.set(key, translations));
  return translations;
}

export class Engine {
  /** Not zero where it is worth calling `run`. */
  readonly entries: Uint8Array;
  private readonly parameters: Parameters;
  private readonly translations: Translations;
  private readonly missPenalty: number;
  private readonly budget = new Int32Array(2);
  private readonly units: (Unit | undefined)[];
  /** The units bound to factories that other runs have used too. */
  private borrowed: number[] = [];
  private boundMask: number;
  private executed = 0;
  private trainingTurns = 0;

  constructor(
    private readonly decoded: DecodedProgram,
    machine: Machine,
    private readonly state: State,
    private readonly system: MemorySystem,
    private readonly meter: Meter,
    barrier: number,
  ) {
    const { hitCycles, missCycles } = machine.cache;
    this.parameters = {
      hitCycles,
      lineShift: fastLineShift(machine),
      pageShift: system.mmu.pageShift,
      barrier,
    };
    this.translations = translationsFor(decoded, this.parameters);
    this.entries = this.translations.heat;
    this.missPenalty = missCycles - hitCycles;
    this.units = new Array<undefined>(this.entries.length).fill(undefined);
    this.boundMask = system.memory.mask;
  }

  /**
   * Runs for at most `cycles`, and so for at most as many instructions, and not past `stopPc`. It
   * says whether it ran anything. No vector store may be in flight.
   */
  run(cycles: number, stopPc: number): boolean {
    const { state, meter, budget, units } = this;
    const { mmu } = this.system;
    this.dropStaleUnits();
    let unit = units[state.pc] ?? this.warm(state.pc);
    if (unit === undefined) return false;
    if (this.trainingTurns > 0) this.trainingTurns--;
    const fuel = Math.min(cycles, this.trainingTurns > 0 ? TRAINING_FUEL : MOST_FUEL) | 0;
    budget[FUEL] = fuel;
    budget[EXECUTED] = 0;
    let pc = state.pc;
    for (;;) {
      const page = addressOf(pc) >> mmu.pageShift;
      if (page !== mmu.codePage) {
        if (!mmu.isMapped(page)) break;
        mmu.codePage = page;
      }
      const exit: number = unit();
      if (exit < 0) {
        const bailout = this.translations.units.get(pc)!.bailouts[~exit];
        budget[FUEL] += bailout.cycles;
        budget[EXECUTED] -= bailout.instructions;
        pc = bailout.pc;
        break;
      }
      pc = exit;
      const following = units[pc];
      if (following === undefined) this.entries[pc] ||= 1;
      if (following === undefined || pc === stopPc) break;
      unit = following;
    }
    state.pc = pc;
    const spent = fuel - budget[FUEL];
    meter.clock += spent;
    meter.instructions += budget[EXECUTED];
    this.executed += budget[EXECUTED];
    if (2 * spent > MOST_FUEL) this.nudge(unit);
    return spent > 0;
  }

  /**
   * Calls a unit with no fuel, which does nothing. Once V8 has optimised a running loop, it counts
   * only such returns towards optimising the whole function, and that code is far faster.
   */
  private nudge(unit: Unit): void {
    for (let i = 0; i < NUDGES; i++) {
      this.budget[FUEL] = 0;
      unit();
    }
  }

  private dropStaleUnits(): void {
    const { mask } = this.system.memory;
    if (mask !== this.boundMask) {
      this.boundMask = mask;
      this.units.fill(undefined);
    }
    if (this.borrowed.length > 0 && this.executed > LONG_RUN_INSTRUCTIONS) {
      for (const pc of this.borrowed) this.units[pc] = undefined;
      this.borrowed = [];
    }
  }

  /** Notes that `pc` was reached, and gives its unit once it is hot. */
  private warm(pc: number): Unit | undefined {
    const { heat, units } = this.translations;
    if (heat[pc] <= HOT) {
      heat[pc]++;
      return undefined;
    }
    if (!isTranslatable(this.decoded, pc)) {
      heat[pc] = 0;
      return undefined;
    }
    let unit = units.get(pc);
    if (!unit)
      units.set(
        pc,
        (unit = { ...translate(this.decoded, pc, this.parameters), factory: undefined }),
      );
    const environment = this.environment();
    if (unit.factory && this.executed <= LONG_RUN_INSTRUCTIONS) this.borrowed.push(pc);
    else {
      // V8 shares what it has learnt among functions with the same text, hence the random comment.
      const source = `'use strict'; // ${Math.random()}\n${unit.source}`;
      unit.factory = new Function(...Object.keys(environment), source) as Factory;
      this.trainingTurns = TRAINING_TURNS;
      this.system.fastLines.dropAll();
    }
    return (this.units[pc] = unit.factory(...Object.values(environment)));
  }

  private environment(): object {
    const { general, words, singles, doubles } = this.state;
    const { mask, int8, uint8, int16, uint16, int32, float64 } = this.system.memory;
    const { loads, stores } = this.system.fastLines;
    const { budget, slowAccess, isMapped } = this;
    return {
      general,
      words,
      singles,
      doubles,
      mask,
      int8,
      uint8,
      int16,
      uint16,
      int32,
      float64,
      loads,
      stores,
      budget,
      slowAccess,
      isMapped,
    };
  }

  private readonly isMapped = (page: number): boolean => this.system.mmu.isMapped(page);

  /**
   * An access to a line that is not listed as fast. It gives the fuel left, or else -1, having
   * changed nothing, if the access needs more than the micro-TLB and the cache.
   */
  private readonly slowAccess = (address: number, kind: number, fuel: number): number => {
    const { memory, mmu, cache, fastLines } = this.system;
    const aligned = (address & ((kind & ~STORE_FLAG) - 1)) === 0;
    if (!aligned || fuel < this.missPenalty || !memory.holds(address)) return -1;
    if (!mmu.translate(address >> mmu.pageShift)) return -1;
    const hit = cache.access(address);
    const written = memory.isWritten(address);
    if (kind >= STORE_FLAG && !written) memory.markWritten(address, address);
    if (this.trainingTurns === 0) fastLines.add(address, written);
    return hit ? fuel : fuel - this.missPenalty;
  };
}
