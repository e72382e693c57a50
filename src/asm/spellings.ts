/** Other names for instructions: MIPS64's, which the textbook uses, and those of its editions. */
import { BARRIER_SUFFIX, INSTRUCTIONS } from '../machine/instructions/table.ts';
import { PSEUDO_INSTRUCTIONS } from './pseudo.ts';

export interface Spelling {
  readonly mnemonic: string;
  /** The last two operands, not counting a mask, come in the other order. */
  readonly swapped?: true;
}

const ON_32_BITS = `add addu addi addiu sub subu subi subiu mul mulu mult multu div divu
  sll srl sra sllv srlv srav`.split(/\s+/);

const RENAMED = {
  ...Object.fromEntries(ON_32_BITS.map((name) => [`d${name}`, name])),
  daddui: 'addiu',
  addui: 'addiu',
  dsubui: 'subiu',
  subui: 'subiu',
  'mult.s': 'mul.s',
  'mult.d': 'mul.d',
  rotr: 'ror',
  rotrv: 'ror',
  movi2s: 'mtc1',
  movs2i: 'mfc1',
};

const COMMUTING = /^(?:add|mul|and|or|xor|seq|sne)vs\.|^m(?:in|ax)u?vs\.w/;

/** Every mnemonic that the assembler accepts, in lower case. */
export function allSpellings(): Map<string, Spelling> {
  const spellings = new Map<string, Spelling>();
  const add = (name: string, spelling: Spelling): void => {
    if (!spellings.has(name)) spellings.set(name, spelling);
  };
  for (const mnemonic of [...INSTRUCTIONS.keys(), ...PSEUDO_INSTRUCTIONS.keys()])
    add(mnemonic, { mnemonic });
  for (const [name, mnemonic] of Object.entries(RENAMED)) add(name, { mnemonic });
  for (const { mnemonic, vector, access } of INSTRUCTIONS.values()) {
    if (!vector) continue;
    if (/^[ls]v(?:ws|i)?$/.test(mnemonic)) add(`${mnemonic}.d`, { mnemonic });
    if (access) add(mnemonic.replace(/\.w$/, '.s'), { mnemonic });
    add(mnemonic.replace('vv.', 'v.'), { mnemonic });
    if (COMMUTING.test(mnemonic)) add(mnemonic.replace('vs.', 'sv.'), { mnemonic, swapped: true });
  }
  for (const [name, spelling] of [...spellings]) {
    if (!/v[vs]?\.d$/.test(name)) continue;
    // Early editions write "mult", and leave out the format.
    for (const old of [name, name.replace(/^mul/, 'mult')]) {
      add(old, spelling);
      add(old.slice(0, -2), spelling);
    }
  }
  return spellings;
}

/** Made on first need, since compiled code has only the tables' own names. */
let spellings: ReadonlyMap<string, Spelling> | undefined;

function spellingOf(name: string): Spelling | undefined {
  if (INSTRUCTIONS.has(name) || PSEUDO_INSTRUCTIONS.has(name)) return { mnemonic: name };
  return (spellings ??= allSpellings()).get(name);
}

/** Any mnemonic may be written with the suffix that makes its instruction a barrier. */
export function readMnemonic(written: string): {
  spelling: Spelling | undefined;
  barrier: boolean;
} {
  const name = written.toLowerCase();
  const barrier = name.endsWith(BARRIER_SUFFIX);
  return {
    spelling: spellingOf(barrier ? name.slice(0, -BARRIER_SUFFIX.length) : name),
    barrier,
  };
}

export function isMnemonic(word: string): boolean {
  return readMnemonic(word).spelling !== undefined;
}
