/** The script that runs a sweep as a Slurm job array, a shard to a task. */

import { join, resolve } from 'node:path';
import { inputError } from '../../diagnostics/errors.ts';
import { shellLine, shellWord } from '../command-line.ts';
import { BUNDLE } from './tool.ts';

interface Options {
  readonly output: string;
  readonly jobs?: number;
  readonly timeout?: number;
}

/**
 * The number of shards is written in, and not taken from Slurm: when one task is submitted again,
 * Slurm counts an array of one. Paths are absolute, since a job may start anywhere.
 */
export function slurmScript(
  plan: string,
  shards: number,
  { output, jobs = 1, timeout }: Options,
): string {
  const directory = resolve(output);
  if (/["\\\n]/.test(directory)) {
    throw inputError(`Slurm cannot put its logs in a directory with the name '${directory}'`);
  }
  const rmark = shellLine([process.execPath, join(BUNDLE, '..', 'bin', 'rmark.js')]);
  return `#!/bin/sh
#SBATCH --job-name=rmark-sweep
#SBATCH --array=1-${shards}
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=${jobs}
#SBATCH --output="${directory.replaceAll('%', '%%')}/slurm-%A_%a.log"
# Add your cluster's --partition, --time and --mem above, then give this file to sbatch.
# The last task to finish writes the results. If tasks were cut short, submit it again.

exec ${rmark} sweep \\
  ${shellWord(resolve(plan))} -o ${shellWord(directory)} \\
  --shard "\${SLURM_ARRAY_TASK_ID:?run this with sbatch}/${shards}" \\
  --jobs "\${SLURM_CPUS_PER_TASK:-1}"${timeout ? ` --timeout ${timeout}` : ''}
`;
}
