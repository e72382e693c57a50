/**
 * The one place where an input's bytes become text. Whatever editor saved the file, the text has
 * no byte-order mark and its lines end in "\n".
 */
import { Buffer, isUtf8 } from 'node:buffer';
import { inputError } from './errors.ts';
import type { SourceFile } from './source.ts';

export const MAX_SOURCE_BYTES = 64 * 1024 * 1024;
const SAMPLE_BYTES = 4096;
const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

/** Without a mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (bytes[i] === 0) zeros[i & 1]++;
  if (Math.max(...zeros) * 4 <= pairs) return undefined;
  if (zeros[1] > 4 * zeros[0]) return 'little';
  return zeros[0] > 4 * zeros[1] ? 'big' : undefined;
}

/** Windows' Latin-1 has curly quotes and dashes from 0x91 on, which messages should name. */
const WINDOWS_PUNCTUATION = '‘’“”•–—';

/** One Latin-1 byte pasted into a UTF-8 file must not garble the rest of it. */
function decodeRun(run: string): string {
  const bytes = Buffer.from(run, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return run.replace(/[\x91-\x97]/g, (byte) => WINDOWS_PUNCTUATION[byte.charCodeAt(0) - 0x91]);
}

function decodeText(name: string, bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order) {
    if (bytes.length % 2)
      throw inputError(`${name} looks like UTF-16, but ends in half a character`);
    return (order === 'big' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
  }
  const body = bytes.subarray(0, 3).equals(UTF8_MARK) ? bytes.subarray(3) : bytes;
  return isUtf8(body)
    ? body.toString()
    : body.toString('latin1').replace(/[\x80-\xff]+/g, decodeRun);
}

export function decodeSource(name: string, bytes: Uint8Array): SourceFile {
  if (bytes.length > MAX_SOURCE_BYTES) {
    throw inputError(
      `${name} is larger than the limit of ${MAX_SOURCE_BYTES >> 20} MB for an input file`,
    );
  }
  const text = decodeText(name, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (text.includes('\0')) {
    throw inputError(
      `${name} is a binary file, or text in an encoding other than UTF-8, UTF-16 and Latin-1`,
    );
  }
  return { name, text: text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n') };
}
