/**
 * Tells whether a function has changed, so that work on it need not be done twice. It compares the
 * function with a record of its parts, which costs far less than any pass and asks nothing of them.
 */

import type { Instruction, IrFunction } from './ir.ts';
import { isOperation } from './operations.ts';

/** Stands for one state of one function. Compared by identity. */
export type Revision = object;

/** Overwrites the last record in place, noting any difference. */
class Recorder {
  revision: Revision = {};
  private readonly parts: unknown[] = [];
  private place = 0;
  private changed = false;

  update(fn: IrFunction): void {
    this.place = 0;
    this.changed = false;
    this.note(fn.nextId);
    this.noteAll(fn.parameters);
    this.noteAll(fn.slots);
    this.noteAll(fn.blocks);
    for (const { instructions } of fn.blocks) {
      this.note(instructions.length);
      for (const instruction of instructions) this.noteInstruction(instruction);
    }
    if (this.changed) this.revision = {};
  }

  private noteInstruction(instruction: Instruction): void {
    this.note(instruction);
    this.note(instruction.op);
    this.note(instruction.block);
    this.noteAll(instruction.args);
    // Nearly all instructions are of these kinds, so they are spared the search for fields.
    switch (instruction.op) {
      case 'load':
      case 'store':
        return this.note(instruction.access);
      case 'jump':
      case 'branch':
        this.note(instruction.origin);
        return this.noteAll(instruction.targets);
      case 'phi':
        return this.noteAll(instruction.from);
      case 'call':
      case 'return':
        return;
    }
    if (isOperation(instruction.op)) return;
    for (const field in instruction) {
      const part = instruction[field as keyof Instruction];
      if (Array.isArray(part)) this.noteAll(part);
      else this.note(part);
    }
  }

  private noteAll(parts: readonly unknown[]): void {
    this.note(parts.length);
    for (let k = 0; k < parts.length; k++) this.note(parts[k]);
  }

  private note(part: unknown): void {
    if (this.parts[this.place] !== part || this.place === this.parts.length) {
      this.parts[this.place] = part;
      this.changed = true;
    }
    this.place++;
  }
}

const recorders = new WeakMap<IrFunction, Recorder>();

/** New after any edit to the slots, blocks or code. Names, origins and `Region`s may not count. */
export function revisionOf(fn: IrFunction): Revision {
  let recorder = recorders.get(fn);
  if (!recorder) recorders.set(fn, (recorder = new Recorder()));
  recorder.update(fn);
  return recorder.revision;
}

/** `compute` must depend on the function alone, and callers share what it returns. */
export function oncePerRevision<T>(compute: (fn: IrFunction) => T): (fn: IrFunction) => T {
  const results = new WeakMap<Revision, T>();
  return (fn) => {
    const revision = revisionOf(fn);
    if (!results.has(revision)) results.set(revision, compute(fn));
    return results.get(revision)!;
  };
}
