/**
 * What both translating engines do alike: move the machine's tables into WebAssembly's memory, link
 * units, and run a turn of them. Translations belong to the program, so later runs reuse them.
 */
import { TEXT_BASE } from '../../machine/registers.ts';
import { FLAG } from '../memory/page-flags.ts';
import { scalarAccesses } from '../memory/translate-scalar.ts';
import { MemoryCode } from '../memory/translate.ts';
import type { Parts } from '../parts.ts';
import { addressOf, NOWHERE } from '../state.ts';
import { Layout } from '../wasm/layout.ts';
import { Linker, type Linked } from '../wasm/linker.ts';
import { Barriers } from './barriers.ts';
import type { DecodedProgram } from './decode.ts';
import { Heat } from './heat.ts';
import { MOST_FUEL, TURN } from './turn.ts';

/** The host swaps in optimised code only at a call, so turns are short while a unit is new. */
const LEAST_FUEL = 20_000;
const GROWTH = 1.1;

/** Stepping a vector instruction costs the host about as much as this many scalar cycles do. */
const VECTOR_EFFORT = 40;

export const NO_UNIT = 0;

/** What an engine adds. */
interface Translator {
  /** All that its translations depend on, besides the program, the machine and the size of guest memory. */
  readonly parameters: object;
  /** The cycles to step from a place before translating there. */
  readonly hotCycles: number;
  after(index: number): number;
  layOut(layout: Layout): void;
  /** Called once the tables have moved. */
  linked?(linker: Linker): void;
  /** The source of a function that its units call. */
  library?(name: string, memory: MemoryCode): string;
}

/** Translates the code at the PC, unless it must be stepped. */
type Translate<Translation> = (memory: MemoryCode) => Translation | undefined;

interface Shared<Translation> {
  readonly heat: Heat;
  readonly translations: Map<string, Translation>;
}

const heats = new WeakMap<DecodedProgram, Map<string, Heat>>();
const translations = new WeakMap<DecodedProgram, Map<string, Map<string, unknown>>>();

function sharedFor<T>({ decoded, machine }: Parts, { parameters, after }: Translator): Shared<T> {
  const kept = <V>(
    all: WeakMap<DecodedProgram, Map<string, V>>,
    settings: object,
    make: () => V,
  ): V => {
    const [key, own] = [JSON.stringify(settings), all.get(decoded) ?? new Map<string, V>()];
    if (!own.has(key)) all.set(decoded, own.set(key, make()));
    return own.get(key)!;
  };
  return {
    heat: kept(heats, parameters, () => new Heat(decoded, after)),
    translations: kept(translations, [parameters, machine], () => new Map()) as Map<string, T>,
  };
}

/** Goes from unit to unit. A unit gives the next instruction, or a negative number to end the turn. */
function dispatcher(memory: MemoryCode): string {
  return `function dispatch(unit, stopPc) {
    for (;;) {
      turn.unit = unit;
      const pc = callTable(unit);
      if (pc < 0 || pc === stopPc) return pc;
      const address = ${TEXT_BASE} + 4 * pc;
      unit = unitAt[pc];
      if (unit === ${NO_UNIT} || (${memory.flags('address')} === 0 && lookUp(address, 0) === 0)) return pc;
    }
  }`;
}

export class Units<Translation extends { readonly source: string }> {
  readonly entries: Uint8Array;
  /** The words of `TURN`. */
  turn: Int32Array = new Int32Array(0);
  private readonly shared: Shared<Translation>;
  private readonly barriers: Barriers;
  private memory: MemoryCode | undefined = undefined;
  private linker: Linker | undefined = undefined;
  private dispatch: Linked | undefined = undefined;
  /** The numbers of the linked units: by the instruction at which they start, or else by a key. */
  private unitAt: Int32Array = new Int32Array(0);
  private readonly unitFor = new Map<string, number>();
  private readonly linked: Translation[] = [];
  /** Copies of the scalar registers, which stay where they are between turns. */
  private general: Int32Array = new Int32Array(0);
  private words: Int32Array = new Int32Array(0);
  private longestTurn = LEAST_FUEL;
  private fuel = 0;
  /** The entry from which code is being stepped, and since when. */
  private steppedFrom = NOWHERE;
  private steppedSince = 0;

  constructor(
    private readonly parts: Parts,
    private readonly translator: Translator,
  ) {
    this.shared = sharedFor(parts, translator);
    this.entries = this.shared.heat.entries;
    this.barriers = new Barriers(parts);
  }

  /** The translation of the unit that ran last. */
  get last(): Translation {
    return this.linked[this.turn[TURN.unit]];
  }

  /** The cycles that the turn has taken. */
  get spent(): number {
    return this.fuel - this.turn[TURN.fuel];
  }

