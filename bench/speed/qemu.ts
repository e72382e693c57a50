/** The simulator on the C programs here: against qemu-mipsel, and with faults against without. */
import { join } from 'node:path';
import type { Program } from '../../src/asm/program.ts';
import { compile, type BuildOptions } from '../../src/compiler/compile.ts';
import { readSource } from '../../src/compiler/files.ts';
import type { Machine } from '../../src/machine/machine.ts';
import { PRESETS } from '../../src/machine/presets.ts';
import type { Fault } from '../../src/sim/faults/spec.ts';
import { simulate, type RunResult } from '../../src/sim/simulate.ts';
import { withGccBuild } from '../../src/testing/gcc.ts';
import { ROOT } from '../../src/testing/testdata.ts';
import type { Table } from '../evaluation/format.ts';
import { geometricMean, rateOf } from './timing.ts';

const FILES = ['kernels', 'programs'] as const;
type File = (typeof FILES)[number];

/** qemu does their arithmetic in software, which flatters the simulator. */
const FLOATING = ['saxpy', 'matmul'];
const CHECKED_PASSES = 3;
const FAULT_INTERVAL = 10_000;
/** The lengths of a run. The CPU time of qemu's is known only to 10 ms. */
const SECONDS = { qemu: 0.4, simulator: 0.2, faults: 0.08 };

const pathOf = (file: File): string => join(ROOT, `bench/speed/${file}.c`);

interface Workload {
  readonly file: File;
  readonly name: string;
  /** What qemu prints after `CHECKED_PASSES`. */
  readonly checksum: string;
}

/** Visits each kernel and program, with a function that runs it under qemu. */
function eachWorkload<T>(visit: (workload: Workload, qemu: (passes: number) => string) => T): T[] {
  return FILES.flatMap((file) =>
    withGccBuild('mipsel', pathOf(file), (run) =>
      run()
        .trim()
        .split('\n')
        .map((name) => {
          const qemu = (passes: number): string => run(name, String(passes));
          return visit({ file, name, checksum: qemu(CHECKED_PASSES) }, qemu);
        }),
    ),
  );
}

/** Both files, compiled one way. */
class Build {
  private readonly programs = new Map<File, Program>();

  constructor(
    private readonly machine: Machine,
    private readonly options: BuildOptions = {},
  ) {}

  /** On a machine with a vector unit, only the kernels that use it are measured. */
  covers(workload: Workload): boolean {
    if (!this.machine.vector) return true;
    if (workload.file !== 'kernels') return false;
    const [without, withOne] = [0, 1].map((passes) => this.run(workload, passes, []).stats);
    return withOne.vectorInstructions > without.vectorInstructions;
  }

  rate(workload: Workload, seconds: number, faults: Fault[] = []): ReturnType<typeof rateOf> {
    if (
      Buffer.from(this.run(workload, CHECKED_PASSES, faults).stdout).toString() !==
      workload.checksum
    )
      throw new Error(
        `${workload.name} does not print on ${this.machine.name} what it does under qemu`,
      );
    return rateOf((passes) => this.run(workload, passes, faults).stats.instructions, seconds);
  }

  private run({ file, name }: Workload, passes: number, faults: Fault[]): RunResult {
    const { machine, options, programs } = this;
    const program =
      programs.get(file) ?? compile([readSource(pathOf(file))], { ...options, machine }).program;
    programs.set(file, program);
    const result = simulate(program, {
      machine,
      faults,
      argv: [file, name, String(passes)],
      maxCycles: Infinity,
    });
    if (result.stop.kind !== 'exit') throw new Error(`${name}: ${result.stop.message}`);
    return result;
  }
}

const figure = (ratio: number | undefined): string => ratio?.toFixed(2) ?? '';

export function againstQemu(): Table {
  const builds = [PRESETS.scalar, PRESETS.vliw, PRESETS.vmips].map((machine) => new Build(machine));
  const rows = eachWorkload((workload, qemu) => {
    const theirs = rateOf((passes) => (qemu(passes), 0), SECONDS.qemu).secondsPerPass;
    const ratios = builds.map((build) =>
      build.covers(workload)
        ? theirs / build.rate(workload, SECONDS.simulator).secondsPerPass
        : undefined,
    );
    return { ...workload, ratios, floating: FLOATING.includes(workload.name) };
  });
  const mean = (label: string, chosen: typeof rows): string[] => [
    label,
    ...builds.map((_, column) => {
      const ratios = chosen.flatMap((row) => row.ratios[column] ?? []);
      return ratios.length > 0 ? figure(geometricMean(ratios)) : '';
    }),
  ];
  const integer = rows.filter(({ floating }) => !floating);
  return [
    ["Speed / qemu's", 'scalar', 'vliw', 'vmips'],
    ...rows.map(({ name, ratios, floating }) => [
      name + (floating ? ' (floating point)' : ''),
      ...ratios.map(figure),
    ]),
    mean('Mean of all', rows),
    mean('Mean of all but floating point', integer),
    mean(
      'Mean of integer kernels',
      integer.filter(({ file }) => file === 'kernels'),
    ),
    mean(
      'Mean of programs',
      rows.filter(({ file }) => file === 'programs'),
    ),
  ];
}

export function underFaults(): Table {
  const workloads = eachWorkload((workload) => workload);
  const options = { faultInterval: FAULT_INTERVAL };
  const builds = {
    scalar: new Build(PRESETS.scalar, options),
    'scalar, --scope program': new Build(PRESETS.scalar, { ...options, scope: 'program' }),
    vliw: new Build(PRESETS.vliw, options),
    vmips: new Build(PRESETS.vmips, options),
  };
  const rows = Object.entries(builds).map(([label, build]) => {
    const measured = workloads
      .filter((workload) => build.covers(workload))
      .map((workload) => {
        const free = build.rate(workload, SECONDS.faults);
        const faulted = build.rate(workload, SECONDS.faults, [
          { kind: 'every', cycles: FAULT_INTERVAL },
        ]);
        return {
          name: workload.name,
          ratio: faulted.instructionsPerSecond / free.instructionsPerSecond,
        };
      });
    const lowest = measured.reduce((a, b) => (b.ratio < a.ratio ? b : a));
    return [
      label,
      figure(geometricMean(measured.map(({ ratio }) => ratio))),
      `${figure(lowest.ratio)} (${lowest.name})`,
    ];
  });
  return [['Rate with faults / without', 'Mean', 'Lowest'], ...rows];
}
