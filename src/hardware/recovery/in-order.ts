/**
 * In-order completion (Smith and Pleszkun, section III). An instruction reserves every stage of the
 * result shift register up to its own, so nothing younger lands before it, and what follows a fault
 * is simply cancelled.
 */
import type { Mechanism, Target } from '../../sim/mechanism.ts';
import { numberOf } from '../../sim/parameter.ts';
import { heldStoreBytes, ON_THE_CORE, PC_BYTES, Unbuffered } from './common.ts';

const LATENCIES = ['integer', 'add', 'multiply', 'divide'].map((of) => `pipeline.latency.${of}`);

/** The result shift register is as long as the longest pipeline. */
function stages(target: Target): number {
  return Math.max(...[...LATENCIES, 'cache.hitCycles'].map((key) => numberOf(target, key)));
}

export const inOrder: Mechanism = {
  ...ON_THE_CORE,
  name: 'in-order',
  summary: 'holds an instruction at issue until it will finish after all older ones',
  keepsState: true,
  refusal: (target) =>
    target.parameter('pipeline.issue') === 'in-order'
      ? undefined
      : 'it reserves stages of the result shift register, which only pipeline.issue=in-order has',
  bufferBytes: (target) => stages(target) * PC_BYTES + heldStoreBytes(target),
  join: () => ({ recovery: (datapath) => new Unbuffered(datapath, 'all') }),
};
