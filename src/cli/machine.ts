/** The machine that the options describe. */

import { UsageError } from '../diagnostics/errors.ts';
import {
  configureMachine,
  findPreset,
  parseMachineFile,
  unknownPresetMessage,
} from '../machine/configure.ts';
import type { Machine } from '../machine/machine.ts';
import type { MachineFlags } from './options.ts';
import { SHORTHANDS } from './option-table.ts';
import { TERMINAL, type Surroundings } from './surroundings.ts';

function baseMachine(target: string, { read, find }: Surroundings): Machine {
  const preset = findPreset(target);
  if (preset) return preset;
  if (/[./\\]/.test(target) || find(target)) return parseMachineFile(read(target));
  throw new UsageError(unknownPresetMessage(target));
}

export function machineFor(flags: MachineFlags, surroundings = TERMINAL): Machine {
  const shorthands = [...SHORTHANDS].flatMap(([option, key]) =>
    flags[option] === undefined ? [] : [`${key}=${flags[option]}`],
  );
  return configureMachine(baseMachine(flags.target, surroundings), [
    ...(flags.set ?? []),
    ...shorthands,
  ]);
}
