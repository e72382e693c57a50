/**
 * Lends the vector unit's times, its channel and its pending stores to translated code for one turn,
 * on the turn's own clock. All times before the turn act alike, so they become its 0.
 */
import { FARTHEST } from '../engine/turn.ts';
import { PIPES } from '../meter.ts';
import type { Parts } from '../parts.ts';
import { places, type Layout } from '../wasm/layout.ts';
import { undoBytes } from './translate-access.ts';
import { NEVER, storeRingSize } from './translate-helpers.ts';

const VECTOR = places(
  'length',
  /** A result for a general register. */
  'result',
  'idleAt',
  /** Vector instructions are stepped while `idleAt` lies beyond this. */
  'horizon',
  'previousStart',
  'slot',
  /** The stores that have entered the ring. The youngest is at this place, modulo its size. */
  'stores',
  'storesDoneAt',
  /** The length of `channel`, and the most at which another access is sure to fit. */
  'bounds',
  'mostBounds',
  'booked',
  'instructions',
  'elements',
  'stalls',
  'misses',
);

const STORE_FIELDS = ['Finish', 'First', 'Last', 'Count', 'Bytes', 'Dense', 'Addresses'] as const;
const BOUNDS = 2048;
const NONE: Int32Array = new Int32Array(0);

export class Handover {
  private words = NONE;
  private times = NONE;
  private pipeCycles = NONE;
  private channel = NONE;
  private readonly ring = {} as Record<(typeof STORE_FIELDS)[number], Int32Array>;
  private undo: Uint8Array = new Uint8Array(0);
  /** The stores that were pending before the turn. What they overwrote stays where it is. */
  private lent = 0;
  private idleAt = 0;

  constructor(private readonly parts: Parts) {}

  layOut(layout: Layout): void {
    const { machine, state, vector } = this.parts;
    const { maximum } = state.vector;
    const stores = storeRingSize(machine);
    layout.addWords('vector', VECTOR, (words) => (this.words = words));
    layout.add('times', Int32Array, vector.timing.times.length, (times) => (this.times = times));
    for (const [name, place] of vector.timing.sections)
      layout.alias(name, Int32Array, 'times', 4 * place);
    layout.add('pipeCycles', Int32Array, PIPES.length, (cycles) => (this.pipeCycles = cycles));
    layout.add('channel', Int32Array, BOUNDS + 1, (channel) => (this.channel = channel));
    for (const field of STORE_FIELDS) {
      const length = field === 'Addresses' ? stores * maximum : stores;
      layout.add(`store${field}`, Int32Array, length, (view) => (this.ring[field] = view));
    }
    layout.add('undo', Uint8Array, stores * undoBytes(maximum), (undo) => (this.undo = undo));
    const views = { int8: Int8Array, int16: Int16Array, int32: Int32Array, float64: Float64Array };
    for (const [name, View] of Object.entries(views)) layout.alias(`undo.${name}`, View, 'undo');
    layout.add('indices', Int32Array, maximum);
    layout.add('addresses', Int32Array, maximum);
    layout.add('partial', Float64Array, maximum);
    state.vector.layOut(layout);
  }

