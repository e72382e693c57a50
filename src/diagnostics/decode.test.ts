import { expect, test } from 'vitest';
import { decodeSource, MAX_SOURCE_BYTES } from './decode.ts';

const TEXT = '/* café */\nint x; \\\n y';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE', Buffer.from(TEXT, 'utf16le').swap16()],
  ['UTF-16LE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['UTF-16BE with a mark', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
])('%s decodes to the same text', (_, bytes) => {
  expect(decodeSource('a.c', bytes)).toEqual({ name: 'a.c', text: TEXT });
});

test('an empty file is empty text', () => {
  expect(decodeSource('a.c', new Uint8Array()).text).toBe('');
});

test.each([
  [Buffer.from('\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0'), 'a.c is a binary file'],
  [Buffer.from([0xff, 0xfe, 0x41]), 'half a character'],
  [new Uint8Array(MAX_SOURCE_BYTES + 1), 'limit of 64 MB'],
])('bad input %# is refused', (bytes, message) => {
  expect(() => decodeSource('a.c', bytes)).toThrow(message);
});

test('reads each stretch of a mixed file in its own encoding', () => {
  const bytes = Buffer.concat([Buffer.from('é '), Buffer.from([0xe9, 0x20, 0x93, 0x61, 0x94])]);
  expect(decodeSource('a.c', bytes).text).toBe('é é “a”');
});
