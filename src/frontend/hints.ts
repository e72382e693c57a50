/** Endings for a message about an unknown name. Each is empty when there is nothing to say. */

import { didYouMean } from '../diagnostics/suggest.ts';

const HEADERS: [string, RegExp][] = [
  ['stdint.h', /^(u?int(8|16|32|64|ptr|max)_t|U?INT(8|16|32|64)_(MIN|MAX))$/],
  ['stddef.h', /^(NULL|size_t|ptrdiff_t)$/],
  ['stdbool.h', /^(bool|true|false)$/],
  ['stdio.h', /^(FILE|EOF|stdin|stdout|stderr)$/],
  ['stdarg.h', /^va_list$/],
  ['limits.h', /^U?(CHAR|INT|LONG|LLONG)_(MIN|MAX)$/],
];

export function headerHint(name: string): string {
  const header = HEADERS.find(([, names]) => names.test(name));
  return header ? `; it is in <${header[0]}>` : '';
}

export function spellingHint(name: string, candidates: Iterable<string>): string {
  // Any short name is close to some other.
  return name.length > 2 ? didYouMean(name, candidates) : '';
}
