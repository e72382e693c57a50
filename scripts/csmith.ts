/** Runs a range of csmith's seeds against gcc. Stopped and started again, it goes on where it was. */

import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Command, InvalidArgumentError } from 'commander';
import {
  mismatches,
  prepareSeed,
  SMALL_PROGRAMS,
  wholeProgramMismatches,
} from '../src/testing/csmith.ts';

interface Options {
  readonly directory: string;
  readonly small?: boolean;
  readonly again?: boolean;
  readonly whole?: boolean;
  readonly check?: boolean;
}

function parseSeed(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('A seed is a whole number.');
  return Number(text);
}

function run(first: number, last: number, options: Options): void {
  const { directory, small, again, whole, check = false } = options;
  mkdirSync(directory, { recursive: true });
  const tally = { matched: 0, earlier: 0, failed: 0 };
  const skips = new Map<string, number>();
  for (let seed = first; seed <= last; seed++) {
    const stem = prepareSeed(directory, seed, small ? SMALL_PROGRAMS : []);
    const record = `${stem}.${whole ? 'matched-whole' : 'matched'}`;
    if (existsSync(`${stem}.skipped`)) {
      const reason = readFileSync(`${stem}.skipped`, 'utf8');
      skips.set(reason, (skips.get(reason) ?? 0) + 1);
    } else if (existsSync(record) && !again) tally.earlier++;
    else {
      rmSync(record, { force: true });
      const problems = whole ? wholeProgramMismatches(stem) : mismatches(stem, check);
      for (const problem of problems) console.log(`${stem}.c: ${problem}`);
      if (problems.length === 0) writeFileSync(record, '');
      tally[problems.length === 0 ? 'matched' : 'failed']++;
    }
  }
  console.log(
    `${tally.matched + tally.earlier} matched (${tally.earlier} of them in earlier runs), ` +
      `${tally.failed} failed`,
  );
  for (const [reason, count] of skips) console.log(`${count} skipped: gcc's build ${reason}`);
  if (tally.failed > 0) process.exitCode = 1;
}

new Command('csmith')
  .argument('<first>', 'the first seed', parseSeed)
  .argument('<last>', 'the last seed', parseSeed)
  .requiredOption('-d, --directory <dir>', 'where programs, checksums and results are kept')
  .option('--small', `give csmith ${SMALL_PROGRAMS.join(' ')}`)
  .option('--again', 'also run the seeds that have matched before')
  .option('--whole', 'instead, run and verify --scope program under dense interrupts')
  .option('--check', 'check the IR after every pass, which is slower')
  .action(run)
  .parse();
