/** Shorthands for the tests of the hardware mechanisms, which are written in assembly. */
import { assemble } from '../asm/assemble.ts';
import type { Program } from '../asm/program.ts';
import { configureMachine } from '../machine/configure.ts';
import { ISSUE_POLICIES, type Machine } from '../machine/machine.ts';
import { PRESETS } from '../machine/presets.ts';
import { parseFault } from '../sim/faults/spec.ts';
import { fits, targetOf } from '../sim/schemes.ts';
import type { SimulateOptions } from '../sim/simulate.ts';
import { Simulator } from '../sim/simulator.ts';
import { pipelinedCore } from './core/core.ts';
import { mechanismTable } from './table.ts';

/** `settings` are as for `--set`, with spaces between them. `pipeline.` may be left out. */
export function coreWith(settings = ''): Machine {
  const keys = settings.split(/\s+/).filter((setting) => setting !== '');
  const full = (key: string): string =>
    /^(cache|tlb|memory)\./.test(key) ? key : `pipeline.${key}`;
  return configureMachine(PRESETS.pipelined, keys.map(full));
}

type Options = Partial<SimulateOptions> & { readonly machine: Machine; readonly fault?: string };

/** `fault` holds `--fault` values, with spaces between them. */
export function simulatorFor(code: string | Program, { fault, ...options }: Options): Simulator {
  const program =
    typeof code === 'string' ? assemble([{ name: 'test.s', text: code }], options.machine) : code;
  return new Simulator(program, {
    faults: fault?.split(' ').map((spec) => parseFault(spec, () => undefined)),
    maxCycles: 1e8,
    core: pipelinedCore,
    ...options,
    mechanisms: mechanismTable(options.mechanisms),
  });
}

/** Every issue policy that cannot deadlock, with every scheme that fits it. */
export function pairings(settings = ''): { machine: Machine; exceptions: string; name: string }[] {
  const policies = ISSUE_POLICIES.filter((issue) => issue !== 'scoreboard-original');
  const predicted = ['tomasulo', 'ruu'].map((issue) => `${issue} predictBranches=true`);
  return [...policies, ...predicted].flatMap((issue) => {
    const machine = coreWith(`${settings} issue=${issue}`);
    return mechanismTable()
      .filter((mechanism) => fits(mechanism, targetOf(machine)))
      .map(({ name }) => ({ machine, exceptions: name, name: `${name} on ${issue}` }));
  });
}
