/** Finds the function that `--kernel` names, keeps it whole, and describes it for the driver. */

import { InputError, inputError } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { suggest } from '../diagnostics/suggest.ts';
import type { NumberType as CNumberType, Translation } from '../frontend/frontend.ts';
import type { IrFunction } from '../ir/ir.ts';
import type { NumberType } from './numbers.ts';

interface Kernel {
  readonly name: string;
  /** Which translation defines it; absent for a label of an assembly file. */
  readonly unit?: number;
}

export interface KernelParameter {
  readonly name: string;
  readonly spelling: string;
  readonly pointer: boolean;
  /** The type of the value, or of the innermost element; absent for a struct. */
  readonly number?: NumberType;
  readonly elementBytes: number;
  readonly constant: boolean;
}

export interface KernelSignature {
  readonly name: string;
  readonly parameters: readonly KernelParameter[];
  readonly result: NumberType | 'pointer' | 'void';
}

const NAMES_LISTED = 8;

function listNames(names: readonly string[]): string {
  return names.slice(0, NAMES_LISTED).join(', ') + (names.length > NAMES_LISTED ? ', ...' : '');
}

function definition({ module }: Translation, name: string): IrFunction | undefined {
  return module.functions.find((fn) => fn.name === name);
}

function functionsOf(translations: readonly Translation[]): IrFunction[] {
  return translations.flatMap(({ module }) => module.functions);
}

/** The kernel of a file with no `main`, when there is no doubt. Static helpers do not count. */
export function onlyFunction(
  translations: readonly Translation[],
  files: readonly SourceFile[],
): string {
  const written = functionsOf(translations).filter(({ origin }) => files.includes(origin.file));
  const all = written.length > 0 ? written : functionsOf(translations);
  const exported = all.filter((fn) => fn.exported);
  const candidates = exported.length > 0 ? exported : all;
  if (candidates.length === 1) return candidates[0].name;
  if (candidates.length === 0) throw inputError(`'${files[0].name}' defines no function to run`);
  const names = listNames(candidates.map(({ name }) => name));
  throw inputError(`there is no main; write one, or choose a function with --kernel: ${names}`);
}

export function findKernel(
  name: string,
  translations: readonly Translation[],
  assemblyLabels: ReadonlySet<string>,
): Kernel {
  const found = translations.flatMap((translation, unit) => {
    const fn = definition(translation, name);
    return fn ? [{ fn, unit }] : [];
  });
  const chosen = found.length === 1 ? found[0] : found.find(({ fn }) => fn.exported);
  if (chosen) return { name, unit: chosen.unit };
  if (found.length > 1) {
    throw new InputError(
      found.map(({ fn }, index) => ({
        severity: index === 0 ? 'error' : 'note',
        message: index === 0 ? `several static functions are named '${name}'` : 'here is another',
        position: fn.origin,
      })),
    );
  }
  if (assemblyLabels.has(name)) return { name };
  const names = [...functionsOf(translations).map((fn) => fn.name), ...assemblyLabels];
  const meant = suggest(name, names);
  const hint = meant
    ? `did you mean '${meant}'?`
    : `the inputs define ${listNames(names) || 'none'}`;
  throw inputError(`--kernel: there is no function '${name}'; ${hint}`);
}

/** Once it is exported, no pass removes the kernel or specialises it for its callers. */
export function pinKernel({ name, unit }: Kernel, translations: readonly Translation[]): void {
  if (unit === undefined) return;
  const fn = definition(translations[unit], name)!;
  fn.inline = 'never';
  fn.exported = true;
}

function numberType({ name, size, float, signed }: CNumberType): NumberType {
  const integerKind = name === '_Bool' ? 'bool' : signed ? 'signed' : 'unsigned';
  return { spelling: name, size, kind: float ? 'float' : integerKind };
}

/** Refuses a kernel that `--arg` cannot call. */
export function describeKernel(
  { name, unit }: Kernel,
  translations: readonly Translation[],
): KernelSignature {
  const signature =
    unit === undefined ? undefined : translations[unit].signatures.find((s) => s.name === name);
  const refuse = (obstacle: string): never => {
    const message = `there is no main, and --arg cannot call '${name}': ${obstacle}`;
    throw inputError(`${message}; write a main that calls it`, signature?.position);
  };
  if (!signature) return refuse('it is not written in C');
  if (signature.variadic) refuse('it takes variable arguments');

  const parameters = signature.parameters.map((parameter): KernelParameter => {
    const { name, spelling } = parameter;
    if (parameter.kind === 'arithmetic') {
      const number = numberType(parameter.number);
      return { name, spelling, pointer: false, number, elementBytes: number.size, constant: true };
    }
    if (parameter.kind !== 'pointer' || parameter.elementSize === 0) {
      return refuse(`its parameter '${name}' has type ${spelling}`);
    }
    const { element, elementSize: elementBytes, constant } = parameter;
    const number = element && numberType(element);
    return { name, spelling, pointer: true, number, elementBytes, constant };
  });
  const { result } = signature;
  if (result.kind === 'arithmetic') return { name, parameters, result: numberType(result.number) };
  if (result.kind === 'other') return refuse(`it returns ${result.spelling}`);
  return { name, parameters, result: result.kind };
}
