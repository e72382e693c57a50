/**
 * Restart markers over the whole program (thesis chapter 6). Results land in any order, except that a
 * barrier lands after all older instructions and before all younger ones. A fault leaves whatever has
 * landed, and the fault handler goes back to the restart PC.
 */
import type { Datapath, InFlight, Mechanism } from '../../sim/mechanism.ts';
import { heldStoreBytes, needsNoCommit, ON_THE_CORE, PC_BYTES, Unbuffered } from './common.ts';

/**
 * With reservation stations, a result is usually dropped once a younger writer has issued. But that
 * writer may be in a later region, which this one's results must outlive if it restarts. So a result is
 * dropped only if a younger one has landed.
 */
class Regions extends Unbuffered {
  /** By register: the count of the youngest instruction that has written it. */
  private readonly writtenBy: Float64Array;

  constructor(datapath: Datapath) {
    super(datapath, 'barriers');
    this.writtenBy = new Float64Array(this.registers.length);
  }

  settle(): void {
    this.writtenBy.fill(-1);
  }

  override write(instruction: InFlight): void {
    const { targets, count } = instruction;
    for (let i = 0; i < targets.length; i++) {
      const register = targets[i];
      if (this.writtenBy[register] > count) continue;
      this.writtenBy[register] = count;
      this.registers[register] = instruction.result(register);
    }
  }
}

export const restart: Mechanism = {
  ...ON_THE_CORE,
  name: 'restart',
  summary: 'runs --scope program code, orders only its barriers, and resumes at the restart PC',
  keepsState: false,
  needsRegions: true,
  refusal: needsNoCommit,
  bufferBytes: (target) => PC_BYTES + heldStoreBytes(target),
  join: () => ({ recovery: (datapath) => new Regions(datapath) }),
};
