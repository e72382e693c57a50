/**
 * How a translated vector load or store finds its elements, takes them through the memory system, and
 * moves them. There is a way for each common shape of access, and a list serves for any other. Every
 * page is checked before anything changes, so an access that would fault is left to the stepper whole.
 */
import type { Access } from '../../machine/instructions/table.ts';
import { FLAG, log2 } from '../memory/page-flags.ts';
import type { MemoryCode } from '../memory/translate.ts';
import { StoreCode } from './translate-stores.ts';

/** The widest store, in granules, whose span is worth marking. */
const WIDEST_STORE = 4096;
const UNROLLED = 8;
/** The bytes that `zeroBits` looks at. */
const SCANNED = 16;

/** The code sees `base` and `count`, and later `start` and `issue`. */
export interface Shape {
  /** Whether the elements have this shape. */
  readonly applies: string;
  /** Declares `active`, which is 0 if no element is, and `first` and `last`, the bytes' extent. */
  readonly locate: string;
  /** If any is active: checks and translates the pages, and then sets `visits` and `arrivals`. */
  readonly map: string;
  readonly walk: string;
  /** For a store: keeps what it will overwrite. */
  readonly save: string;
  readonly move: string;
}

const ARRIVALS = 'arrivals = quad(vector.firstArrival, vector.lastArrival);';

export class Shapes {
  readonly stores: StoreCode;
  private readonly maximum: number;
  private readonly byteShift: number;

  /** `move` gives the move of element `i`, given the text of its place in a view of memory. */
  constructor(
    private readonly access: Access,
    private readonly memory: MemoryCode,
    undoable: boolean,
    private readonly move: (place: string) => string,
  ) {
    this.stores = new StoreCode(memory, access.bytes, undoable);
    this.maximum = memory.machine.vector!.length;
    this.byteShift = log2(access.bytes);
  }

  /** Those to try, in order. If none applies, the access is stepped. */
  all(masked: boolean): Shape[] {
    const { addressing } = this.access;
    if (addressing === 'indexed')
      return [this.listed(masked, `elements.w[vi * ${2 * this.maximum} + i]`)];
    if (addressing !== 'strided') return [masked ? this.maskedDense() : this.dense()];
    return [this.strided(masked), this.listed(masked, 'Math.imul(i, stride)')];
  }

  private isAligned(address: string): string {
    return `(${address} & ${this.access.bytes - 1}) === 0`;
  }

  private placeOf(address: string): string {
    return `(${address} & ${this.memory.mask}) >> ${this.byteShift}`;
  }

  /** A short span whose pages are all near needs no call. */
  private mapSpan(): string {
    const { memory, access } = this;
    const needed = FLAG.near | (access.direction === 'store' ? FLAG.written : FLAG.held);
    return `if ((${memory.flags('first')} & ${memory.flags('last')} & ${needed}) !== ${needed} || last - first >= ${1 << memory.shift})
      if (mapSpan.${access.direction}(first, last) < 0) return -1;`;
  }

  /** Nor does one whose lines are all in the cache. */
  private walkSpan(call: string, dense = '1'): string {
    const { memory } = this;
    const { lineShift } = memory;
    const missing = `zeroBits(${memory.line('first')}) << (32 - visits)`;
    return `visits = (last >> ${lineShift}) - (first >> ${lineShift}) + 1;
      if (visits > ${SCANNED} || !(${dense}) || ${missing} !== 0) { visits = ${call}; ${ARRIVALS} }`;
  }

  private dense(): Shape {
    const { bytes } = this.access;
    return {
      applies: `base > 0 && ${this.isAligned('base')}`,
      locate: `const active = count, first = base, last = base + count * ${bytes} - 1;`,
      map: this.mapSpan(),
      walk: this.walkSpan(`walk.${bytes}(first, last, start, issue)`),
      save: this.stores.saveSpan(),
      move: `const from = ${this.placeOf('base')}; for (i of count, ${this.maximum}) { ${this.move('from + i')} }`,
    };
  }

