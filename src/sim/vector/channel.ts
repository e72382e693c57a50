import { saveList, type Restore } from '../checkpoint.ts';

/**
 * The memory channel that vector misses share. Instructions book it in program order but use it in
 * time order, so a young load may take a gap ahead of an older store that still awaits its data.
 */
export class Channel {
  /** The start and end of each busy stretch, in order. Gaps too short for a line count as busy. */
  readonly bounds: number[] = [];

  constructor(private readonly lineCycles: number) {}

  /** Books the first turn at or after `time`, and gives it. */
  book(time: number): number {
    const { bounds, lineCycles } = this;
    if (lineCycles === 0) return time;
    // `after` becomes the first stretch that starts late enough to leave room before it.
    let after = bounds.length;
    while (after > 0 && bounds[after - 2] >= time + lineCycles) after -= 2;
    const turn = after > 0 ? Math.max(time, bounds[after - 1]) : time;
    const end = turn + lineCycles;
    const joinsEarlier = after > 0 && turn - bounds[after - 1] < lineCycles;
    const joinsLater = after < bounds.length && bounds[after] - end < lineCycles;
    if (joinsEarlier && joinsLater) bounds.splice(after - 1, 2);
    else if (joinsEarlier) bounds[after - 1] = end;
    else if (joinsLater) bounds[after] = turn;
    else if (after === bounds.length) bounds.push(turn, end);
    else bounds.splice(after, 0, turn, end);
    return turn;
  }

  /** Nothing will be booked before `time` any more. */
  forgetBefore(time: number): void {
    const { bounds } = this;
    while (bounds.length > 0 && bounds[1] <= time) {
      bounds.shift();
      bounds.shift();
    }
  }

  checkpoint(): Restore {
    return saveList(this.bounds);
  }
}
