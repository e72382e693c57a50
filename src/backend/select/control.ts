/** Terminators, and the copies that stand in for phis. */

import type { Block, Terminator } from '../../ir/ir.ts';
import { incoming, phisOf } from '../../ir/values.ts';
import { virtualOf, type MachineBlock } from '../machine-ir.ts';
import type { Register } from '../registers.ts';
import { selectReturn } from './calls.ts';
import { branchOn } from './conditions.ts';
import type { Selector } from './selector.ts';

export function selectTerminator(
  s: Selector,
  terminator: Terminator,
  blocks: ReadonlyMap<Block, MachineBlock>,
): void {
  const targets = terminator.targets.map((target) => blocks.get(target)!);
  switch (terminator.op) {
    case 'jump':
      copyPhiOperands(s, terminator.block, terminator.targets[0]);
      return s.emit('j', [], [], { targets });
    case 'branch': {
      if (terminator.args[0].op === 'counter.next') return s.emit('brlc', [], [], { targets });
      const { opcode, uses } = branchOn(s, terminator.args[0]);
      return s.emit(opcode, [], uses, { targets });
    }
    case 'switch': {
      // `prepare/switches.ts` leaves only tables whose index is known to be in range.
      const offset = s.wordWith('sll', s.use(terminator.args[0]), 2);
      return s.emit('table', [], [offset], { targets: targets.slice(1) });
    }
    case 'return':
      return selectReturn(s, terminator.args[0]);
    case 'unreachable':
      return s.emit('break', [], [], { immediate: 0, comment: 'unreachable' });
  }
}

/** The phis of a block take their values at once, so no copy may destroy the source of another. */
function copyPhiOperands(s: Selector, from: Block, to: Block): void {
  const phis = phisOf(to);
  const sources = new Map<Register, Register>();
  for (const phi of phis.filter((phi) => !s.isConstant(incoming(phi, from)))) {
    const parts = s.parts(incoming(phi, from));
    s.parts(phi).forEach((register, k) => {
      if (register !== parts[k]) sources.set(register, parts[k]);
    });
  }
  const readers = new Map<Register, number>();
  for (const source of sources.values()) readers.set(source, (readers.get(source) ?? 0) + 1);
  const saved = new Map<Register, Register>();

  /** Fills `start`, and then each register that this leaves unread. */
  function fill(start: Register): void {
    for (let register = start; sources.has(register) && !readers.get(register);) {
      const source = sources.get(register)!;
      const { kind, name } = virtualOf(s.fn, register);
      s.move(kind, register, saved.get(source) ?? source);
      s.block.instructions.at(-1)!.comment = name;
      sources.delete(register);
      readers.set(source, readers.get(source)! - 1);
      register = source;
    }
  }
  for (const register of sources.keys()) fill(register);
  // What remains are cycles.
  for (const register of sources.keys()) {
    saved.set(register, s.copy(virtualOf(s.fn, register).kind, register));
    readers.set(register, 0);
    fill(register);
  }
  for (const phi of phis.filter((phi) => s.isConstant(incoming(phi, from)))) {
    s.moveValue(s.parts(phi), incoming(phi, from));
    s.block.instructions.at(-1)!.comment = phi.name;
  }
}
