/**
 * The standard streams, used synchronously. A simulation never returns to the event loop, so
 * Node's own streams would hold all its output in memory and miss a reader that has gone.
 */

import { readSync, writeSync } from 'node:fs';
import { systemReason } from '../compiler/files.ts';
import { formatDiagnostic, inputError, type Diagnostic } from '../diagnostics/errors.ts';

/** Nobody reads the output any more, as after `| head`. The command ends quietly. */
export class ClosedPipe extends Error {}

const RETRY_MILLISECONDS = 2;
const CHUNK_BYTES = 1 << 16;

/** A descriptor that another process made non-blocking fails when it is merely not ready. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

export function writeStream(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  try {
    for (let done = 0; done < bytes.length;) {
      done += whenReady(() => writeSync(descriptor, bytes, done));
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EPIPE' || code === 'ECONNRESET') throw new ClosedPipe();
    throw inputError(`cannot write the output: ${systemReason(error)}`);
  }
}

export function writeOutput(text: string): void {
  writeStream(1, text);
}

export function writeError(text: string): void {
  try {
    writeStream(2, text);
  } catch {
    // There is nowhere left to say so, and the exit status still tells.
  }
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    writeError(`${diagnostic.position ? '' : 'rmark: '}${formatDiagnostic(diagnostic)}\n`);
  }
}

/** The next piece of standard input; empty at its end. */
export function readInput(): Uint8Array {
  const buffer = new Uint8Array(CHUNK_BYTES);
  try {
    const length = whenReady(() => readSync(0, buffer));
    return buffer.slice(0, length);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EOF') return new Uint8Array();
    throw inputError(`cannot read standard input: ${systemReason(error)}`);
  }
}

/** Standard error for many short lines, which would otherwise cost a system call each. */
export class BufferedErrors {
  private text = '';

  write(text: string): void {
    this.text += text;
    if (this.text.length >= CHUNK_BYTES) this.flush();
  }

  flush(): void {
    if (this.text !== '') writeStream(2, this.text);
    this.text = '';
  }
}