  private strided(masked: boolean): Shape {
    const { memory, access } = this;
    const moveAhead = (by: number): string =>
      `${this.move('from').replace('+ i]', `+ i + ${by}]`)} from += step;`;
    const short = `stride > 0 && stride <= ${1 << memory.shift}`;
    const first = 'base > 0 && ' + this.isAligned('(base | stride)');
    return {
      applies: `${short} && ${first}${masked ? ' && full[vm] !== 0' : ''}`,
      locate: `const active = count, first = base, last = base + Math.imul(count - 1, stride) + ${access.bytes - 1};`,
      map: this.mapSpan(),
      walk: this.walkSpan(
        'walk.strided(first, last, stride, start, issue)',
        `stride <= ${1 << memory.lineShift}`,
      ),
      save: this.stores.saveEach('count', 'base + Math.imul(place, stride)'),
      move: `const step = stride >> ${this.byteShift};
        let i = 0, from = ${this.placeOf('base')};
        for (; i + ${UNROLLED} <= count; i += ${UNROLLED}) { ${Array.from({ length: UNROLLED }, (_, k) => moveAhead(k)).join(' ')} }
        for (; i < count; i++) { ${moveAhead(0)} }`,
    };
  }

  /** It lists only the first active element of each line, and moves the elements with a blend. */
  private maskedDense(): Shape {
    const { memory, maximum, byteShift } = this;
    const { bytes } = this.access;
    const lineMask = (1 << (memory.hasCache ? memory.lineShift : memory.shift)) - 1;
    const fits = `(base & ${memory.mask}) <= ${memory.mask + 1 - maximum * bytes}`;
    return {
      ...this.listed(true, ''),
      applies: `${this.isAligned('base')} && ${fits}`,
      // In so short a span, no page lies between those of the first active element and the last.
      ...(maximum * bytes <= 1 << memory.shift && { map: this.mapSpan() }),
      locate: `let active = 0, last = 0;
        for (let from = 0; from < count; from += ${SCANNED}) {
          let bits = ~zeroBits(masks[vm * ${maximum} + from]) & ~(-1 << Math.min(count - from, ${SCANNED}));
          if (bits !== 0) last = base + (from + 32 - Math.clz32(bits)) * ${bytes} - 1;
          for (; bits !== 0; active++) {
            const bit = trailingZeros(bits), address = base + (from + bit) * ${bytes};
            indices[active] = from + bit;
            addresses[active] = address;
            bits &= -2 << Math.min(bit + ((~address & ${lineMask}) >> ${byteShift}), ${SCANNED});
          }
        }
        const first = addresses[0];`,
      save: this.stores.saveSpan(`vm * ${maximum}`),
      move: `const from = ${this.placeOf('base')};
        for (i of count, ${maximum}) if (masks[vm * ${maximum} + i] !== 0) { ${this.move('from + i')} }`,
    };
  }

  /** Every element is written down, and only the active ones count, so that a mask costs no branches. */
  private listed(masked: boolean, distance: string): Shape {
    const { bytes, direction } = this.access;
    const tooWide =
      direction === 'store' ? `(last - first) >> ${this.memory.shift} > ${WIDEST_STORE} || ` : '';
    return {
      applies: '1',
      locate: `let active = 0, first = 0x7fffffff, last = 0;
        for (let i = 0; i < count; i++) {
          indices[active] = i;
          addresses[active] = base + ${distance};
          active += ${masked ? `masks[vm * ${this.maximum} + i]` : 1};
        }
        for (let place = 0; place < active; place++) {
          const address = addresses[place];
          if (!(${this.isAligned('address')})) return -1;
          first = Math.min(first, address);
          last = Math.max(last, address + ${bytes - 1});
        }`,
      map: `if (${tooWide}mapList.${direction}(active) < 0) return -1;`,
      walk: `visits = walk.list(addresses[0], active, start, issue); ${ARRIVALS}`,
      save: this.stores.saveEach('active', 'addresses[place]'),
      move: `for (let place = 0; place < active; place++) {
        const i = indices[place];
        ${this.move(this.placeOf('addresses[place]'))}
      }`,
    };
  }
}
