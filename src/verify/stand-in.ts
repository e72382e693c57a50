/**
 * The checks fork and step a machine, which neither the pipelined core nor a mechanism with timing of
 * its own allows. They run on a machine that keeps and loses the same state.
 */

import type { Program } from '../asm/program.ts';
import type { SimulateOptions } from '../sim/parts.ts';
import { BUILT_IN_MECHANISMS, mechanismFor } from '../sim/schemes.ts';
import { indexAt } from '../sim/state.ts';
import { violation, type Violation } from './violation.ts';

type Setting = Pick<SimulateOptions, 'machine' | 'exceptions' | 'mechanisms'>;

interface StandIn {
  readonly setting: Setting;
  readonly remarks: readonly string[];
  /** What the real machine is known to break, though the stand-in would not. */
  readonly violations: readonly Violation[];
}

export function standInFor(program: Program, setting: Setting): StandIn {
  const { machine } = setting;
  const mechanism = mechanismFor(program, setting);
  if (BUILT_IN_MECHANISMS.includes(mechanism)) return { setting, remarks: [], violations: [] };
  const { name, keepsState } = mechanism;
  const exceptions = keepsState ? 'precise' : name === 'restart' ? name : 'imprecise';
  const simple = { machine: { ...machine, pipeline: undefined }, exceptions };
  const remarks = [
    machine.pipeline && 'the code was checked on the scalar core, which finishes in order',
    keepsState && name !== 'precise' && `${name} keeps all state, and was checked as precise`,
  ].filter((remark) => typeof remark === 'string');
  if (!machine.pipeline || exceptions !== 'imprecise')
    return { setting: simple, remarks, violations: [] };
  const message = `nothing protects this code: under --exceptions ${name}, younger instructions land before a fault is taken, and then run again`;
  const first = program.instructions[indexAt(program.entry)];
  return {
    setting: simple,
    remarks,
    violations: first ? [violation('static', first, message)] : [],
  };
}
