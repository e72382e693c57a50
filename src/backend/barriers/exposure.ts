/**
 * A region's inputs are what it reads before it writes. A restart repeats the same path, so nothing
 * else matters, and only the barrier may overwrite one of them.
 */

import type { Register } from '../registers.ts';

export class Exposure {
  /** On some path. */
  readonly inputs = new Set<Register>();
  /** Read or written on every path. */
  private readonly touched = new Set<Register>();

  static join([first, ...others]: readonly Exposure[]): Exposure {
    const joined = new Exposure();
    for (const { inputs } of [first, ...others])
      for (const input of inputs) joined.inputs.add(input);
    for (const register of first.touched)
      if (others.every(({ touched }) => touched.has(register))) joined.touched.add(register);
    return joined;
  }

  /** Says whether that made it an input. */
  read(register: Register): boolean {
    const isNew = !this.touched.has(register) && !this.inputs.has(register);
    if (isNew) this.inputs.add(register);
    this.touched.add(register);
    return isNew;
  }

  /** Says whether that overwrote an input. */
  write(register: Register): boolean {
    this.touched.add(register);
    return this.inputs.has(register);
  }
}
