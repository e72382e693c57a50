/**
 * Scalar accesses in translated code. A hit in both the micro-TLB and the cache changes nothing under
 * FIFO replacement, so it is one test. A miss in either is handled by a call, or in a small loop in
 * place, because the host keeps nothing in registers across a call.
 */
import { TEXT_BASE } from '../../machine/registers.ts';
import { clockAt } from '../engine/turn.ts';
import { FLAG } from './page-flags.ts';
import { neededFor, type Direction, type MemoryCode } from './translate.ts';

interface ScalarAccess {
  /** A variable. */
  readonly address: string;
  readonly direction: Direction;
  readonly bytes: number;
  /** The condition on which it runs, if there is one. */
  readonly enabled?: string;
}

const MOST_INLINED = 12;

/** Whether a loop with this many accesses, and no calls, handles its misses in place. */
export const inlinesMisses = (accesses: number): boolean =>
  accesses > 0 && accesses <= MOST_INLINED;

type Code = (access: ScalarAccess, place: number) => string;

const testsOf = (accesses: readonly ScalarAccess[], test: Code): string[] =>
  accesses.map((each, k) =>
    each.enabled ? `(${each.enabled} && ${test(each, k)})` : test(each, k),
  );

const inTurn = (accesses: readonly ScalarAccess[], code: Code): string =>
  accesses
    .map((each, k) => `${each.enabled ? `if (${each.enabled}) ` : ''}{ ${code(each, k)} }`)
    .join('\n');

const ifAny = (tests: readonly string[], code: string): string =>
  tests.length > 0 ? `if (${tests.join(' || ')}) ${code}\n` : '';

/** Where the accesses stand: `unspent` is what the block has paid for from there on. */
interface Site {
  readonly unspent: number;
  readonly inline: boolean;
  readonly bail: string;
}

/**
 * Takes the accesses of one instruction or bundle through the memory system and pays for their misses,
 * or else bails out before anything has changed.
 */
export function guardAccesses(
  memory: MemoryCode,
  accesses: readonly ScalarAccess[],
  site: Site,
): string {
  const wide = accesses.filter(({ bytes }) => bytes > 1);
  const misaligned = testsOf(wide, ({ address, bytes }) => `(${address} & ${bytes - 1}) !== 0`);
  const slow = testsOf(accesses, ({ address, direction }) => {
    const line = memory.hasCache ? ` & ${memory.line(address)}` : '';
    return `(${memory.flags(address)}${line} & ${FLAG[direction]}) === 0`;
  });
  const path = (site.inline ? inPlace : byCalls)(memory, accesses, site);
  return ifAny(misaligned, site.bail) + ifAny(slow, `{ ${path} }`);
}

const isShortOfFuel = ({ missPenalty }: MemoryCode, accesses: number): string =>
  `fuel < ${accesses * missPenalty}`;

function payMiss(memory: MemoryCode, address: string, check = ''): string {
  if (!memory.hasCache) return '';
  return `if (${memory.line(address)} === 0) { ${check} ${memory.fill(address)} fuel -= ${memory.missPenalty}; }`;
}

/** It leaves it to the stepper to look up what is unknown, and to wait for vector stores. */
function inPlace(
  memory: MemoryCode,
  accesses: readonly ScalarAccess[],
  { unspent, bail }: Site,
): string {
  const refusals = [
    isShortOfFuel(memory, accesses.length),
    ...(memory.machine.vector ? [`vector.storesDoneAt > ${clockAt('fuel', String(unspent))}`] : []),
    ...testsOf(
      accesses,
      ({ address, direction }) => `(${memory.flags(address)} & ${neededFor(direction)}) === 0`,
    ),
  ];
  const touch: Code = ({ address, direction }) => {
    const flags = memory.flags(address);
    return `if ((${flags} & ${FLAG[direction]}) === 0) {
        ${memory.translate(address)} ${flags} |= ${FLAG.load | FLAG[direction]};
      }
      ${payMiss(memory, address)}`;
  };
  return ifAny(refusals, bail) + inTurn(accesses, touch);
}

/** After the tests, only the first call can still refuse. */
function byCalls(
  memory: MemoryCode,
  accesses: readonly ScalarAccess[],
  { unspent, bail }: Site,
): string {
  const later = testsOf(accesses.slice(1), ({ address, direction }) =>
    memory.isRefused(address, direction),
  );
  const refusals = later.length > 0 ? [isShortOfFuel(memory, accesses.length), ...later] : [];
  const call: Code = ({ address, direction, bytes }, place) =>
    `const left = slow.${direction}(fuel, ${address}, ${bytes}, ${unspent});
    ${place === 0 ? `if (left < 0) ${bail}` : ''} fuel = left;`;
  return ifAny(refusals, bail) + inTurn(accesses, call);
}

function slowAccess(memory: MemoryCode, direction: Direction): string {
  const flags = memory.flags('address');
  const granule = 1 << memory.shift;
  // The granule stays slow for as long as a vector store to any of it is in flight.
  const awaitStores = `const now = ${clockAt('fuel', 'unspent')};
    if (vector.storesDoneAt > now && overlap(address & ${-granule}, address | ${granule - 1}, now) > now) {
      if (overlap(address, address + bytes - 1, now) > now) return -1;
      fast = 0;
    }`;
  return `function ${direction}(fuel, address, bytes, unspent) {
    if ((${flags} & ${FLAG[direction]}) === 0) {
      if (${isShortOfFuel(memory, 1)} || ${memory.isRefused('address', direction)}) return -1;
      let fast = (${flags} & ${FLAG.written}) !== 0 ? ${FLAG.load | FLAG.store} : ${FLAG.load};
      ${memory.machine.vector ? awaitStores : ''}
      ${memory.translate('address')}
      ${flags} |= fast;
    }
    ${payMiss(memory, 'address', `if (${isShortOfFuel(memory, 1)}) return -1;`)}
    return fuel;
  }`;
}

function prefetch(memory: MemoryCode): string {
  return `function prefetch(fuel, address) {
    let flags = ${memory.flags('address')};
    if (flags === 0) flags = lookUp(address, 0);
    const isCode = address >= ${TEXT_BASE} && address < turn.codeEnd;
    if (flags === 0 || (!isCode && (flags & ${FLAG.held}) === 0)) return -1;
    ${memory.translate('address')}
    return fuel;
  }`;
}

/** By name. Each gives the fuel left, or -1 if it has changed nothing and the instruction must be stepped. */
export function scalarAccesses(memory: MemoryCode): Record<string, () => string> {
  return {
    'slow.load': () => slowAccess(memory, 'load'),
    'slow.store': () => slowAccess(memory, 'store'),
    tlb_prefetch: () => prefetch(memory),
  };
}
