/** Checks a user's mechanism before it joins the table. */
import type { MachineKind, Mechanism } from '../sim/mechanism.ts';
import { mechanismTable } from './table.ts';

const KINDS: readonly MachineKind[] = ['scalar', 'vector', 'vliw', 'pipelined'];
/** The rows of `measure` that are no exception scheme. */
const OTHER_ROWS = ['scalar', 'baseline', 'basic', 'prefetch', 'counted', 'auto'];
/** The simulator and `measure` know these by name, on every machine. */
const RESERVED = ['restart', 'precise', 'imprecise', ...OTHER_ROWS];

/** What is wrong with a value as a mechanism to follow ours and `earlier`, if anything is. */
export function mechanismProblem(
  value: unknown,
  earlier: readonly Mechanism[],
): string | undefined {
  if (typeof value !== 'object' || value === null) return 'a mechanism must be an object';
  const fields = value as Record<keyof Mechanism, unknown>;
  const { name, summary, machines, keepsState, needsRegions, refusal } = fields;
  if (typeof name !== 'string' || !/^[a-z][a-z0-9-]*$/.test(name))
    return "a mechanism needs a name of lower-case letters, digits and hyphens, such as 'my-buffer'";
  const needs = (what: string): string => `the mechanism '${name}' needs ${what}`;
  if (typeof summary !== 'string' || summary === '') return needs('a summary of one line');
  const known = (kind: unknown): boolean => KINDS.some((each) => each === kind);
  if (!Array.isArray(machines) || machines.length === 0 || !machines.every(known))
    return needs(`machines, a list of some of ${KINDS.join(', ')}`);
  if (typeof keepsState !== 'boolean') return needs('keepsState, true or false');
  if (needsRegions !== undefined && typeof needsRegions !== 'boolean')
    return needs('needsRegions to be true or false');
  if (refusal !== undefined && typeof refusal !== 'function')
    return needs('refusal to be a function');
  for (const method of ['bufferBytes', 'savedBytes', 'join'] as const)
    if (typeof fields[method] !== 'function') return needs(`a function ${method}`);
  const taken = mechanismTable(earlier).some(
    (other) => other.name === name && other.machines.some((kind) => machines.includes(kind)),
  );
  return taken || RESERVED.includes(name) ? `the name '${name}' is taken` : undefined;
}
