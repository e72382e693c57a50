/** JSON that a person wrote, in which comments are allowed and every value knows its line. */

import { getNodeValue, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { inputError } from './errors.ts';
import type { SourceFile, SourcePosition } from './source.ts';
import { suggest } from './suggest.ts';

export function positionAt(file: SourceFile, offset: number): SourcePosition {
  const lines = file.text.slice(0, offset).split(/\r\n|\r|\n/);
  return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** `what` names the kind of file, as in "a plan". */
export function parseObject(file: SourceFile, what: string): Node {
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(file.text, errors);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw inputError('the JSON is nested too deeply', positionAt(file, 0));
  }
  if (errors.length > 0) {
    const words = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
    throw inputError(`invalid JSON: ${words.toLowerCase()}`, positionAt(file, errors[0].offset));
  }
  if (root?.type !== 'object') {
    throw inputError(`${what} holds one JSON object`, positionAt(file, root?.offset ?? 0));
  }
  return root;
}

/** A value that complains at its own place when it is not what is asked of it. */
export class Json {
  constructor(
    private readonly file: SourceFile,
    private readonly node: Node,
  ) {}

  get type(): Node['type'] {
    return this.node.type;
  }

  get value(): unknown {
    return getNodeValue(this.node);
  }

  fail(message: string): never {
    throw inputError(message, positionAt(this.file, this.node.offset));
  }

  /** At the key whose value this is. */
  failAtKey(message: string): never {
    throw inputError(message, positionAt(this.file, this.node.parent!.offset));
  }

  text(what: string): string {
    if (this.type !== 'string' || this.value === '') this.fail(`${what} must be text in quotes`);
    return this.value as string;
  }

  list(what: string): Json[] {
    if (this.type !== 'array') this.fail(`${what} must be a list in [ ]`);
    return this.node.children!.map((child) => new Json(this.file, child));
  }

  /** Without `keys`, any key is allowed. */
  object(what: string, keys?: readonly string[]): Map<string, Json> {
    if (this.type !== 'object') this.fail(`${what} must be an object in { }`);
    const entries = new Map<string, Json>();
    for (const { children } of this.node.children!) {
      const key: string = children![0].value;
      const value = new Json(this.file, children![1]);
      if (entries.has(key)) value.failAtKey(`"${key}" is given twice`);
      if (keys && !keys.includes(key)) {
        const meant = suggest(key, keys);
        const hint = meant ? `did you mean "${meant}"?` : `its keys are ${keys.join(', ')}`;
        value.failAtKey(`${what} has no "${key}"; ${hint}`);
      }
      entries.set(key, value);
    }
    return entries;
  }
}
