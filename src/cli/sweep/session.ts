/** The session of one point: as `measure` would have it, started in the plan's directory. */

import { loadPlugins } from '../../compiler/plugins/load.ts';
import type { InputFiles } from '../../experiment/sweep/inputs.ts';
import type { Invocation } from '../option-table.ts';
import { Session } from '../session.ts';

export async function openSession(
  { paths, flags }: Invocation,
  { read, find, directory }: InputFiles,
): Promise<Session> {
  const extensions = await loadPlugins((flags.plugin ?? []).map(read), directory);
  return new Session(paths, { ...flags, extensions }, { read, find, warn: () => {} });
}
