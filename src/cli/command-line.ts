/** Writes a command out again, so that a shell reads back the words that the user gave. */

import type { Command } from 'commander';

/** In quotes only if it needs them. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function shellLine(words: readonly string[]): string {
  return words.map(shellWord).join(' ');
}

/** The options on the command line, but for those whose attribute names are in `except`. */
export function givenOptions(command: Command, except: readonly string[]): string[] {
  return command.options.flatMap((option) => {
    const name = option.attributeName();
    if (option.hidden || except.includes(name) || command.getOptionValueSource(name) !== 'cli')
      return [];
    const flag = (option.long ?? option.short)!;
    const values: unknown[] = [command.getOptionValue(name)].flat();
    return values.flatMap((value) => (value === true ? [flag] : [flag, String(value)]));
  });
}

/** The end of a command that passes these arguments to the program. */
export function passedOn(programArguments: readonly string[]): string[] {
  return programArguments.length > 0 ? ['--', ...programArguments] : [];
}

/** The inverse of `passedOn`: the command's own words, and the program's. */
export function splitAtDashes(words: readonly string[]): [string[], string[]] {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  return [words.slice(0, end), words.slice(end + 1)];
}
