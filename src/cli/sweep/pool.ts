/** Runs points on worker threads. One that dies or hangs takes only its own point with it. */

import { join } from 'node:path';
import { Presets, SingleBar } from 'cli-progress';
import { Piscina } from 'piscina';
import type { Outcome, Point, Tool } from '../../experiment/sweep/records.ts';
import { failedOutcome } from '../../experiment/sweep/results.ts';
import { BUNDLE } from './tool.ts';
import type { Task } from './worker.ts';

interface PoolOptions extends Pick<Task, 'directory' | 'schemes'> {
  readonly jobs: number;
  /** In seconds, for each point. */
  readonly timeout?: number;
  readonly tool: Tool;
  /** Called as each point finishes. */
  keep(point: Point, outcome: Outcome): void;
}

/** How often progress is written to a log, where it cannot be redrawn. */
const LOG_MILLISECONDS = 60_000;

function progressBar(total: number): SingleBar {
  const format = '{bar} {value}/{total} points, {failed} failed, {duration_formatted}';
  const bar = new SingleBar(
    // A killed sweep could not turn the terminal's line wrapping on again.
    { format, barsize: 30, linewrap: true, noTTYOutput: true, notTTYSchedule: LOG_MILLISECONDS },
    Presets.legacy,
  );
  bar.start(total, 0, { failed: 0 });
  return bar;
}

/** A pool of one, so that a thread's death or timeout cannot be charged to another's point. */
class Lane {
  private pool?: Piscina<Task, Outcome>;

  constructor(private readonly options: PoolOptions) {}

  async measure({ command, stdin }: Point): Promise<Outcome> {
    const { directory, schemes, timeout, tool } = this.options;
    const signal = timeout ? AbortSignal.timeout(1000 * timeout) : undefined;
    this.pool ??= new Piscina<Task, Outcome>({
      filename: join(BUNDLE, 'worker.js'),
      minThreads: 1,
      maxThreads: 1,
      // An idle thread that dies has lost nothing, and the pool replaces it.
    }).on('error', () => {});
    try {
      return await this.pool.run({ command, stdin, directory, schemes }, { signal });
    } catch (error) {
      await this.close();
      return signal?.aborted
        ? failedOutcome(tool, 'timeout', `error: it took more than ${timeout} s`)
        : failedOutcome(tool, 'crash', `error: the worker died: ${(error as Error)?.message}`);
    }
  }

  async close(): Promise<void> {
    const { pool } = this;
    this.pool = undefined;
    await pool?.destroy();
  }
}

export async function measureAll(points: readonly Point[], options: PoolOptions): Promise<void> {
  const bar = progressBar(points.length);
  const lanes = points.slice(0, options.jobs).map(() => new Lane(options));
  const queue = points.toReversed();
  let failed = 0;
  let stopped = false;
  async function drive(lane: Lane): Promise<void> {
    for (let point = queue.pop(); point; point = queue.pop()) {
      const outcome = await lane.measure(point);
      if (stopped) return;
      options.keep(point, outcome);
      if (outcome.error) failed++;
      bar.increment({ failed });
    }
  }
  try {
    await Promise.all(lanes.map(drive));
  } finally {
    stopped = true;
    bar.stop();
    await Promise.all(lanes.map((lane) => lane.close()));
  }
}
