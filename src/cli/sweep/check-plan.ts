/**
 * Tries every combination of a plan's options before any runs, so that a bad machine or fault is
 * an error at its line now, and not a thousand failed points tomorrow. The C is not yet read.
 */

import { InputError, UsageError } from '../../diagnostics/errors.ts';
import { rowNames } from '../../experiment/entries.ts';
import { commandOf, describeCell, type Cell } from '../../experiment/sweep/grid.ts';
import type { InputFiles } from '../../experiment/sweep/inputs.ts';
import { oneOf, type Plan } from '../../experiment/sweep/plan.ts';
import type { Setting } from '../../experiment/sweep/settings.ts';
import { mechanismTable } from '../../hardware/table.ts';
import { checkScheme } from '../../sim/parts.ts';
import { parseWords } from '../option-table.ts';
import type { Session } from '../session.ts';
import { openSession } from './session.ts';

type Attempt = (settings: readonly Setting[]) => Promise<Session | UsageError | InputError>;

/**
 * The setting without which the complaint goes away. Several may qualify, as a target and a
 * parameter that it lacks do; then it is one whose name the complaint has.
 */
async function culprit(
  all: readonly Setting[],
  message: string,
  attempt: Attempt,
): Promise<Setting> {
  const needed: Setting[] = [];
  for (const setting of all) {
    const result = await attempt(all.filter((other) => other !== setting));
    if (!(result instanceof Error) || result.message !== message) needed.push(setting);
  }
  const place = ({ option, slot = option }: Setting): number =>
    message.includes(slot) ? message.indexOf(slot) : message.length;
  return needed.sort((a, b) => place(a) - place(b))[0] ?? all[0];
}

async function checkCell({ kernel, at, settings }: Cell, files: InputFiles): Promise<Session> {
  const attempt: Attempt = async (some) => {
    try {
      const invocation = parseWords(
        commandOf(
          kernel,
          some.flatMap(({ words }) => words),
        ),
      );
      const session = await openSession({ ...invocation, paths: [] }, files);
      const { machine, mechanisms } = session.options;
      checkScheme(invocation.flags.exceptions, machine, mechanismTable(mechanisms));
      return session;
    } catch (error) {
      if (error instanceof UsageError || error instanceof InputError) return error;
      throw error;
    }
  };
  const result = await attempt(settings);
  if (!(result instanceof Error)) return result;
  // A fault in a machine file or a plugin has a better place than the plan.
  if (result instanceof InputError && result.diagnostics[0].position) throw result;
  const message = result instanceof InputError ? result.diagnostics[0].message : result.message;
  const blamed = await culprit(settings, result.message, attempt);
  return blamed.at.fail(`${message} (for ${describeCell(kernel.name, at)})`);
}

export async function checkPlan(
  plan: Plan,
  cells: readonly Cell[],
  files: InputFiles,
): Promise<void> {
  const distinct = new Map(
    cells
      .toReversed()
      .map((cell) => [JSON.stringify(cell.settings.map(({ words }) => words)), cell]),
  );
  const schemes = new Set<string>();
  for (const cell of [...distinct.values()].reverse()) {
    const session = await checkCell(cell, files);
    for (const name of rowNames(session.options.mechanisms)) schemes.add(name);
  }
  for (const scheme of plan.schemes ?? []) oneOf(scheme, 'a row of measure', [...schemes]);
}
