/**
 * What a point's figures depend on, beside its command: the files that it read, the files that it
 * looked for in vain (a new header there would hide the one it used), and the tool itself.
 */

import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { systemReason } from '../../compiler/files.ts';
import { decodeSource } from '../../diagnostics/decode.ts';
import { inputError } from '../../diagnostics/errors.ts';
import type { SourceFile } from '../../diagnostics/source.ts';
import type { Outcome, Tool } from './records.ts';

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/**
 * Reads each file once and keeps its hash. A file keeps the name that the plan gave it, so neither
 * `__FILE__` nor a message depends on where the plan is.
 */
export class InputFiles {
  private readonly seen = new Map<string, { bytes: Uint8Array; hash: string } | undefined>();

  constructor(readonly directory: string) {}

  readonly find = (path: string): SourceFile | undefined => {
    return this.open(path) && this.read(path);
  };

  readonly read = (path: string): SourceFile => decodeSource(path, this.bytes(path));

  bytes(path: string): Uint8Array {
    const file = this.open(path);
    if (!file) throw inputError(`cannot read '${path}': no such file`);
    return file.bytes;
  }

  hash(path: string): string | null {
    return this.open(path)?.hash ?? null;
  }

  hashes(): Outcome['inputs'] {
    return Object.fromEntries([...this.seen.keys()].sort().map((path) => [path, this.hash(path)]));
  }

  private open(path: string): { bytes: Uint8Array; hash: string } | undefined {
    if (this.seen.has(path)) return this.seen.get(path);
    const full = resolve(this.directory, path);
    try {
      const bytes = existsSync(full) && statSync(full).isFile() ? readFileSync(full) : undefined;
      this.seen.set(path, bytes && { bytes, hash: sha256(bytes) });
    } catch (error) {
      throw inputError(`cannot read '${path}': ${systemReason(error)}`);
    }
    return this.seen.get(path);
  }
}

export function describeTool({ version, build }: Tool): string {
  return `rmark ${version} (build ${build})`;
}

/** Why a kept point can no longer stand for what would be measured now; undefined if it can. */
export function outdatedBy(kept: Outcome, tool: Tool, files: InputFiles): string | undefined {
  const [then, now] = [describeTool(kept.tool), describeTool(tool)];
  if (then !== now) return `the tool was ${then}, and is now ${now}`;
  const changed = Object.keys(kept.inputs).find((path) => files.hash(path) !== kept.inputs[path]);
  return changed && `'${changed}' has changed`;
}
