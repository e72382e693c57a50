/** The machine that the options describe. */

import { existsSync } from 'node:fs';
import { readSource } from '../compiler/files.ts';
import { UsageError } from '../diagnostics/errors.ts';
import {
  configureMachine,
  findPreset,
  parseMachineFile,
  unknownPresetMessage,
} from '../machine/configure.ts';
import type { Machine } from '../machine/machine.ts';
import type { MachineFlags } from './options.ts';

function baseMachine(target: string): Machine {
  const preset = findPreset(target);
  if (preset) return preset;
  if (/[./\\]/.test(target) || existsSync(target)) return parseMachineFile(readSource(target));
  throw new UsageError(unknownPresetMessage(target));
}

export function machineFor(flags: MachineFlags): Machine {
  const shorthands = Object.entries({
    'tlb.refill': flags.tlb,
    'tlb.entries': flags.tlbEntries,
    'memory.pageSize': flags.pageSize,
    'memory.frames': flags.frames,
  }).flatMap(([key, value]) => (value === undefined ? [] : [`${key}=${value}`]));
  return configureMachine(baseMachine(flags.target), [...(flags.set ?? []), ...shorthands]);
}
