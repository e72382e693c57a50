/** The exception schemes that the simulator has by itself, and how a name finds its mechanism. */
import type { Program } from '../asm/program.ts';
import { UsageError } from '../diagnostics/errors.ts';
import { suggest } from '../diagnostics/suggest.ts';
import { parameterValue, type Machine } from '../machine/machine.ts';
import type { MachineKind, Mechanism, Target } from './mechanism.ts';
import { VLIW_MECHANISMS } from './vliw/mechanisms.ts';

const RESTART_PC_BYTES = 4;

const plain = {
  machines: ['scalar', 'vector', 'vliw'],
  savedBytes: () => 0,
  join: () => ({}),
} as const;

export const PRECISE: Mechanism = {
  ...plain,
  name: 'precise',
  summary: 'is ideal hardware, which loses nothing and costs nothing',
  keepsState: true,
  bufferBytes: () => undefined,
};

export const BUILT_IN_MECHANISMS: readonly Mechanism[] = [
  {
    ...plain,
    name: 'restart',
    summary: 'takes the damage and resumes at the restart PC',
    keepsState: false,
    bufferBytes: () => RESTART_PC_BYTES,
  },
  PRECISE,
  {
    ...plain,
    name: 'imprecise',
    summary: 'takes the damage and resumes where it stopped',
    keepsState: false,
    bufferBytes: () => 0,
  },
  ...VLIW_MECHANISMS,
];

const NEEDS: Readonly<Record<MachineKind, { readonly part: string; readonly preset: string }>> = {
  scalar: { part: 'a plain scalar core', preset: 'scalar' },
  vector: { part: 'a vector unit', preset: 'vmips' },
  vliw: { part: 'an exposed pipeline', preset: 'vliw' },
  pipelined: { part: 'a core that finishes instructions out of order', preset: 'pipelined' },
};

export function targetOf(machine: Machine): Target {
  const { name, vector, vliw, pipeline } = machine;
  return {
    name,
    kind: vector ? 'vector' : vliw ? 'vliw' : pipeline ? 'pipelined' : 'scalar',
    parameter: (key) => parameterValue(machine, key) as ReturnType<Target['parameter']>,
  };
}

export function fits(mechanism: Mechanism, target: Target): boolean {
  return mechanism.machines.includes(target.kind) && mechanism.refusal?.(target) === undefined;
}

/** On a pipelined core, markers protect nothing unless they cover the whole program. */
export function defaultScheme({ hasMarkers, scope }: Program, { pipeline }: Machine): string {
  return (pipeline ? scope === 'program' : hasMarkers) ? 'restart' : 'precise';
}

/** The mechanism of this name for this machine, or else a UsageError that says why there is none. */
export function findMechanism(
  name: string,
  machine: Machine,
  mechanisms: readonly Mechanism[] = BUILT_IN_MECHANISMS,
): Mechanism {
  const target = targetOf(machine);
  const named = mechanisms.filter((mechanism) => mechanism.name === name);
  if (named.length === 0) {
    const meant = suggest(name, new Set(mechanisms.map((mechanism) => mechanism.name)));
    const usable = mechanisms.filter((each) => fits(each, target)).map((each) => each.name);
    const hint = meant ? `did you mean '${meant}'?` : `this target has ${usable.join(', ')}`;
    throw new UsageError(`--exceptions: there is no scheme '${name}'; ${hint}`);
  }
  const found = named.find(({ machines }) => machines.includes(target.kind));
  if (!found) {
    const needs = named.flatMap(({ machines }) => machines.map((kind) => NEEDS[kind]));
    throw new UsageError(
      `--exceptions ${name} needs ${needs.map(({ part }) => part).join(' or ')}, and the target ` +
        `'${machine.name}' has none; try --target ${needs.map(({ preset }) => preset).join(' or ')}`,
    );
  }
  const reason = found.refusal?.(target);
  if (reason === undefined) return found;
  throw new UsageError(`--exceptions ${name} does not fit this machine: ${reason}`);
}

/** The mechanism that runs this program. */
export function mechanismFor(
  program: Program,
  setting: { machine: Machine; exceptions?: string; mechanisms?: readonly Mechanism[] },
): Mechanism {
  const { machine, exceptions = defaultScheme(program, machine) } = setting;
  const mechanism = findMechanism(exceptions, machine, setting.mechanisms);
  if (!mechanism.needsRegions || program.scope === 'program') return mechanism;
  throw new UsageError(
    `--exceptions ${exceptions} needs a restart region everywhere on the target '${machine.name}'; ` +
      "compile with --scope program, or write '.scope program' and barriers in assembly",
  );
}
