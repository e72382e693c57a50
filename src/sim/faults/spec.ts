/** The values of `--fault`. */
import { UsageError } from '../../diagnostics/errors.ts';
import type { SourceFile } from '../../diagnostics/source.ts';
import { parseFaultLog, type FaultLog } from './log.ts';

export { formatFaultLog, parseFaultLog, type FaultLog, type FaultRecord } from './log.ts';

export type Fault =
  /** One interrupt before this executed instruction, counting from 1. */
  | { readonly kind: 'at'; readonly instruction: number }
  | { readonly kind: 'every' | 'random' | 'switch'; readonly cycles: number }
  | { readonly kind: 'page'; readonly fraction: number }
  | { readonly kind: 'replay'; readonly log: FaultLog };

const FORMS = 'at:N, every:N, random:N, switch:N, page:P or replay:FILE';

export function parseFault(
  text: string,
  readFile: (path: string) => SourceFile | undefined,
): Fault {
  const [, kind, argument] = /^([a-z]+):(.+)$/s.exec(text) ?? [];
  const fail = (reason: string): never => {
    throw new UsageError(`bad fault '${text}': ${reason}`);
  };
  const value = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(argument ?? '') ? Number(argument) : NaN;
  const count = (): number =>
    Number.isSafeInteger(value) && value >= 1
      ? value
      : fail('N must be a whole number, at least 1');
  switch (kind) {
    case 'at':
      return { kind, instruction: count() };
    case 'every':
    case 'random':
    case 'switch':
      return { kind, cycles: count() };
    case 'page':
      return { kind, fraction: value <= 1 ? value : fail('P must be a fraction from 0 to 1') };
    case 'replay':
      return { kind, log: parseFaultLog(readFile(argument) ?? fail(`cannot read ${argument}`)) };
    default:
      return fail(`expected ${FORMS}`);
  }
}
