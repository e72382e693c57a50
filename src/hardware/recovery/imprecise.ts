/**
 * No protection, as on the CDC 6600 and the CRAY-1. Results land in any order, and after a fault the
 * program goes on from the instruction that faulted, so younger ones that had landed run twice.
 */
import type { Mechanism } from '../../sim/mechanism.ts';
import { needsNoCommit, ON_THE_CORE, Unbuffered } from './common.ts';

export const imprecise: Mechanism = {
  ...ON_THE_CORE,
  name: 'imprecise',
  summary: 'lets results land in any order, and resumes where it stopped',
  keepsState: false,
  refusal: needsNoCommit,
  bufferBytes: () => 0,
  join: () => ({ recovery: (datapath) => new Unbuffered(datapath) }),
};
