/**
 * The macros that every file starts with. `__GNUC__` and `__mips__` are left out, because programs
 * take them as leave to use inline assembly. The date is fixed so that a build can be repeated.
 */

import type { SourceFile } from '../../diagnostics/source.ts';

const PREDEFINED = {
  __RMARK__: 1,
  __STDC__: 1,
  __STDC_VERSION__: '201112L',
  __STDC_HOSTED__: 1,
  __STDC_NO_ATOMICS__: 1,
  __STDC_NO_COMPLEX__: 1,
  __STDC_NO_THREADS__: 1,
  __DATE__: '"Jan  1 1970"',
  __TIME__: '"00:00:00"',
  __VERSION__: '"rmark"',
  __ILP32__: 1,
  __ORDER_LITTLE_ENDIAN__: 1234,
  __ORDER_BIG_ENDIAN__: 4321,
  __BYTE_ORDER__: 1234,
  __FLT_EVAL_METHOD__: 0,
  __CHAR_BIT__: 8,
  __SCHAR_MAX__: 127,
  __SHRT_MAX__: 32767,
  __INT_MAX__: 2147483647,
  __LONG_MAX__: '2147483647L',
  __LONG_LONG_MAX__: '9223372036854775807LL',
  __SIZE_MAX__: '4294967295U',
  __SIZEOF_SHORT__: 2,
  __SIZEOF_INT__: 4,
  __SIZEOF_LONG__: 4,
  __SIZEOF_LONG_LONG__: 8,
  __SIZEOF_POINTER__: 4,
  __SIZEOF_SIZE_T__: 4,
  __SIZEOF_FLOAT__: 4,
  __SIZEOF_DOUBLE__: 8,
  __SIZEOF_LONG_DOUBLE__: 8,
  __SIZE_TYPE__: 'unsigned int',
  __PTRDIFF_TYPE__: 'int',
  __WCHAR_TYPE__: 'int',
  __INTPTR_TYPE__: 'int',
  __UINTPTR_TYPE__: 'unsigned int',
  __INT8_TYPE__: 'signed char',
  __INT16_TYPE__: 'short',
  __INT32_TYPE__: 'int',
  __INT64_TYPE__: 'long long',
  __UINT8_TYPE__: 'unsigned char',
  __UINT16_TYPE__: 'unsigned short',
  __UINT32_TYPE__: 'unsigned int',
  __UINT64_TYPE__: 'unsigned long long',
};

export function predefinedSource(): SourceFile {
  const lines = Object.entries(PREDEFINED).map(([name, value]) => `#define ${name} ${value}`);
  return { name: '<built-in>', text: lines.join('\n') };
}

/** Each of `defines` is `NAME` or `NAME=VALUE`. */
export function commandLineSource(defines: readonly string[]): SourceFile {
  const lines = defines.map((define) => {
    const line = define.replace(/[\r\n]/g, ' ');
    return `#define ${line.includes('=') ? line.replace('=', ' ') : `${line} 1`}`;
  });
  return { name: '<command line>', text: lines.join('\n\n') };
}
