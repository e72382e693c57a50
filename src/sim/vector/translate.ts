/**
 * A row of the vector instruction table as one function for translated units to call: its wait for
 * the queue, its timing and its element loops. The function takes the fuel, what the block has paid
 * for from here on, and the operands. It gives the fuel left, or -1 if the instruction must be stepped.
 */
import type { InstructionDefinition } from '../../machine/instructions/table.ts';
import { expand, floatRegister } from '../engine/template.ts';
import { clockAt } from '../engine/turn.ts';
import type { MemoryCode } from '../memory/translate.ts';
import { AccessCode } from './translate-access.ts';
import { TimingCode } from './translate-timing.ts';
import type { VectorUnit } from './unit.ts';

class ElementCode {
  /** What the loops read once, beforehand. */
  readonly hoisted = new Set<string>();

  constructor(
    private readonly definition: InstructionDefinition,
    private readonly maximum: number,
  ) {}

  /** `place` is an element's index in a view of memory. */
  meaning(place = ''): string {
    const { definition, maximum, hoisted } = this;
    const hoist = (name: string, value: string): string => {
      hoisted.add(`const ${name} = ${value};`);
      return name;
    };
    const code = expand(definition, {
      operand: (operand, _, view) => {
        const { kind, name, role } = operand;
        if (kind === 'general' && role !== 'read') return 'vector.result';
        if (kind !== 'single' && kind !== 'double') return undefined;
        const register = floatRegister(operand, name, view);
        return role === 'read' ? hoist(`${name}_${view ?? 'value'}`, register) : register;
      },
      words: { MAXIMUM: String(maximum) },
      leave: () => 'return -1;',
      memory: (view) => `${view}[${place}]`,
    });
    return code
      .replace(
        /\b(v[dab])_(\w+)\[/g,
        (_, name, format) =>
          `elements.${format}[${hoist(`${name}_at`, `${name} * ${2 * maximum}`)} + `,
      )
      .replace(
        /\b(vm|m[abd])\[/g,
        (_, name) => `masks[${hoist(`${name}_at`, `${name} * ${maximum}`)} + `,
      );
  }

  loops(): string {
    const { maximum } = this;
    const code = this.meaning()
      .replaceAll('of elements', 'of length')
      .replaceAll('of register', `of ${maximum}`);
    if (!code.includes('of active')) return `{ ${code} }`;
    const masked = `for (i of length) if (masks[vm * ${maximum} + i] !== 0)`;
    return `if (full[vm] !== 0) { ${code.replaceAll('of active', 'of length')} }
      else { ${code.replaceAll('for (i of active)', masked)} }`;
  }

  /** As `VectorRegisters.maskWritten`. */
  noteMask(): string {
    const { definition, maximum } = this;
    if (!definition.operands.some(({ name }) => name === 'md')) return '';
    return `let ones = 0;
      for (; ones < ${maximum} && masks[md * ${maximum} + ones] !== 0;) ones++;
      full[md] = ones === ${maximum};`;
  }
}

export function vectorSource(
  definition: InstructionDefinition,
  unit: VectorUnit,
  memory: MemoryCode,
): string {
  const { mnemonic, operands, access, occupancy } = definition;
  const maximum = memory.machine.vector!.length;
  const timing = new TimingCode(definition, unit.timing);
  const elements = new ElementCode(definition, maximum);
  let work: string;
  if (access)
    work = new AccessCode(access, memory, timing, (place) => elements.meaning(place)).code(
      unit.fragile,
    );
  else {
    // A scalar result arrives at the end of the instruction's own cycle.
    const awaitResult = 'wait = Math.max(wait, finish - 1 - now); if (wait > fuel) return -1;';
    work = `${timing.compute()} ${timing.result ? '' : awaitResult} ${elements.loops()}`;
  }
  const names = operands.map(({ name }) => name);
  return `function ${mnemonic}(fuel, unspent, ${names.join(', ')}) {
    const now = ${clockAt('fuel', 'unspent')}, issue = Math.max(now, slotFree[vector.slot]);
    let wait = issue - now;
    if (wait > fuel || vector.idleAt > vector.horizon) return -1;
    const length = vector.length${names.includes('vm') ? '' : ', vm = 0'};
    const count = ${occupancy === 'register' ? maximum : occupancy === 'one element' ? 1 : 'length'};
    ${[...elements.hoisted].join('\n')}
    ${work}
    ${elements.noteMask()}
    ${timing.occupy()}
    vector.instructions++; vector.elements += count; vector.stalls += wait;
    return fuel - wait;
  }`;
}
