/**
 * A plan's options, as words of a `measure` command. A plan has no list of options of its own: it
 * is read against that command's, so whatever `measure` can do, a plan can.
 */

import type { Json } from '../../diagnostics/json.ts';
import { suggest } from '../../diagnostics/suggest.ts';
import { PARAMETERS, unknownKeyMessage } from '../../machine/schema.ts';

export interface OptionInfo {
  readonly flag: string;
  readonly kind: 'switch' | 'single' | 'repeatable';
  /** The machine parameter for which it is a shorthand. */
  readonly parameter?: string;
  /** What is wrong with this value, if anything is. */
  problem(text: string): string | undefined;
}

/** By name, which is the flag without its dashes. */
export type OptionTable = ReadonlyMap<string, OptionInfo>;

export interface Setting {
  readonly option: string;
  /** What it decides. Two settings of one slot exclude each other; those with none add up. */
  readonly slot?: string;
  /** Empty for a setting that asks for the default. */
  readonly words: readonly string[];
  readonly at: Json;
}

function unknownOption(name: string, table: OptionTable): string {
  const spelled = name.replace(/^-+/, '').replace(/\B[A-Z]/g, (letter) => `-${letter}`);
  const meant = table.has(spelled) ? spelled : suggest(spelled, table.keys());
  if (meant) return `a plan has no option "${name}"; did you mean "${meant}"?`;
  const endsParameter = [...PARAMETERS.keys()].some((key) => key.endsWith(`.${name}`));
  if (name.includes('.') || endsParameter) return unknownKeyMessage(name);
  return `a plan has no option "${name}"; it takes measure's, but for the forms of output`;
}

function textOf(name: string, at: Json): string {
  if (at.type === 'object') {
    at.fail(`"${name}" takes no object; write, say, "vector.lanes": 8 or "arg": ["n=8"]`);
  }
  if (at.type === 'array' || at.type === 'null') {
    at.fail(`"${name}" takes one value here; to try several, list them under "vary"`);
  }
  return String(at.value);
}

function repeatedSetting(option: string, at: Json, info: OptionInfo): Setting {
  const text = textOf(option, at);
  // `-D NAME` defines the macro no less than `-D NAME=1` does.
  const key = (option === 'D' ? /^([\w$]+)/ : /^\s*([\w.$]+)\s*=/).exec(text)?.[1];
  const slot = key && (option === 'set' ? key : `${option} ${key}`);
  return { option, slot, words: [info.flag, text], at };
}

/** `keyed` is the value that the option's name stands before: `at`, or a list that holds it. */
export function readSetting(option: string, at: Json, table: OptionTable, keyed = at): Setting[] {
  if (option === 'seed') keyed.failAtKey('give the seeds as "seeds", at the top of the plan');
  if (option === 'rows') keyed.failAtKey('give the rows as "schemes", at the top of the plan');
  const isDefault = at.type === 'null';
  if (PARAMETERS.has(option)) {
    const words = isDefault ? [] : ['--set', `${option}=${textOf(option, at)}`];
    return [{ option, slot: option, words, at }];
  }
  const info = table.get(option) ?? keyed.failAtKey(unknownOption(option, table));
  if (info.kind === 'repeatable') {
    const values = at.type === 'array' ? at.list(option) : isDefault ? [] : [at];
    return values.map((value) => repeatedSetting(option, value, info));
  }
  const place = { option, slot: info.parameter ?? option, at };
  if (isDefault) return [{ ...place, words: [] }];
  if (info.kind === 'switch') {
    if (at.type !== 'boolean') at.fail(`"${option}" is true or false`);
    return [{ ...place, words: at.value ? [info.flag] : [] }];
  }
  const text = textOf(option, at);
  const problem = info.problem(text);
  if (problem) at.fail(`"${option}" cannot be ${JSON.stringify(at.value)}; ${problem}`);
  return [{ ...place, words: [info.flag, text] }];
}

/** A label would lie if another setting overrode what it stands for. */
function bySlot(settings: readonly Setting[]): Map<string, Setting> {
  const slots = new Map<string, Setting>();
  for (const setting of settings) {
    const { slot, at } = setting;
    if (slot === undefined) continue;
    if (slots.has(slot)) {
      at.fail(`${slot} is set twice for one point: here, and by "${slots.get(slot)!.option}"`);
    }
    slots.set(slot, setting);
  }
  return slots;
}

export function readSettings(entries: Iterable<[string, Json]>, table: OptionTable): Setting[] {
  const settings = [...entries].flatMap(([name, at]) => readSetting(name, at, table));
  bySlot(settings);
  return settings;
}

/** `own` overrides `defaults`. The order of the result does not depend on that of the plan's keys. */
export function combine(defaults: readonly Setting[], own: readonly Setting[]): Setting[] {
  const taken = bySlot(own);
  const key = ({ option, slot }: Setting): string => slot ?? option;
  return [...defaults.filter(({ slot }) => !taken.has(slot!)), ...own].sort(
    (a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)),
  );
}