  /**
   * The unit to run now, if there is one or the code is hot. A key tells apart the units that start at
   * one instruction. Other units lead straight only to the one that has none.
   */
  find(translate: Translate<Translation>, keyOf?: () => string): number {
    const { state, meter, system } = this.parts;
    const { pc } = state;
    const { heat } = this.shared;
    const effort = meter.clock + VECTOR_EFFORT * meter.counts.vectorInstructions;
    if (this.steppedFrom !== NOWHERE) heat.charge(this.steppedFrom, effort - this.steppedSince);
    this.steppedFrom = NOWHERE;
    if (heat.at(pc) < this.translator.hotCycles) {
      this.steppedFrom = pc;
      this.steppedSince = effort;
      return NO_UNIT;
    }
    if (this.memory?.mask !== system.memory.mask) this.moveIn();
    if (!this.linker || !system.mmu.isMapped(addressOf(pc) >> system.mmu.pageShift)) return NO_UNIT;
    const key = keyOf?.();
    return (
      (key === undefined ? this.unitAt[pc] : this.unitFor.get(key)) ||
      this.link(this.linker, translate, key)
    );
  }

  /** Whether other units can lead straight to one at this instruction. */
  readonly startsAt = (pc: number): boolean => this.unitAt[pc] > NO_UNIT;

  /** Starts a turn of at most `cycles`, and gives its fuel. */
  open(cycles: number, mayCross: boolean): number {
    const { state } = this.parts;
    this.fuel = Math.min(cycles, this.longestTurn) | 0;
    this.turn[TURN.fuel] = this.fuel;
    this.turn[TURN.executed] = this.turn[TURN.microMisses] = 0;
    this.general.set(state.general);
    this.words.set(state.words);
    this.barriers.open(this.fuel, mayCross);
    return this.fuel;
  }

  /** Gives what the last unit gave. */
  run(unit: number, stopPc: number): number {
    const exit = this.dispatch!(unit, stopPc);
    const { state } = this.parts;
    state.general.set(this.general);
    state.words.set(this.words);
    return exit;
  }

  /** Notes that the turn ended at the start of a block, where a unit may be wanted. */
  reach(pc: number): void {
    this.shared.heat.reach(pc);
  }

  /** Charges the turn to the meter, and says whether anything ran. */
  close(): boolean {
    const { turn, spent } = this;
    const { meter, machine } = this.parts;
    this.barriers.close(this.fuel);
    meter.clock += spent;
    meter.instructions += turn[TURN.executed];
    meter.chargeHandler(turn[TURN.microMisses] * machine.tlb.microMissCycles);
    if (2 * spent > this.longestTurn)
      this.longestTurn = Math.min(MOST_FUEL, Math.floor(GROWTH * this.longestTurn));
    return spent > 0;
  }

  private link(linker: Linker, translate: Translate<Translation>, key: string | undefined): number {
    const { state, system } = this.parts;
    const { heat, translations } = this.shared;
    if (key !== undefined && heat.isRare(key)) return NO_UNIT;
    const name = `${system.memory.mask} ${key ?? state.pc}`;
    const translation = translations.get(name) ?? translate(this.memory!);
    if (!translation) {
      heat.close(state.pc);
      return NO_UNIT;
    }
    translations.set(name, translation);
    const unit = linker.enter(translation.source);
    this.linked[unit] = translation;
    if (key === undefined) this.unitAt[state.pc] = unit;
    else this.unitFor.set(key, unit);
    this.longestTurn = LEAST_FUEL;
    return unit;
  }

  /** Guest memory leaves for a buffer of its own whenever it grows, and then this is done again. */
  private moveIn(): void {
    const { machine, state, system, decoded } = this.parts;
    const { length } = decoded.program.instructions;
    const layout = new Layout();
    layout.addWords('turn', TURN, (turn) => ((this.turn = turn)[TURN.codeEnd] = addressOf(length)));
    layout.add('general', Int32Array, state.general.length, (general) => (this.general = general));
    layout.add('words', Int32Array, state.words.length, (words) => (this.words = words));
    layout.alias('singles', Float32Array, 'words');
    layout.alias('doubles', Float64Array, 'words');
    this.translator.layOut(layout);
    this.barriers.layOut(layout);
    system.layOut(layout);
    // It comes last, so that all programs have the same layout and can share their library.
    layout.add('unitAt', Int32Array, length + 1, (unitAt) => (this.unitAt = unitAt));

    const memory = (this.memory = new MemoryCode(machine, system.memory.mask));
    const library: Record<string, () => string | Linked> = {
      ...scalarAccesses(memory),
      dispatch: () => dispatcher(memory),
      // A module that calls the host is slow to link, so only this one does.
      lookUp: () => 'function lookUp(address, needed) { return host.lookUp(address, needed); }',
      'host.lookUp': () => (address, needed) => system.lookUp(address, needed === FLAG.written),
    };
    this.unitFor.clear();
    this.linker = Linker.open(
      layout,
      (name) => library[name]?.() ?? this.translator.library!(name, memory),
    );
    if (!this.linker) return;
    this.dispatch = this.linker.get('dispatch');
    this.translator.linked?.(this.linker);
  }
}
