/** The one table of mechanisms. `--exceptions` and `measure` take their lists from it. */
import type { Machine } from '../machine/machine.ts';
import type { Mechanism } from '../sim/mechanism.ts';
import type { SimulateOptions } from '../sim/parts.ts';
import { BUILT_IN_MECHANISMS } from '../sim/schemes.ts';
import { checkpoint } from './recovery/checkpoint.ts';
import { future } from './recovery/future.ts';
import { history } from './recovery/history.ts';
import { ideal } from './recovery/ideal.ts';
import { imprecise } from './recovery/imprecise.ts';
import { inOrder } from './recovery/in-order.ts';
import { reorderBypass } from './recovery/reorder-bypass.ts';
import { reorder } from './recovery/reorder.ts';
import { restart } from './recovery/restart.ts';
import { rename } from './vector/rename.ts';
import { serial } from './vector/serial.ts';
import { snapshot } from './vector/snapshot.ts';

const MECHANISMS: readonly Mechanism[] = [
  ...BUILT_IN_MECHANISMS,
  serial,
  rename,
  snapshot,
  ideal,
  imprecise,
  inOrder,
  reorder,
  reorderBypass,
  history,
  future,
  checkpoint,
  restart,
];

/** Ours, and then a user's. */
export function mechanismTable(added: readonly Mechanism[] = []): Mechanism[] {
  return [...new Set([...MECHANISMS, ...added])];
}

/** What the simulator needs to run any scheme on this machine. Only a pipelined one loads its core. */
export async function loadHardware(
  machine: Machine,
  added?: readonly Mechanism[],
): Promise<Pick<SimulateOptions, 'mechanisms' | 'core'>> {
  const core = machine.pipeline && (await import('./core/core.ts')).pipelinedCore;
  return { mechanisms: mechanismTable(added), core };
}
