/**
 * From a preset or a JSON file, and the settings laid over it, to a valid machine. A fault in a file
 * is an InputError at its line; a fault in a setting is a UsageError.
 */

import type { Node } from 'jsonc-parser';
import { InputError, inputError, UsageError } from '../diagnostics/errors.ts';
import { parseObject, positionAt } from '../diagnostics/json.ts';
import type { SourceFile, SourcePosition } from '../diagnostics/source.ts';
import { suggest } from '../diagnostics/suggest.ts';
import { parameterValue, type Machine } from './machine.ts';
import { PRESETS } from './presets.ts';
import { isGroup, PARAMETERS, unknownKeyMessage, validateMachine } from './schema.ts';

type Tree = Record<string, unknown>;

/** The groups that a machine may lack, and that `null` in a file removes. */
const OPTIONAL_PARTS = new Map([
  ['vector', 'vector unit'],
  ['vliw', 'VLIW slots'],
  ['pipeline', 'pipelined core; try --target pipelined'],
]);

const PRESET_NAMES = Object.keys(PRESETS);

export function findPreset(name: string): Machine | undefined {
  return PRESET_NAMES.includes(name) ? PRESETS[name as keyof typeof PRESETS] : undefined;
}

export function unknownPresetMessage(name: string): string {
  const meant = suggest(name, PRESET_NAMES);
  const hint = meant ? `did you mean '${meant}'?` : `the presets are ${PRESET_NAMES.join(', ')}`;
  return `unknown target '${name}'; ${hint}`;
}

function copyOf(machine: Machine): Tree {
  return structuredClone(machine) as unknown as Tree;
}

function assign(tree: Tree, key: string, value: unknown): void {
  const words = key.split('.');
  const parent = words.slice(0, -1).reduce((group, word) => (group[word] ??= {}) as Tree, tree);
  parent[words.at(-1)!] = value;
}

function parseValue(text: string): unknown {
  if (text === 'true' || text === 'false') return text === 'true';
  return /^(-?\d+(\.\d+)?(e\d+)?|0x[\da-f]+)$/i.test(text) ? Number(text) : text;
}

/** Each setting reads `KEY=VALUE`; later ones win, and they are checked together. */
export function configureMachine(base: Machine, settings: readonly string[]): Machine {
  const tree = copyOf(base);
  for (const setting of settings) {
    const [, key, text] = /^\s*([^=]+?)\s*=\s*(.*?)\s*$/s.exec(setting) ?? [];
    if (!key) throw new UsageError(`--set needs KEY=VALUE, as in vector.lanes=8, not '${setting}'`);
    if (isGroup(key)) {
      const example = [...PARAMETERS.keys()].find((known) => known.startsWith(`${key}.`));
      throw new UsageError(`'${key}' is a group of parameters; set one, such as ${example}`);
    }
    if (!PARAMETERS.has(key)) throw new UsageError(unknownKeyMessage(key));
    if (parameterValue(base, key) === undefined) {
      const part = OPTIONAL_PARTS.get(key.split('.')[0]);
      throw new UsageError(`cannot set ${key}: the target '${base.name}' has no ${part}`);
    }
    assign(tree, key, parseValue(text));
  }
  const result = validateMachine(tree);
  if (Array.isArray(result)) throw new UsageError(result.map(({ message }) => message).join('; '));
  return result;
}

interface Entry {
  readonly name: Node;
  readonly value: Node;
}

/** Every property of the file under its dotted key, groups included. */
function collectEntries(
  file: SourceFile,
  object: Node,
  prefix: string,
  into: Map<string, Entry>,
): void {
  for (const property of object.children ?? []) {
    const [name, value] = property.children!;
    const key = prefix + name.value;
    if (into.has(key)) throw inputError(`${key} is given twice`, positionAt(file, name.offset));
    into.set(key, { name, value });
    if (isGroup(key) && value.type === 'object') collectEntries(file, value, `${key}.`, into);
  }
}

export function parseMachineFile(file: SourceFile): Machine {
  const root = parseObject(file, 'a machine file');
  const entries = new Map<string, Entry>();
  collectEntries(file, root, '', entries);
  const at = (node: Node = root): SourcePosition => positionAt(file, node.offset);

  const version = entries.get('schema')?.value;
  if (version?.value !== 1) {
    const message = version ? 'this version reads only' : 'a machine file needs';
    throw inputError(`${message} "schema": 1`, at(version));
  }
  const parent = entries.get('extends')?.value;
  const preset = parent && findPreset(String(parent.value));
  if (parent && !preset) throw inputError(unknownPresetMessage(String(parent.value)), at(parent));

  const tree: Tree = { ...(preset && copyOf(preset)), name: file.name };
  for (const [key, { name, value }] of entries) {
    if (key === 'schema' || key === 'extends') continue;
    if (OPTIONAL_PARTS.has(key) && value.type === 'null') delete tree[key];
    else if (isGroup(key)) {
      if (value.type !== 'object') throw inputError(`${key} must be an object`, at(value));
    } else if (key !== 'name' && !PARAMETERS.has(key)) {
      throw inputError(unknownKeyMessage(key), at(name));
    } else if (value.children) throw inputError(`${key} must be a single value`, at(value));
    else assign(tree, key, value.value);
  }

  const result = validateMachine(tree);
  if (!Array.isArray(result)) return result;
  throw new InputError(
    result.map(({ key, message }) => {
      const node = (entries.get(key) ?? entries.get(key.slice(0, key.lastIndexOf('.'))))?.value;
      const hint = !preset && !entries.has(key) ? '; give it, or add "extends": "vmips"' : '';
      return { severity: 'error', message: message + hint, position: at(node) };
    }),
  );
}
