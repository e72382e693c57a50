/** Runs hot scalar code as translated units. */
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
import { Shared, Units, type SharedUnit, type Unit } from './units.ts';

/** Code is stepped until it has been reached this often, which is cheaper than translating it. */
const HOT = 200;

/** What the runs of one program on like machines share. */
class Translations {
  readonly units = new Map<number, SharedUnit<Translation>>();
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

const shared = new Shared<Translations>();

export class Engine {
  /** Not zero where it is worth calling `run`. */
  readonly entries: Uint8Array;
  private readonly parameters: Parameters;
  private readonly translations: Translations;
  private readonly missPenalty: number;
  private readonly budget = new Int32Array(2);
  private readonly units: Units<Translation>;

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
    this.translations = shared.get(decoded, this.parameters, () => new Translations(decoded));
    this.entries = this.translations.heat;
    this.missPenalty = missCycles - hitCycles;
    const { translations, entries, budget, slowAccess } = this;
    this.units = new Units(translations.units, entries.length, state, system, budget, {
      slowAccess,
    });
  }

  /**
   * Runs for at most `cycles`, and so for at most as many instructions, and not past `stopPc`. It
   * says whether it ran anything. No vector store may be in flight.
   */
  run(cycles: number, stopPc: number): boolean {
    const { state, meter, budget } = this;
    const units = this.units.bound;
    const { mmu } = this.system;
    this.units.dropStale();
    let unit = units[state.pc] ?? this.warm(state.pc);
    if (unit === undefined) return false;
    const fuel = this.units.fuelFor(cycles);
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
    this.units.finish(unit, spent, budget[EXECUTED]);
    return spent > 0;
  }

  /** Notes that `pc` was reached, and gives its unit once it is hot. */
  private warm(pc: number): Unit | undefined {
    const { heat } = this.translations;
    if (heat[pc] <= HOT) {
      heat[pc]++;
      return undefined;
    }
    if (!isTranslatable(this.decoded, pc)) {
      heat[pc] = 0;
      return undefined;
    }
    return this.units.bind(pc, () => translate(this.decoded, pc, this.parameters));
  }

  /**
   * An access to a line that is not listed as fast. It gives the fuel left, or else -1, having
   * changed nothing, if the access needs more than the micro-TLB and the cache.
   */
  private readonly slowAccess = (address: number, kind: number, fuel: number): number => {
    const { memory, mmu } = this.system;
    const aligned = (address & ((kind & ~STORE_FLAG) - 1)) === 0;
    if (!aligned || fuel < this.missPenalty || !memory.holds(address)) return -1;
    if (!mmu.translate(address >> mmu.pageShift)) return -1;
    return this.units.touch(address, kind >= STORE_FLAG) ? fuel : fuel - this.missPenalty;
  };
}
