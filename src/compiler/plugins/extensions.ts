/** Checks the shape of plugins, and gathers what they add. */

import type { AddedPass } from '../../../passes/pass.ts';
import { PASSES } from '../../../passes/pipeline.ts';
import { suggest } from '../../diagnostics/suggest.ts';
import { mechanismProblem } from '../../hardware/plugin.ts';
import type { Mechanism } from '../../sim/mechanism.ts';
import { addedMechanism } from './added-mechanism.ts';
import { addedPass } from './added-pass.ts';
import { blame, type PluginSource } from './blame.ts';
import type { Pass } from './pass-types.ts';

/** A value that is meant to be a plugin. */
export interface Candidate {
  readonly plugin: unknown;
  readonly source?: PluginSource;
}

export interface Extensions {
  readonly addedPasses: readonly AddedPass[];
  readonly mechanisms: readonly Mechanism[];
}

type Fields = Readonly<Record<string, unknown>>;

const BUILT_IN: readonly string[] = PASSES.map(({ name }) => name);

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function checkKeys(fields: Fields, known: readonly string[], subject: string): void {
  const unknown = Object.keys(fields).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const meant = suggest(unknown, known);
  const hint = meant ? `did you mean '${meant}'?` : `the keys are ${known.join(', ')}`;
  throw new Error(`${subject} has the unknown key '${unknown}'; ${hint}`);
}

/** What is wrong with a name that no pass has. */
export function unknownPassMessage(name: string, known: readonly string[]): string {
  const meant = suggest(name, known);
  const hint = meant ? `did you mean '${meant}'?` : "'rmark passes' lists them";
  return `there is no pass '${name}'; ${hint}`;
}

function checkedPass(pass: unknown, earlier: readonly AddedPass[]): Pass {
  if (!isObject(pass) || typeof pass.name !== 'string' || !/^[a-z][\w-]*$/i.test(pass.name)) {
    throw new Error('each pass is an object with a name of letters, digits and hyphens');
  }
  const { name, summary = '', before, after, run } = pass;
  const subject = `the pass '${name}'`;
  checkKeys(pass, ['name', 'summary', 'before', 'after', 'run'], subject);
  if ([...BUILT_IN, 'all', ...earlier.map((each) => each.name)].includes(name)) {
    throw new Error(`the name '${name}' is taken`);
  }
  if (typeof run !== 'function') throw new Error(`${subject} needs a function 'run'`);
  if (typeof summary !== 'string') throw new Error(`the summary of ${subject} must be text`);
  if ((before === undefined) === (after === undefined)) {
    throw new Error(`${subject} needs either 'before' or 'after', with the name of a pass`);
  }
  const anchor = before ?? after;
  if (!BUILT_IN.includes(anchor as string)) {
    throw new Error(`${subject} has no place: ${unknownPassMessage(String(anchor), BUILT_IN)}`);
  }
  return pass as unknown as Pass;
}

function checkedMechanism(mechanism: unknown, earlier: readonly Mechanism[]): Mechanism {
  const problem = mechanismProblem(mechanism, earlier);
  if (problem) throw new Error(problem);
  return mechanism as Mechanism;
}

function listsOf(plugin: unknown): { passes: unknown[]; mechanisms: unknown[] } {
  if (!isObject(plugin) || plugin.schema === undefined) {
    throw new Error('a plugin is a default export such as { schema: 1, passes: [...] }');
  }
  if (plugin.schema !== 1) throw new Error('this version of rmark takes only schema: 1');
  checkKeys(plugin, ['schema', 'passes', 'mechanisms'], 'it');
  const { passes = [], mechanisms = [] } = plugin;
  if (!Array.isArray(passes) || !Array.isArray(mechanisms)) {
    throw new Error("'passes' and 'mechanisms' are lists");
  }
  return { passes, mechanisms };
}

export function extensionsOf(candidates: readonly Candidate[]): Extensions {
  const addedPasses: AddedPass[] = [];
  const mechanisms: Mechanism[] = [];
  for (const [index, { plugin, source }] of candidates.entries()) {
    try {
      const lists = listsOf(plugin);
      for (const pass of lists.passes) {
        addedPasses.push(addedPass(checkedPass(pass, addedPasses), source));
      }
      for (const mechanism of lists.mechanisms) {
        mechanisms.push(addedMechanism(checkedMechanism(mechanism, mechanisms), source));
      }
    } catch (error) {
      throw blame(`bad plugin ${source?.file.name ?? `at plugins[${index}]`}`, error);
    }
  }
  return { addedPasses, mechanisms };
}
