/**
 * Lends the vector unit's times, its channel and its pending stores to translated code for one turn,
 * on the turn's own clock. All times before the turn act alike, so they become its 0.
 */
import type { Machine } from '../../machine/machine.ts';
import { FARTHEST } from '../engine/turn.ts';
import { PIPES } from '../meter.ts';
import type { Parts } from '../parts.ts';
import { places, type Layout } from '../wasm/layout.ts';
import type { PendingStore } from './pending-stores.ts';
import { NEVER } from './translate-channel.ts';
import { storeRingSize, UNDO, undoBytes } from './translate-stores.ts';

const VECTOR = places(
  'length',
  /** A result for a general register. */
  'result',
  'idleAt',
  'previousStart',
  'slot',
  /** The stores that have entered the ring. The youngest is at this place, modulo its size. */
  'stores',
  'storesDoneAt',
  /** The length of `channel`, and the most at which another access is sure to fit. */
  'bounds',
  'mostBounds',
  'firstArrival',
  'lastArrival',
  'instructions',
  'elements',
  'stalls',
  'misses',
);

const STORE_FIELDS = [
  'Finish',
  'First',
  'Last',
  'Undo',
  'Base',
  'Count',
  'Bytes',
  'Elements',
] as const;
const BOUNDS = 2048;
const NONE: Int32Array = new Int32Array(0);

/** Whether a full queue of the slowest instructions finishes soon enough for times to fit a word. */
export function fitsTurn({ vector, cache }: Machine): boolean {
  if (!vector) return true;
  const slowest = Math.max(...Object.values(vector.startup)) + cache.missCycles + cache.lineCycles;
  return (vector.queue + 1) * (vector.length + 10) * 2 * slowest < FARTHEST;
}

/** One of the timing model's arrays, and where its values lie in translated code's memory. */
interface Section {
  readonly own: Float64Array;
  readonly lent: Int32Array;
  /** The words from one value to the next. */
  readonly step: number;
  readonly areTimes: boolean;
}

export class Handover {
  private words = NONE;
  private sections: Section[] = [];
  private pipeCycles = NONE;
  private channel = NONE;
  private readonly ring = {} as Record<(typeof STORE_FIELDS)[number], Int32Array>;
  private undo: Uint8Array = new Uint8Array(0);
  /** The stores that were pending before the turn. What they overwrote stays where it is. */
  private lent = 0;
  private idleAt = 0;

  constructor(private readonly parts: Parts) {}

  layOut(layout: Layout): void {
    const { machine, state } = this.parts;
    const { maximum } = state.vector;
    const stores = storeRingSize(machine);
    layout.addWords('vector', VECTOR, (words) => (this.words = words));
    this.layOutTimes(layout);
    layout.add('pipeCycles', Int32Array, PIPES.length, (cycles) => (this.pipeCycles = cycles));
    layout.add('channel', Int32Array, BOUNDS + 1, (channel) => (this.channel = channel));
    for (const field of STORE_FIELDS) {
      const length = field === 'Elements' ? stores * maximum : stores;
      layout.add(`store${field}`, Int32Array, length, (view) => (this.ring[field] = view));
    }
    layout.add('undo', Uint8Array, stores * undoBytes(maximum), (undo) => (this.undo = undo));
    const views = { int8: Int8Array, int16: Int16Array, int32: Int32Array, float64: Float64Array };
    for (const [name, View] of Object.entries(views)) layout.alias(`undo.${name}`, View, 'undo');
    layout.add('indices', Int32Array, maximum);
    layout.add('addresses', Int32Array, maximum);
    layout.add('delays', Int32Array, maximum);
    layout.add('partial', Float64Array, maximum);
    state.vector.layOut(layout);
  }

  /** It fails if an access has to fault, or if some time lies too far ahead for a word. */
  open(origin: number): boolean {
    const { words, channel } = this;
    const { state, meter, vector, injector } = this.parts;
    const { timing } = vector;
    const { bounds } = vector.channel;
    vector.channel.forgetBefore(meter.clock);
    if (injector.forcesFault || timing.idleAt - origin > FARTHEST || bounds.length > BOUNDS)
      return false;
    if (bounds.length > 0 && bounds[bounds.length - 1] - origin > FARTHEST) return false;

    words.fill(0);
    words[VECTOR.length] = state.vector.length;
    words[VECTOR.idleAt] = this.idleAt = Math.max(0, timing.idleAt - origin);
    words[VECTOR.previousStart] = Math.max(0, timing.previousStart - origin);
    words[VECTOR.slot] = timing.slot;
    for (const { own, lent, step, areTimes } of this.sections) {
      const zero = areTimes ? origin : 0;
      for (let i = 0; i < own.length; i++) lent[i * step] = own[i] > zero ? own[i] - zero : 0;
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
    const { words, channel, pipeCycles } = this;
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
    for (const { own, lent, step, areTimes } of this.sections) {
      const zero = areTimes ? origin : 0;
      for (let i = 0; i < own.length; i++) own[i] = zero + lent[i * step];
    }
    const { bounds } = vector.channel;
    bounds.length = 0;
    for (let i = 0; i < words[VECTOR.bounds]; i++) bounds.push(origin + channel[i]);
    this.takeStores(origin, clock);
  }

  private layOutTimes(layout: Layout): void {
    const { timing } = this.parts.vector;
    const sections: Section[] = (this.sections = []);
    const pairs = {
      written: [timing.firstWritten, timing.lastWritten],
      read: [timing.firstRead, timing.lastRead],
      pipeOut: [timing.pipeFirst, timing.pipeLast],
    };
    for (const [name, pair] of Object.entries(pairs))
      layout.addQuads(name, pair[0].length, (words) =>
        pair.forEach((own, lane) =>
          sections.push({ own, lent: words.subarray(lane), step: 4, areTimes: true }),
        ),
      );
    for (const name of ['pipeFree', 'slotFree', 'slotBusyUntil', 'slotPipe', 'slotBusy'] as const) {
      const [own, areTimes] = [timing[name], name !== 'slotPipe' && name !== 'slotBusy'];
      layout.add(name, Int32Array, own.length, (lent) =>
        sections.push({ own, lent, step: 1, areTimes }),
      );
    }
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
    const { ring } = this;
    const { vector } = this.parts;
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
      store.count = 0;
      if (ring.Undo[at] !== UNDO.none) this.takeOld(store, at);
    }
  }

  private takeOld(store: PendingStore, at: number): void {
    const { ring, undo } = this;
    const { maximum } = this.parts.state.vector;
    const [kind, base, count, bytes] = [
      ring.Undo[at],
      ring.Base[at],
      ring.Count[at],
      ring.Bytes[at],
    ];
    const start = at * undoBytes(maximum) + (kind === UNDO.listed ? 0 : base & 3);
    store.bytes = bytes;
    store.dense = kind === UNDO.dense;
    store.old.set(undo.subarray(start, start + count * bytes));
    if (store.dense) store.count = count;
    else
      for (let i = 0; i < count; i++) {
        const noted = ring.Elements[at * maximum + i];
        if (noted === 0) continue;
        for (let k = 0; k < bytes; k++)
          store.old[store.count * bytes + k] = store.old[i * bytes + k];
        store.addresses[store.count++] = kind === UNDO.listed ? noted : base + i * bytes;
      }
  }
}
