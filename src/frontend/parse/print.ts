/** The syntax tree as indented text: a line for each node, with its token and position. */

import type { Token } from '../preprocess/lexer.ts';
import type { ExternalDeclaration } from './ast.ts';

/** Long chains of operators nest deeply, and indenting them all would take quadratic space. */
const DEEPEST_INDENT = 60;

function isToken(value: object): value is Token {
  return 'spaceBefore' in value;
}

export function printTree(declarations: readonly ExternalDeclaration[]): string {
  const lines: string[] = [];
  const pending = declarations.map((node): [string, unknown, number] => ['', node, 0]).reverse();
  for (let next; (next = pending.pop());) {
    const [role, value, depth] = next;
    const write = (text: string): void => {
      lines.push(`${'  '.repeat(Math.min(depth, DEEPEST_INDENT))}${role}${text}`.trimEnd());
    };
    if (value === undefined || value === false) continue;
    if (typeof value !== 'object' || value === null) write(String(value));
    else if (isToken(value)) write(value.text);
    else if (Array.isArray(value)) {
      if (value.length > 0) write('');
      for (const item of value.toReversed()) pending.push(['- ', item, depth + 1]);
    } else {
      const { kind = '', at, ...children } = value as { kind?: string; at?: Token };
      write(at ? `${kind} '${at.text}' ${at.line}:${at.column}`.trimStart() : kind);
      for (const [name, child] of Object.entries(children).reverse()) {
        if (name !== 'end' && name !== 'word') pending.push([`${name}: `, child, depth + 1]);
      }
    }
  }
  return lines.map((line) => `${line}\n`).join('');
}
