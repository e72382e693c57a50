/** The fault log and its text form, which holds all that is needed to repeat a run's faults. */
import { inputError } from '../../diagnostics/errors.ts';
import { sourceLines, type SourceFile } from '../../diagnostics/source.ts';
import { formatAddress } from '../../machine/instructions/table.ts';

/**
 * `interrupt` and `switch` come at a cycle, and `at` before an instruction. `forced` is a fault that
 * a checker asked for in a vector access. Replay injects those four; `tlb` and `page` follow from them.
 */
const KINDS = ['tlb', 'page', 'interrupt', 'switch', 'at', 'forced'] as const;
export type FaultKind = (typeof KINDS)[number];

/** Under a kernel, instructions and cycles are counted inside it. */
export interface FaultRecord {
  readonly kind: FaultKind;
  /** The instructions executed before it. For `forced`, those before the vector access. */
  readonly instructions: number;
  /** On the program clock. */
  readonly cycle: number;
  /** The address that faulted, or 0. For `forced`, the place among the accessed elements. */
  readonly address: number;
  readonly pc: number;
  readonly resumePc: number;
  /** Instructions whose work the restart discarded. */
  readonly lost: number;
}

export interface FaultLog {
  readonly seed: number;
  /** The P of `page:P`. */
  readonly absentFraction: number;
  readonly records: readonly FaultRecord[];
}

const TITLE = 'rmark fault log';
const VERSION = 1;
const COLUMNS = 'kind instructions cycle address pc resume lost';

export function formatFaultLog({ seed, absentFraction, records }: FaultLog): string {
  const rows = records.map(({ kind, instructions, cycle, address, pc, resumePc, lost }) =>
    [kind, instructions, cycle, ...[address, pc, resumePc].map(formatAddress), lost].join(' '),
  );
  const heading = [
    `${TITLE} ${VERSION}`,
    `seed ${seed}`,
    `absent ${absentFraction}`,
    `# ${COLUMNS}`,
  ];
  return [...heading, ...rows, ''].join('\n');
}

export function parseFaultLog(file: SourceFile): FaultLog {
  const lines = sourceLines(file).map((line) => line.trim());
  const fail = (index: number, message: string): never => {
    throw inputError(message, { file, line: index + 1, column: 1 });
  };
  const setting = (
    index: number,
    name: string,
    valid: (value: number) => boolean,
    message: string,
  ): number => {
    const line = lines[index] ?? '';
    const value = line.startsWith(`${name} `) ? Number(line.slice(name.length)) : NaN;
    return valid(value) ? value : fail(index, message);
  };

  const version = setting(
    0,
    TITLE,
    Number.isInteger,
    `not a fault log: it should start with '${TITLE} ${VERSION}'`,
  );
  if (version !== VERSION)
    fail(0, `this fault log has version ${version}; only version ${VERSION} can be read`);
  const seed = setting(1, 'seed', Number.isSafeInteger, "expected 'seed' and an integer");
  const absentFraction = setting(
    2,
    'absent',
    (p) => p >= 0 && p <= 1,
    "expected 'absent' and a fraction from 0 to 1",
  );

  const records: FaultRecord[] = [];
  for (let index = 3; index < lines.length; index++) {
    if (lines[index] === '' || lines[index].startsWith('#')) continue;
    const [word, ...fields] = lines[index].split(/\s+/);
    const kind =
      KINDS.find((known) => known === word) ?? fail(index, `unknown kind of fault '${word}'`);
    const numbers = fields.map(Number);
    if (
      numbers.length !== 6 ||
      !numbers.every((value) => Number.isSafeInteger(value) && value >= 0)
    )
      fail(index, `expected a kind and six whole numbers: ${COLUMNS}`);
    const [instructions, cycle, address, pc, resumePc, lost] = numbers;
    records.push({ kind, instructions, cycle, address, pc, resumePc, lost });
  }
  return { seed, absentFraction, records };
}
