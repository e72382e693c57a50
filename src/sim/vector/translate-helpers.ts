/**
 * The memory channel and the pending stores as translated code. They mirror channel.ts and
 * pending-stores.ts, on the tables that handover.ts fills.
 */
import type { Machine } from '../../machine/machine.ts';

/** The pending stores lie in a ring, in which the oldest has always finished. */
export const storeRingSize = ({ vector }: Machine): number =>
  2 ** Math.ceil(Math.log2((vector?.queue ?? 0) + 2));

/** Follows the channel's last bound. */
export const NEVER = 0x7fffffff;

/** When the stores that overlap these bytes have finished, but no earlier than `time`. */
function overlap(machine: Machine): string {
  const last = storeRingSize(machine) - 1;
  return `function overlap(first, last, time) {
    for (let at = vector.stores & ${last}; storeFinish[at] > time; at = (at - 1) & ${last})
      if (storeFirst[at] <= last && first <= storeLast[at]) return storeFinish[at];
    return time;
  }`;
}

/**
 * Books the channel's first turn at or after `time`, and gives it. `vector.booked` becomes the place of
 * the end of its stretch. Nothing will be booked before `now` any more.
 */
function book({ cache: { lineCycles } }: Machine): string {
  const close = (from: string, gap: string): string =>
    `for (let k = ${from}; k <= count; k++) channel[k - ${gap}] = channel[k]; count -= ${gap};`;
  return `function book(time, now) {
    let count = vector.bounds, past = 0;
    for (; past < count && channel[past + 1] <= now;) past += 2;
    if (past > 0) { ${close('past', 'past')} }
    let after = count;
    for (; after > 0 && channel[after - 2] >= time + ${lineCycles};) after -= 2;
    let turn = time, joinsEarlier = 0;
    if (after > 0) {
      turn = Math.max(time, channel[after - 1]);
      joinsEarlier = turn - channel[after - 1] < ${lineCycles};
    }
    const end = turn + ${lineCycles}, joinsLater = channel[after] - end < ${lineCycles};
    if (joinsEarlier && joinsLater) { ${close('after + 1', '2')} }
    else if (joinsEarlier) channel[after - 1] = end;
    else if (joinsLater) channel[after] = turn;
    else {
      for (let k = count; k >= after; k--) channel[k + 2] = channel[k];
      channel[after] = turn; channel[after + 1] = end;
      count += 2;
    }
    vector.bounds = count;
    vector.booked = joinsEarlier ? after - 1 : after + 1;
    return turn;
  }`;
}

export const VECTOR_HELPERS: Readonly<Record<string, ((machine: Machine) => string) | undefined>> =
  {
    overlap,
    book,
  };