  /** It fails if some time lies too far ahead for a word. */
  open(origin: number): boolean {
    const { words, times, channel } = this;
    const { state, meter, vector, injector } = this.parts;
    const { timing } = vector;
    const { bounds } = vector.channel;
    vector.channel.forgetBefore(meter.clock);
    if (timing.idleAt - origin > FARTHEST || bounds.length > BOUNDS) return false;
    if (bounds.length > 0 && bounds[bounds.length - 1] - origin > FARTHEST) return false;

    words.fill(0);
    words[VECTOR.length] = state.vector.length;
    words[VECTOR.horizon] = injector.forcesFault ? -1 : FARTHEST;
    words[VECTOR.idleAt] = this.idleAt = Math.max(0, timing.idleAt - origin);
    words[VECTOR.previousStart] = Math.max(0, timing.previousStart - origin);
    words[VECTOR.slot] = timing.slot;
    if (timing.idleAt < meter.clock) times.fill(0);
    else {
      const { times: own, timeCount } = timing;
      for (let i = 0; i < timeCount; i++) times[i] = own[i] > origin ? own[i] - origin : 0;
      for (let i = timeCount; i < own.length; i++) times[i] = own[i];
    }
    for (let i = 0; i < bounds.length; i++) channel[i] = Math.max(0, bounds[i] - origin);
    channel[bounds.length] = NEVER;
    words[VECTOR.bounds] = bounds.length;
    words[VECTOR.mostBounds] = BOUNDS - 2 * state.vector.maximum;
    this.lendStores(origin);
    return true;
  }

  /** `clock` is the program clock at the turn's end. */
  close(origin: number, clock: number): void {
    const { words, times, channel, pipeCycles } = this;
    const { state, meter, vector, machine } = this.parts;
    const { timing } = vector;
    const { counts } = meter;
    state.vector.length = words[VECTOR.length];
    counts.stallCycles += words[VECTOR.stalls];
    const queued = words[VECTOR.slot] !== timing.slot || words[VECTOR.idleAt] !== this.idleAt;
    if (!queued && words[VECTOR.instructions] === 0) return;

    counts.vectorInstructions += words[VECTOR.instructions];
    counts.vectorElements += words[VECTOR.elements];
    counts.channelCycles += words[VECTOR.misses] * machine.cache.lineCycles;
    for (let pipe = 0; pipe < pipeCycles.length; pipe++) {
      counts.pipeCycles[pipe] += pipeCycles[pipe];
      pipeCycles[pipe] = 0;
    }
    timing.idleAt = origin + words[VECTOR.idleAt];
    timing.previousStart = origin + words[VECTOR.previousStart];
    timing.slot = words[VECTOR.slot];
    const { times: own, timeCount } = timing;
    for (let i = 0; i < timeCount; i++) own[i] = origin + times[i];
    for (let i = timeCount; i < own.length; i++) own[i] = times[i];
    const { bounds } = vector.channel;
    bounds.length = 0;
    for (let i = 0; i < words[VECTOR.bounds]; i++) bounds.push(origin + channel[i]);
    this.takeStores(origin, clock);
  }

  private lendStores(origin: number): void {
    const { words, ring } = this;
    const { meter, vector, system } = this.parts;
    let at = 0;
    ring.Finish[at] = 0;
    for (const { finish, first, last } of vector.stores.unfinished(meter.clock)) {
      ring.Finish[++at] = words[VECTOR.storesDoneAt] = finish - origin;
      ring.First[at] = first;
      ring.Last[at] = last;
      system.pageFlags.slowDown(first, last);
    }
    words[VECTOR.stores] = this.lent = at;
  }

  private takeStores(origin: number, clock: number): void {
    const { ring, undo } = this;
    const { state, vector } = this.parts;
    const { maximum } = state.vector;
    const [youngest, wrap] = [this.words[VECTOR.stores], ring.Finish.length - 1];
    let number = youngest;
    while (number > this.lent && origin + ring.Finish[number & wrap] > clock) number--;
    while (number++ < youngest) {
      const at = number & wrap;
      const store = vector.stores.append(
        clock,
        origin + ring.Finish[at],
        ring.First[at],
        ring.Last[at],
      );
      store.count = ring.Count[at];
      store.bytes = ring.Bytes[at];
      store.dense = ring.Dense[at] !== 0;
      const start = at * undoBytes(maximum) + (store.dense ? store.first & 3 : 0);
      store.old.set(undo.subarray(start, start + store.count * store.bytes));
      if (!store.dense)
        store.addresses.set(ring.Addresses.subarray(at * maximum, (at + 1) * maximum));
    }
  }
}
