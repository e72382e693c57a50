/**
 * A row of the vector instruction table as one function for translated units to call: its wait for
 * the queue, its timing and its element loops. The function takes the fuel, what the block has paid
 * for from here on, and the operands. It gives the fuel left, or -1 if the instruction must be stepped.
 *
 * The host keeps values in registers only in short stretches without calls or loops, so the timing
 * comes before the element loops wherever it can, and all but the common case is a call.
 */
import { INSTRUCTIONS, type InstructionDefinition } from '../../machine/instructions/table.ts';
import { expand, floatRegister } from '../engine/template.ts';
import { clockAt } from '../engine/turn.ts';
import type { MemoryCode } from '../memory/translate.ts';
import { Shapes } from './translate-access.ts';
import { awaitStores } from './translate-stores.ts';
import { TimingCode } from './translate-timing.ts';
import type { VectorUnit } from './unit.ts';

/** Follows the mnemonic, in the name of the function for an instruction whose mask may have zeros. */
export const MASKED = '.masked';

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

  loops(masked: boolean): string {
    const { maximum } = this;
    const code = this.meaning()
      .replaceAll('of elements', `of length, ${maximum}`)
      .replaceAll('of register', `of ${maximum}`);
    const unmasked = `{ ${code.replaceAll('of active', `of length, ${maximum}`)} }`;
    if (!masked || !code.includes('of active')) return unmasked;
    const active = `for (i of length, ${maximum}) if (masks[vm * ${maximum} + i] !== 0)`;
    return `if (full[vm] !== 0) ${unmasked} else { ${code.replaceAll('for (i of active)', active)} }`;
  }

  /** As `VectorRegisters.maskWritten`. */
  noteMask(): string {
    const { definition, maximum } = this;
    if (!definition.operands.some(({ name }) => name === 'md')) return '';
    return `let zeros = 0;
      for (let i = 0; i < ${maximum}; i += 16)
        zeros |= zeroBits(masks[md * ${maximum} + i]) << (32 - Math.min(${maximum} - i, 16));
      full[md] = zeros === 0;`;
  }
}

const COUNT =
  'vector.instructions++; vector.elements += count; vector.stalls += wait; fuel -= wait;';

function computeCode(definition: InstructionDefinition, timing: TimingCode, loops: string): string {
  // A scalar result arrives at the end of the instruction's own cycle.
  const awaitResult = 'wait = Math.max(wait, finish - 1 - now); if (wait > fuel) return -1;';
  const book = timing.occupy() + COUNT;
  const rest = definition.meaning.includes('trap(') ? loops + book : book + loops;
  return `${timing.compute()} ${timing.result ? '' : awaitResult} ${rest}`;
}

function accessCode(
  { access }: InstructionDefinition,
  timing: TimingCode,
  shapes: Shapes,
  masked: boolean,
  memory: MemoryCode,
): string {
  const { addressing, direction } = access!;
  const cases = shapes.all(masked).map(
    ({ applies, locate, map, walk, save, move }) => `if (${applies}) {
      ${locate}
      if (active > 0) { ${map} }
      ${timing.ready()}
      let start = lane(ready, 0), visits = 0, arrivals = quad();
      if (active > 0) {
        ${awaitStores(memory.machine, 'start')}
        ${memory.hasCache ? walk : ''}
      }
      ${timing.access()} ${timing.occupy()} ${COUNT}
      ${direction === 'store' ? `if (active > 0) { ${shapes.stores.add()} ${save} }` : ''}
      ${move}
    } else`,
  );
  return `if (vector.bounds > vector.mostBounds) return -1;
    ${addressing === 'unit' || addressing === 'whole' ? 'base += offset;' : ''}
    ${cases.join(' ')} return -1;`;
}

/** `name` is a mnemonic, perhaps with `MASKED`. Only then does the function take the operand `vm`. */
export function vectorSource(name: string, unit: VectorUnit, memory: MemoryCode): string {
  const definition = INSTRUCTIONS.get(name.replace(MASKED, ''))!;
  const { operands, access, occupancy } = definition;
  const masked = name.endsWith(MASKED);
  const maximum = memory.machine.vector!.length;
  const timing = new TimingCode(definition, unit.timing, masked);
  const elements = new ElementCode(definition, maximum);
  const shapes =
    access && new Shapes(access, memory, unit.fragile, (place) => elements.meaning(place));
  const work = shapes
    ? accessCode(definition, timing, shapes, masked, memory)
    : computeCode(definition, timing, elements.loops(masked));
  const names = operands.map(({ name }) => name).filter((name) => masked || name !== 'vm');
  return `function ${name}(fuel, unspent, ${names.join(', ')}) {
    const now = ${clockAt('fuel', 'unspent')}, slot = vector.slot, issue = Math.max(now, slotFree[slot]);
    let wait = issue - now;
    if (wait > fuel) return -1;
    const length = vector.length${names.includes('vm') ? '' : ', vm = 0'};
    const count = ${occupancy === 'register' ? maximum : occupancy === 'one element' ? 1 : 'length'};
    ${[...elements.hoisted].join('\n')}
    ${work}
    ${elements.noteMask()}
    return fuel;
  }`;
}
