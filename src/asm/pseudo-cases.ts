/** For tests: a program that tries SPIM's pseudo-instructions on awkward values, and its output. */

const VALUES = [0, -1, 5, 32767, 32768, -32768, 2 ** 31 - 1, -(2 ** 31)];

type Meaning = (a: number, b: number) => number | boolean | undefined;

/** Undefined where the instruction traps. */
function checked(result: number): number | undefined {
  return (result | 0) === result ? result : undefined;
}

function rotateLeft(value: number, by: number): number {
  return (value << by) | (value >>> -by);
}

const COMPARISONS: Record<string, Meaning> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};
for (const name of ['lt', 'le', 'gt', 'ge']) {
  COMPARISONS[`${name}u`] = (a, b) => COMPARISONS[name](a >>> 0, b >>> 0);
}

const divides = (a: number, b: number): boolean => b !== 0 && a !== -(2 ** 31);
const ARITHMETIC: Record<string, Meaning> = {
  add: (a, b) => checked(a + b),
  addu: (a, b) => a + b,
  // SPIM adds the negation, and so traps on the least integer.
  sub: (a, b) => (b === -(2 ** 31) ? undefined : checked(a - b)),
  subu: (a, b) => a - b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  nor: (a, b) => ~(a | b),
  mul: Math.imul,
  mulo: (a, b) => checked(a * b),
  div: (a, b) => (divides(a, b) ? a / b : undefined),
  rem: (a, b) => (divides(a, b) ? a % b : undefined),
  divu: (a, b) => (divides(a, b) ? (a >>> 0) / (b >>> 0) : undefined),
  remu: (a, b) => (divides(a, b) ? (a >>> 0) % (b >>> 0) : undefined),
  rol: (a, b) => (b > 0 && b < 32 ? rotateLeft(a, b) : undefined),
  ror: (a, b) => (b > 0 && b < 32 ? rotateLeft(a, -b) : undefined),
  sra: (a, b) => (b >= 0 && b < 32 ? a >> b : undefined),
  ...Object.fromEntries(Object.entries(COMPARISONS).map(([name, test]) => [`s${name}`, test])),
};

/** Code that leaves its result in $a0, with that result. */
type Case = [code: string, result: number];

function casesFor(a: number, b: number): Case[] {
  const cases: Case[] = [];
  const setUp = `li $a0, ${a}\nli $t1, ${b}\n`;
  for (const second of ['$t1', b]) {
    for (const [name, meaning] of Object.entries(ARITHMETIC)) {
      const result = meaning(a, b);
      if (result !== undefined)
        cases.push([`${setUp}${name} $a0, $a0, ${second}`, Number(result) | 0]);
    }
    for (const [name, meaning] of Object.entries(COMPARISONS)) {
      const code = `${setUp}move $t0, $a0\nli $a0, 1\nb${name} $t0, ${second}, NEXT\nli $a0, 0`;
      cases.push([code, Number(meaning(a, b))]);
    }
  }
  return cases;
}

function memoryCases(a: number): Case[] {
  const load = `li $a0, ${a}\n`;
  return [
    [`${load}not $a0, $a0`, ~a],
    [`${load}negu $a0, $a0`, -a | 0],
    [`li $a0, ${a >> 1}\nabs $a0, $a0`, Math.abs(a >> 1)],
    [`${load}usw $a0, cell+1\nli $a0, 5\nulw $a0, cell+1`, a],
    [`${load}ush $a0, cell+3\nulh $a0, cell+3`, (a << 16) >> 16],
    [`${load}ush $a0, cell+3\nulhu $a0, cell+3`, a & 0xffff],
    [`${load}ush $a0, cell+3`, a],
    [`li $t1, ${a}\nsd $t0, cell\nld $a3, cell\nmove $a0, $t0`, a],
    [`li $a0, ${a >> 1}\nla $a0, 40000($a0)`, (a >> 1) + 40000],
  ];
}

export function pseudoProgram(): { text: string; codes: string[]; results: string[] } {
  const cases = VALUES.flatMap((a) => [
    ...memoryCases(a),
    ...VALUES.flatMap((b) => casesFor(a, b)),
  ]);
  const body = cases.map(([code], i) => `${code.replace('NEXT', `L${i}`)}\nL${i}: jal show\n`);
  const text = `.data\ncell: .double 0.0\n.text\n.globl main\nmain:\n${body.join('')}li $v0, 10\nsyscall
    show: li $v0, 1\nsyscall\nli $a0, 10\nli $v0, 11\nsyscall\njr $ra\n`;
  return {
    text,
    codes: cases.map(([code]) => code),
    results: cases.map(([, result]) => String(result)),
  };
}
