/**
 * The limit: the imprecise machine, frozen for the length of each handler. The core knows it by its
 * name, and never empties itself for it. Predicted branches need undoing, so with them it has a
 * bypassed reorder buffer that never fills.
 */
import type { Mechanism } from '../../sim/mechanism.ts';
import { PRECISE } from '../../sim/schemes.ts';
import { ON_THE_CORE, Unbuffered } from './common.ts';
import { BypassedBuffer } from './reorder-bypass.ts';

export const ideal: Mechanism = {
  ...PRECISE,
  ...ON_THE_CORE,
  join: ({ target }) => ({
    recovery: (datapath) =>
      target.parameter('pipeline.predictBranches') === true
        ? new BypassedBuffer(datapath, Infinity)
        : new Unbuffered(datapath),
  }),
};
