/**
 * The functions that take a translated vector access through the TLBs and the cache, which mirror the
 * loop of `VectorUnit.access`. The access is a span, whose elements lie a positive stride apart and
 * leave out no granule, or else a list in `indices` and `addresses`.
 *
 * A `map` gives -1, having changed nothing, if some page needs the stepper. A `walk` gives the number
 * of lines visited, and leaves arrivals as `fetch` does, or 0 where there were none.
 */
import type { Access } from '../../machine/instructions/table.ts';
import type { MemoryCode } from '../memory/translate.ts';
import { fetchSource } from './translate-channel.ts';

/** Goes from `first` to the first byte of each following block of `2 ** shift`, up to `last`. */
export const across = (shift: number): string =>
  `for (let address = first; address >>> 0 <= last >>> 0; address = (address | ${(1 << shift) - 1}) + 1)`;

const EACH_LISTED = 'for (let place = 0; place < count; place++)';

function mapSpan(memory: MemoryCode, direction: Access['direction']): string {
  return `function mapSpan(first, last) {
    ${across(memory.shift)} if (${memory.isRefused('address', direction)}) return -1;
    ${across(memory.shift)} { ${memory.translate('address')} }
  }`;
}

function mapList(memory: MemoryCode, direction: Access['direction']): string {
  return `function mapList(count) {
    ${EACH_LISTED} if (${memory.isRefused('addresses[place]', direction)}) return -1;
    ${EACH_LISTED} { const address = addresses[place]; ${memory.translate('address')} }
  }`;
}

/** `loop` visits each line in turn, with the text that `visit` makes for the first element there. */
function walk(
  memory: MemoryCode,
  parameters: string,
  loop: (visit: (element: string) => string) => string,
): string {
  const { lanes } = memory.machine.vector!;
  const visit = (element: string): string => `{
    if (${memory.line('address')} === 0) {
      ${memory.fill('address')}
      delays[misses] = Math.max((${element} >>> 0) / ${lanes} | 0, visits);
      misses++;
    }
    visits++;
  }`;
  return `function walk(${parameters}, start, now) {
    let visits = 0, misses = 0;
    const firstHits = ${memory.line('first')};
    ${loop(visit)}
    if (misses > 0) fetch(misses, start, now); else vector.lastArrival = 0;
    if (misses === 0 || firstHits) vector.firstArrival = 0;
    return visits;
  }`;
}

/** By name. A walk of a dense span is named after the bytes of its elements. */
export function walks(memory: MemoryCode): Record<string, () => string> {
  const { lineShift } = memory;
  const dense = (shift: number): string =>
    walk(
      memory,
      'first, last',
      (visit) => `${across(lineShift)} ${visit(`((address - first) >> ${shift})`)}`,
    );
  const strided = (visit: (element: string) => string): string => `if (stride < ${1 << lineShift})
      ${across(lineShift)} ${visit('(((address - first + stride - 1) >>> 0) / (stride >>> 0) | 0)')}
    else for (let address = first; address >>> 0 <= last >>> 0; address += stride) ${visit('visits')}`;
  const listed = (visit: (element: string) => string): string => `let line = -1;
    ${EACH_LISTED} {
      const address = addresses[place];
      if (address >> ${lineShift} !== line) ${visit('indices[place]')}
      line = address >> ${lineShift};
    }`;
  return {
    'mapSpan.load': () => mapSpan(memory, 'load'),
    'mapSpan.store': () => mapSpan(memory, 'store'),
    'mapList.load': () => mapList(memory, 'load'),
    'mapList.store': () => mapList(memory, 'store'),
    ...Object.fromEntries([0, 1, 2, 3].map((shift) => [`walk.${1 << shift}`, () => dense(shift)])),
    'walk.strided': () => walk(memory, 'first, last, stride', strided),
    'walk.list': () => walk(memory, 'first, count', listed),
    fetch: () => fetchSource(memory.machine.cache),
  };
}
