/**
 * What a row of the instruction table holds. An operand's name in a row's syntax fixes its kind and
 * its role, so a row needs little more than its syntax and its meaning.
 */
import type { VectorPipe } from '../machine.ts';
import type { Register } from '../registers.ts';

export type OperandKind =
  | 'general'
  /** A floating-point register. A double is an even register together with the next. */
  | 'single'
  | 'double'
  | 'vector'
  | 'mask'
  /** One of the eight floating-point condition flags, written as a number. */
  | 'flag'
  /** A constant within the operand's `range`. */
  | 'immediate'
  /** An instruction's address. */
  | 'label';

export interface Operand {
  readonly name: string;
  readonly kind: OperandKind;
  /** A vector `write` leaves alone the elements that are masked off or past the length. */
  readonly role: 'read' | 'write' | 'update';
  /** In brackets in the syntax. Left out, it is 0: `vm`, or the first flag. */
  readonly optional: boolean;
  readonly range?: readonly [least: number, most: number];
}

/** State that an instruction uses without naming it. `vm` is mask register 0. */
export type Implicit = 'hi' | 'lo' | 'fcc' | 'ra' | 'length' | 'vm' | 'counter' | 'esc';

export type Flow =
  | 'next'
  | 'branch'
  | 'jump'
  /** To a label, perhaps on a condition. */
  | 'call'
  | 'indirect jump'
  | 'indirect call'
  | 'host call'
  | 'stop';

export interface Access {
  readonly direction: 'load' | 'store';
  /** Of one element. */
  readonly bytes: number;
  /**
   * `scalar` is `offset(base)`, and `unaligned` the word that holds that address. `whole` moves a
   * register from `offset(base)` on, whatever the length and mask.
   */
  readonly addressing: 'scalar' | 'unaligned' | 'unit' | 'strided' | 'indexed' | 'whole';
}

/** How long a vector instruction keeps its pipeline. */
export type Occupancy =
  /** By the vector length. */
  | 'length'
  /** By the maximum length. */
  | 'register'
  | 'one element'
  /** A reduction by pairs. */
  | 'tree'
  /** A reduction in element order. */
  | 'serial';

export interface InstructionDefinition {
  readonly mnemonic: string;
  /** The operands as they are written, such as `rd, offset(base)` or `vd, va, vb[, vm]`. */
  readonly syntax: string;
  /** In the order of the syntax. */
  readonly operands: readonly Operand[];
  readonly reads: readonly Implicit[];
  readonly writes: readonly Implicit[];
  /** `scalar` and `marker` instructions run on the control processor. */
  readonly pipe: 'scalar' | 'marker' | VectorPipe;
  readonly flow: Flow;
  readonly access?: Access;
  readonly occupancy: Occupancy;
  /** Whether it needs a vector unit. */
  readonly vector: boolean;
  /** JavaScript over the operands' names; scalar.ts and vector.ts explain the notation. */
  readonly meaning: string;
}

/** A row with a number for each operand: a register's number, a constant or an address. */
export interface Instruction {
  readonly definition: InstructionDefinition;
  readonly operands: readonly number[];
  /** The vector and mask registers that a `restart_on` declares live. */
  readonly declared?: readonly Register[];
  /** On a VLIW machine, the general register that must not be 0 for this load or store to run. */
  readonly predicate?: number;
  /** Whether it is the last of its region, and commits it. */
  readonly barrier?: boolean;
}

type OperandType = Omit<Operand, 'name' | 'optional'>;

function named(names: string, kind: OperandKind, role: Operand['role']): [string, OperandType][] {
  return names.split(' ').map((name) => [name, { kind, role }]);
}

function constant(name: string, least: number, most: number): [string, OperandType] {
  return [name, { kind: 'immediate', role: 'read', range: [least, most] }];
}

const OPERAND_TYPES = new Map([
  ...named('rd', 'general', 'write'),
  ...named('rs rt base stride', 'general', 'read'),
  ...named('rx', 'general', 'update'),
  ...named('fd', 'single', 'write'),
  ...named('fs ft', 'single', 'read'),
  ...named('fx', 'single', 'update'),
  ...named('dd', 'double', 'write'),
  ...named('ds dt', 'double', 'read'),
  ...named('dx', 'double', 'update'),
  ...named('vd', 'vector', 'write'),
  ...named('va vb vi', 'vector', 'read'),
  ...named('md', 'mask', 'write'),
  ...named('ma mb vm', 'mask', 'read'),
  ...named('cc', 'flag', 'read'),
  ...named('label', 'label', 'read'),
  constant('imm', -0x8000, 0x7fff),
  constant('offset', -0x8000, 0x7fff),
  constant('uimm', 0, 0xffff),
  constant('sa', 0, 31),
  constant('size', 1, 32),
  constant('code', 0, 0xfffff),
]);

export type Details = Partial<
  Pick<InstructionDefinition, 'reads' | 'writes' | 'pipe' | 'flow' | 'access' | 'occupancy'>
>;

/** `form` is the mnemonic followed by the syntax. */
export function define(
  form: string,
  meaning: string,
  details: Details = {},
): InstructionDefinition {
  const [mnemonic] = form.split(' ', 1);
  const syntax = form.slice(mnemonic.length + 1);
  const operands = [...syntax.matchAll(/(\[(?:, )?)?([a-z]+)/g)].map(([, bracket, name]) => {
    const type = OPERAND_TYPES.get(name);
    if (!type) throw new Error(`${mnemonic} has an unknown operand, ${name}`);
    return { name, optional: bracket !== undefined, ...type };
  });
  const { reads = [], writes = [], pipe = 'scalar', flow = 'next', occupancy = 'length' } = details;
  const vector =
    (pipe !== 'scalar' && pipe !== 'marker') || [...reads, ...writes].includes('length');
  const { access } = details;
  return {
    mnemonic,
    syntax,
    operands,
    reads,
    writes,
    pipe,
    flow,
    access,
    occupancy,
    vector,
    meaning,
  };
}
