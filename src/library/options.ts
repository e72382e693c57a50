/** The library's options as words of the command, which then checks them and gives the defaults. */

import { parseWords } from '../cli/option-table.ts';
import type { SimulatorFlags } from '../cli/options.ts';
import { UsageError } from '../diagnostics/errors.ts';
import { suggest } from '../diagnostics/suggest.ts';
import type { AssembleOptions, MeasureOptions, RunOptions, VerifyOptions } from './types.ts';

export type Options = MeasureOptions & VerifyOptions;

interface Form {
  /** What a value has to be. */
  readonly expected: string;
  accepts(value: unknown): boolean;
  words(value: never): string[];
}

type Forms<T> = Readonly<Record<keyof T, Form>>;

function single(type: 'string' | 'number', flag: string): Form {
  return {
    expected: `a ${type}`,
    accepts: (value) => typeof value === type,
    words: (value) => [flag, String(value)],
  };
}

function boolean(whenTrue: string[], whenFalse: string[]): Form {
  return {
    expected: 'true or false',
    accepts: (value) => typeof value === 'boolean',
    words: (value) => (value ? whenTrue : whenFalse),
  };
}

/** With no flag, the option is not the command's, and is only checked. */
function strings(flag?: string): Form {
  return {
    expected: 'a list of strings',
    accepts: (value) => Array.isArray(value) && value.every((each) => typeof each === 'string'),
    words: (values: string[]) => (flag ? values.flatMap((value) => [flag, value]) : []),
  };
}

/** A list of one needs its comma. */
function spelled(value: unknown): string {
  if (Array.isArray(value)) return value.map(spelled).join(',') + (value.length === 1 ? ',' : '');
  if (typeof value !== 'number') return String(value);
  return Object.is(value, -0)
    ? '-0'
    : String(value).replace('Infinity', 'inf').replace('NaN', 'nan');
}

function record(flag: string): Form {
  return {
    expected: 'an object',
    accepts: (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
    words: (values: object) =>
      Object.entries(values).flatMap(([key, value]) => [flag, `${key}=${spelled(value)}`]),
  };
}

function own(expected: string, accepts: Form['accepts']): Form {
  return { expected, accepts, words: () => [] };
}

const ANY_RUN: Forms<Omit<RunOptions, 'repeat'>> = {
  faults: strings('--fault'),
  exceptions: single('string', '--exceptions'),
  seed: single('number', '--seed'),
  maxCycles: single('number', '--max-cycles'),
  stdin: own(
    'a string or bytes',
    (value) => typeof value === 'string' || value instanceof Uint8Array,
  ),
  argv: strings(),
};

const RUN: Forms<RunOptions> = { ...ANY_RUN, repeat: single('number', '--repeat') };

const ASSEMBLE: Forms<AssembleOptions> = {
  ...RUN,
  target: single('string', '--target'),
  set: record('--set'),
  kernel: single('string', '--kernel'),
  plugins: own('a list', Array.isArray),
};

const COMPILE: Forms<Omit<MeasureOptions, 'schemes'>> = {
  ...ASSEMBLE,
  arguments: record('--arg'),
  defines: strings('-D'),
  includeDirectories: strings('-I'),
  optimize: boolean([], ['-O', '0']),
  fastMath: boolean(['--fast-math'], []),
  markers: single('string', '--markers'),
  inputs: single('string', '--inputs'),
  scope: single('string', '--scope'),
  maxRegionCycles: single('number', '--max-region-cycles'),
  disabledPasses: strings('--disable-pass'),
};

const budget = own(
  'a whole number from 1',
  (value) => Number.isInteger(value) && Number(value) >= 1,
);

const FORMS = {
  compile: COMPILE,
  assemble: ASSEMBLE,
  simulate: RUN,
  measure: { ...COMPILE, schemes: strings() },
  verify: { ...ANY_RUN, budget },
};

type Caller = keyof typeof FORMS;

/** The options that are given. JavaScript has no compiler to catch a misspelt one. */
export function checkedOptions(caller: Caller, options: Options): Options {
  if (!record('').accepts(options)) throw new UsageError(`the options of ${caller} are an object`);
  const forms = new Map<string, Form>(Object.entries(FORMS[caller]));
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    const form = forms.get(key);
    if (!form) {
      const meant = suggest(key, forms.keys());
      const hint = meant ? `did you mean '${meant}'?` : `it has ${[...forms.keys()].join(', ')}`;
      throw new UsageError(`${caller} has no option '${key}'; ${hint}`);
    }
    if (!form.accepts(value)) throw new UsageError(`the option '${key}' must be ${form.expected}`);
  }
  return Object.fromEntries(given);
}

export function flagsOf(options: Options): SimulatorFlags {
  const words = Object.entries(COMPILE).flatMap(([key, form]) => {
    const value = options[key as keyof Options];
    return value === undefined ? [] : form.words(value as never);
  });
  // The first word stands for the files, whose names might look like options.
  return parseWords(['sources', ...words]).flags;
}
