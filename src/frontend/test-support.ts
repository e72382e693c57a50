/** Translates C held in strings, for this folder's tests. */

import { InputError, type Diagnostic } from '../diagnostics/errors.ts';
import { translate, type TranslateOptions, type Translation } from './frontend.ts';

/** `headers` maps paths to text; `<...>` looks in `system/`. */
export function testOptions(
  headers: Record<string, string>,
  defines: string[] = [],
): TranslateOptions {
  return {
    defines,
    includeDirectories: ['include'],
    systemDirectory: 'system',
    readFile: (name) => (Object.hasOwn(headers, name) ? { name, text: headers[name] } : undefined),
  };
}

export function translateText(
  text: string,
  headers: Record<string, string> = {},
  defines: string[] = [],
): Translation {
  return translate({ name: 'test.c', text }, testOptions(headers, defines));
}

function summarize({ position, message }: Diagnostic): string {
  const file = position?.file.name === 'test.c' ? '' : `${position?.file.name}:`;
  return position ? `${file}${position.line}:${position.column} ${message}` : message;
}

/** Each diagnostic that `action` throws, as `LINE:COLUMN message`. Any other error goes through. */
export function errorsOf(action: () => unknown): string[] {
  try {
    action();
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(summarize);
  }
}
