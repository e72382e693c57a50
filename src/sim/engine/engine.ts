/** Runs hot scalar and vector code as translated units. */
import type { MemoryCode } from '../memory/translate.ts';
import type { Parts } from '../parts.ts';
import { fitsTurn, Handover } from '../vector/handover.ts';
import { junkSource } from '../vector/translate-junk.ts';
import { overlapSource } from '../vector/translate-stores.ts';
import { walks } from '../vector/translate-walks.ts';
import { vectorSource } from '../vector/translate.ts';
import type { ScalarParameters } from './blocks.ts';
import { Markers, markerSource } from './markers.ts';
import { translate, type Translation } from './translate.ts';
import { originOf, TURN } from './turn.ts';
import { NO_UNIT, Units } from './units.ts';

const HOT_CYCLES = 30_000;
/** Fewer cycles take less time to step than a turn takes to open and close. */
const SHORTEST_TURN = 16;

export class Engine {
  /** Not zero where it is worth calling `run`. */
  readonly entries: Uint8Array;
  private readonly parameters: ScalarParameters;
  private readonly units: Units<Translation>;
  private readonly handover: Handover;
  private readonly markers: Markers;

  /** `kernel` is an instruction that no unit may run into. */
  constructor(
    private readonly parts: Parts,
    kernel: number,
    hotCycles = HOT_CYCLES,
  ) {
    const { machine, state, system, joined } = parts;
    this.parameters = {
      pageShift: system.mmu.pageShift,
      kernel,
      stepsVectors: joined.watchesVectors || !fitsTurn(machine),
    };
    this.handover = new Handover(parts);
    this.markers = new Markers(parts);
    this.units = new Units(parts, {
      parameters: this.parameters,
      hotCycles,
      after: (index) => index + 1,
      layOut: (layout) => [this.handover, this.markers].forEach((part) => part.layOut(layout)),
      linked: (linker) => (state.vector.findJunk = () => linker.get('junk')),
      library: (name, memory) => this.library(name, memory),
    });
    this.entries = this.units.entries;
  }

  /**
   * Runs for at most `cycles`, and so for at most as many instructions, and not past `stopPc`. Unless
   * it `mayCross`, it opens and closes no region. It says whether it ran anything.
   */
  run(cycles: number, stopPc: number, mayCross: boolean): boolean {
    const { units, handover, markers } = this;
    const { state, meter, decoded } = this.parts;
    if (cycles < SHORTEST_TURN) return false;
    const unit = units.find(this.translate);
    if (unit === NO_UNIT) return false;
    const origin = originOf(meter.clock, units.open(cycles, mayCross));
    if (decoded.usesVectorUnit && !handover.open(origin)) return false;
    markers.open(mayCross);

    let pc = units.run(unit, stopPc);
    if (pc < 0) {
      const bailout = units.last.bailouts[~pc];
      units.turn[TURN.fuel] += bailout.cycles;
      units.turn[TURN.executed] -= bailout.instructions;
      pc = bailout.pc;
    } else units.reach(pc);

    markers.close(origin);
    if (decoded.usesVectorUnit) handover.close(origin, meter.clock + units.spent);
    state.pc = pc;
    return units.close();
  }

  private readonly translate = (memory: MemoryCode): Translation | undefined =>
    translate(
      this.parts.decoded,
      this.parts.state.pc,
      this.parameters,
      memory,
      this.units.startsAt,
    );

  private library(name: string, memory: MemoryCode): string {
    const { vector, machine } = this.parts;
    if (name === 'junk') return junkSource(machine.vector!.length);
    if (name === 'overlap') return overlapSource(machine);
    return (
      markerSource(name, vector.timing.unit.queue) ??
      walks(memory)[name]?.() ??
      vectorSource(name, vector, memory)
    );
  }
}
