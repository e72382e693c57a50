/** Runs a plan, or one shard of it: whatever the directory lacks, or has only out of date. */

import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { readSource } from '../../compiler/files.ts';
import { InputError } from '../../diagnostics/errors.ts';
import { groupsOf } from '../../experiment/groups.ts';
import { cellsOf, manifestOf, pointsOfShard, type Shard } from '../../experiment/sweep/grid.ts';
import { InputFiles, outdatedBy } from '../../experiment/sweep/inputs.ts';
import { readPlan } from '../../experiment/sweep/plan.ts';
import type { Manifest, Outcome, Point, Tool } from '../../experiment/sweep/records.ts';
import { resultsOf } from '../../experiment/sweep/results.ts';
import { counted } from '../../report/table.ts';
import { optionTable } from '../option-table.ts';
import { printDiagnostics, writeOutput } from '../streams.ts';
import { checkPlan } from './check-plan.ts';
import { SweepDirectory } from './directory.ts';
import { finish, printFindings } from './finish.ts';
import { measureAll } from './pool.ts';
import { slurmScript } from './slurm.ts';
import { currentTool } from './tool.ts';

interface SweepFlags {
  readonly output: string;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly timeout?: number;
  readonly slurm?: number;
}

const WHOLE: Shard = { index: 1, count: 1 };

function note(message: string): void {
  printDiagnostics([{ severity: 'note', message }]);
}

class Sweep {
  private readonly tool: Tool = currentTool();
  private readonly outcomes = new Map<string, Outcome>();

  constructor(
    private readonly manifest: Manifest,
    private readonly files: InputFiles,
    private readonly directory: SweepDirectory,
  ) {}

  async run({ shard = WHOLE, jobs = availableParallelism(), timeout }: SweepFlags): Promise<void> {
    const { manifest, directory, outcomes, tool } = this;
    const own = pointsOfShard(manifest, shard);
    const pending = this.resume(own);
    const keep = ({ id }: Point, outcome: Outcome): void => {
      directory.keep(id, outcome);
      outcomes.set(id, outcome);
    };
    const task = { directory: resolve(this.files.directory), schemes: manifest.schemes };
    if (pending.length > 0) await measureAll(pending, { ...task, jobs, timeout, tool, keep });
    const kept = own.length - pending.length;
    writeOutput(`${counted(own.length, 'point')}: ${pending.length} run, ${kept} already done\n`);

    if (this.gatherOtherShards()) return finish(directory, resultsOf(manifest, outcomes));
    printFindings(own.map((point) => ({ ...point, ...outcomes.get(point.id)! })));
    writeOutput(
      `shard ${shard.index}/${shard.count} is done; 'rmark merge' joins it with the others\n`,
    );
  }

  /** Takes up the points that are done, and gives the rest. A failed point gets another try. */
  private resume(points: readonly Point[]): Point[] {
    const reasons: string[] = [];
    for (const { id } of points) {
      const kept = this.lookUp(id);
      if (typeof kept === 'string') reasons.push(kept);
      else if (kept?.error) reasons.push('the last try failed');
      else if (kept) this.outcomes.set(id, kept);
    }
    for (const same of groupsOf(reasons, String)) {
      note(`measuring ${counted(same.length, 'point')} again: ${same[0]}`);
    }
    return points.filter(({ id }) => !this.outcomes.has(id));
  }

  /** Whether every point is now in. So in a shared directory, the last shard writes the results. */
  private gatherOtherShards(): boolean {
    const others = this.manifest.points.filter(({ id }) => !this.outcomes.has(id));
    const present = this.directory.ids();
    if (!others.every(({ id }) => present.has(id))) return false;
    return others.every(({ id }) => {
      const kept = this.lookUp(id);
      return typeof kept === 'object' && this.outcomes.set(id, kept);
    });
  }

  /** What is kept for a point, or the reason why that is no good. */
  private lookUp(id: string): Outcome | string | undefined {
    try {
      const kept = this.directory.outcome(id);
      return kept && (outdatedBy(kept, this.tool, this.files) ?? kept);
    } catch (error) {
      if (error instanceof InputError) return error.diagnostics[0].message;
      throw error;
    }
  }
}

function noteChangedPlan(earlier: Manifest | undefined, manifest: Manifest): void {
  if (!earlier || JSON.stringify(earlier) === JSON.stringify(manifest)) return;
  const [then, now] = [earlier, manifest].map(({ points }) => new Set(points.map(({ id }) => id)));
  const common = [...now].filter((id) => then.has(id)).length;
  const added = counted(now.size - common, 'point');
  note(`the plan has changed: it adds ${added}, and drops ${then.size - common}`);
}

export async function runSweep(path: string, flags: SweepFlags): Promise<void> {
  const plan = readPlan(readSource(path), optionTable());
  const cells = cellsOf(plan);
  const files = new InputFiles(plan.directory);
  await checkPlan(plan, cells, files);
  const manifest = manifestOf(plan, cells);

  const directory = new SweepDirectory(flags.output);
  const named = plan.kernels.flatMap((kernel) => [
    ...kernel.files,
    ...(kernel.stdin ? [kernel.stdin] : []),
  ]);
  const inputs = [...named, ...Object.keys(files.hashes())];
  directory.prepare([path, ...inputs.map((input) => resolve(plan.directory, input))]);
  if (flags.slurm) return writeOutput(slurmScript(path, flags.slurm, flags));

  noteChangedPlan(directory.manifest(), manifest);
  directory.keepManifest(manifest);
  await new Sweep(manifest, files, directory).run(flags);
}
