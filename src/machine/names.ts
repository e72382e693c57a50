/** Keeps the program's own symbols apart from the words that an assembler reserves. */
import { INSTRUCTIONS } from './instructions/table.ts';
import { parseRegister } from './registers.ts';

/** Pseudo-instructions, other spellings and special registers, and the rest of SPIM's keywords. */
const OTHER_WORDS = `
  abs b bal beqz bge bgeu bgt bgtu ble bleu blt bltu bnez la ld li move mulo mulou mulu neg negu not
  rem remu rol ror sd seq sge sgeu sgt sgtu sle sleu sne subi subiu ulh ulhu ulw ush usw
  beql bgezall bgezl bgtzl blezl bltzall bltzl bnel bc1fl bc1tl bc2f bc2fl bc2t bc2tl
  cache cfc0 cfc1 cfc2 cop2 ctc0 ctc1 ctc2 deret di ehb ei eret ldc2 ldxc1 ll luxc1 lwc2 lwxc1
  mfc0 mfc2 mfhc1 mfhc2 mtc0 mtc2 mthc1 mthc2 pref prefx rdhwr rdpgpr rfe rotr rotrv sc sdbbp sdc2
  sdxc1 ssnop suxc1 swc2 swxc1 sync synci tlbp tlbr tlbwi tlbwr wait wrpgpr wsbh
  dadd daddi daddiu daddu daddui dsub dsubu
  vlr lc esc hi lo kt0 kt1`;

const RESERVED = new Set([...INSTRUCTIONS.keys(), ...OTHER_WORDS.trim().split(/\s+/)]);

/** Any word such as `add.d` or `c.eq.s`: a mnemonic with a format at its end. */
const FORMATTED = /\.(?:[sdwlhb]|ps|[whb]u|hb)$/;

/** A label for the symbol `name`. Distinct names get distinct labels. */
export function assemblyName(name: string): string {
  // `add_` has to move as well, or it would meet the label of `add`.
  const stem = name.replace(/_+$/, '').toLowerCase();
  const reserved = RESERVED.has(stem) || FORMATTED.test(stem) || parseRegister(stem) !== undefined;
  return reserved ? `${name}_` : name;
}
