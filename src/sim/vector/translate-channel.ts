/** The memory channel as translated code. It mirrors channel.ts, on the list that handover.ts fills. */
import type { Cache } from '../../machine/machine.ts';

/** Follows the channel's last bound. */
export const NEVER = 0x7fffffff;

/** Books the first turn at or after `time`. It declares `turn`, and `last`, the place of its stretch's end. */
function book(lineCycles: number): string {
  const close = (from: string, gap: string): string =>
    `for (let k = ${from}; k <= count; k++) channel[k - ${gap}] = channel[k]; count -= ${gap};`;
  return `let after = count;
    for (; after > 0 && channel[after - 2] >= time + ${lineCycles};) after -= 2;
    let turn = time, joinsEarlier = 0;
    if (after > 0) {
      turn = Math.max(time, channel[after - 1]);
      joinsEarlier = turn - channel[after - 1] < ${lineCycles};
    }
    const joinsLater = channel[after] - turn < ${2 * lineCycles};
    if (joinsEarlier && joinsLater) { ${close('after + 1', '2')} }
    else if (joinsEarlier) channel[after - 1] = turn + ${lineCycles};
    else if (joinsLater) channel[after] = turn;
    else {
      for (let k = count; k >= after; k--) channel[k + 2] = channel[k];
      channel[after] = turn; channel[after + 1] = turn + ${lineCycles};
      count += 2;
    }
    const last = after + 1 - 2 * joinsEarlier;`;
}

/**
 * A function that fetches the lines that an access missed, each wanted `delays[k]` after `start`. It
 * leaves the last arrival in `vector.lastArrival`, and the first in `vector.firstArrival`.
 */
export function fetchSource({ lineCycles, missCycles }: Cache): string {
  const unlimited = `vector.firstArrival = start + delays[0] + ${missCycles};
    vector.lastArrival = start + delays[misses - 1] + ${missCycles};`;
  // Most misses just lengthen the stretch that the one before them joined.
  const booked = `let count = vector.bounds, past = 0, latest = 0;
    for (; past < count && channel[past + 1] <= now;) past += 2;
    if (past > 0) for (let k = past; k <= count; k++) channel[k - past] = channel[k];
    count -= past;
    for (let miss = 0; miss < misses;) {
      const time = start + delays[miss];
      ${book(lineCycles)}
      if (miss === 0) vector.firstArrival = turn + ${missCycles};
      let end = channel[last];
      const latestTurn = channel[last + 1] - ${2 * lineCycles};
      for (miss++; miss < misses; miss++) {
        const next = Math.max(start + delays[miss], end);
        if (next - end >= ${lineCycles} || next > latestTurn) break;
        turn = next;
        end = next + ${lineCycles};
      }
      channel[last] = end;
      latest = Math.max(latest, turn);
    }
    vector.bounds = count;
    vector.lastArrival = latest + ${missCycles};`;
  return `function fetch(misses, start, now) { vector.misses += misses; ${lineCycles > 0 ? booked : unlimited} }`;
}
