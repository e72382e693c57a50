/**
 * The options of `measure`, for those that have no command line: plans and the library turn their
 * settings into its words, and so get its options, defaults and checks and never a copy of them.
 */

import { Command, CommanderError, type Option } from 'commander';
import { UsageError } from '../diagnostics/errors.ts';
import { suggest } from '../diagnostics/suggest.ts';
import type { OptionInfo, OptionTable } from '../experiment/sweep/settings.ts';
import { splitAtDashes } from './command-line.ts';
import { addSimulatorOptions, collect, type MachineFlags, type SimulatorFlags } from './options.ts';

/** The options that stand for one parameter of the machine. */
export const SHORTHANDS: ReadonlyMap<keyof MachineFlags, string> = new Map([
  ['tlb', 'tlb.refill'],
  ['tlbEntries', 'tlb.entries'],
  ['pageSize', 'memory.pageSize'],
  ['frames', 'memory.frames'],
]);

function newCommand(): Command {
  const command = new Command().helpOption(false).exitOverride();
  return addSimulatorOptions(command.configureOutput({ outputError: () => {} }));
}

function problemWith({ argChoices, parseArg }: Option, text: string): string | undefined {
  if (argChoices) {
    if (argChoices.includes(text)) return undefined;
    const meant = suggest(text, argChoices);
    return meant ? `did you mean "${meant}"?` : `choose from ${argChoices.join(', ')}`;
  }
  try {
    parseArg?.(text, undefined);
    return undefined;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.message.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, '');
  }
}

function infoOf(option: Option): OptionInfo {
  const repeatable = (option.parseArg as unknown) === collect;
  return {
    flag: (option.long ?? option.short)!,
    kind: option.isBoolean() ? 'switch' : repeatable ? 'repeatable' : 'single',
    parameter: SHORTHANDS.get(option.attributeName() as keyof MachineFlags),
    problem: (text) => problemWith(option, text),
  };
}

export function optionTable(): OptionTable {
  const options = newCommand().options.filter(({ hidden }) => !hidden);
  return new Map(options.map((option) => [option.name(), infoOf(option)]));
}

export interface Invocation {
  readonly paths: string[];
  readonly flags: SimulatorFlags;
  readonly programArguments: string[];
}

/** `words` are what would follow `rmark measure`. */
export function parseWords(words: readonly string[]): Invocation {
  const [own, programArguments] = splitAtDashes(words);
  try {
    const command = newCommand().parse(own, { from: 'user' });
    return { paths: command.args, flags: command.opts(), programArguments };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw new UsageError(error.message.replace(/^error: /, ''));
  }
}
