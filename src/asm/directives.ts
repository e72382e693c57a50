/** The directives, except those that work on tokens: `.eqv`, `.macro` and `.include`. */
import { inputError } from '../diagnostics/errors.ts';
import { didYouMean } from '../diagnostics/suggest.ts';
import { formatAddress } from '../machine/instructions/table.ts';
import { INSTRUCTION_BYTES, TEXT_BASE } from '../machine/registers.ts';
import { MAX_INSTRUCTIONS, type Unit } from './assembly.ts';
import { assembleInstruction } from './instructions.ts';
import { quote, type Token } from './lexer.ts';
import { asValue, fitsBits, parseOperands, type Operand } from './operands.ts';

type Directive = (unit: Unit, operands: readonly Operand[], head: Token) => void;

const MAX_WORD = 0xffffffff;
const MAX_ALIGNMENT_POWER = 24;

function integer(operand: Operand | undefined, head: Token, what: string, most = MAX_WORD): number {
  const known = operand?.kind === 'value' && operand.labels.length === 0 && !operand.part;
  if (known && operand.constant >= 0 && operand.constant <= most) return Number(operand.constant);
  throw inputError(
    `${head.text} needs ${what}: a constant from 0 to ${most}`,
    operand?.token ?? head,
  );
}

function name(operand: Operand | undefined, head: Token): Token {
  if (operand?.token?.kind === 'word') return operand.token;
  throw inputError(`${head.text} needs a name`, operand?.token ?? head);
}

function atMost(count: number, directive: Directive): Directive {
  return (unit, operands, head) => {
    if (operands.length > count)
      throw inputError(`too many operands for ${head.text}`, operands[count].token);
    directive(unit, operands, head);
  };
}

function requireData(unit: Unit, head: Token): void {
  if (unit.segment === 'data') return;
  // Going on as if it were there keeps one mistake from being reported on every line.
  unit.segment = 'data';
  throw inputError(`${head.text} cannot go in the text segment; put '.data' before it`, head);
}

const text = atMost(1, (unit, [operand], head) => {
  unit.segment = 'text';
  unit.assembly.data.settleLabels();
  if (!operand) return;
  const { instructions } = unit.assembly;
  const index = (integer(operand, head, 'an address') - TEXT_BASE) / INSTRUCTION_BYTES;
  if (!Number.isInteger(index) || index < instructions.length || index > MAX_INSTRUCTIONS / 4) {
    const [least, most] = [instructions.length, MAX_INSTRUCTIONS / 4].map((count) =>
      formatAddress(TEXT_BASE + INSTRUCTION_BYTES * count),
    );
    throw inputError(`the address must be a multiple of 4 from ${least} to ${most}`, operand.token);
  }
  unit.bundle = 'no operation comes before it';
  if (instructions.length < index) assembleInstruction(unit, [{ ...head, text: 'nop' }], []);
  while (instructions.length < index) instructions.push(instructions[instructions.length - 1]);
});

const data = atMost(1, (unit, [operand], head) => {
  unit.segment = 'data';
  unit.autoAlign = true;
  unit.assembly.data.settleLabels();
  if (operand) unit.assembly.data.moveTo(integer(operand, head, 'an address'), head);
});

/** A list of data of one size, each of which may be followed by `: count`. */
function values(size: number, kind: 'integer' | 'real'): Directive {
  return (unit, operands, head) => {
    requireData(unit, head);
    const { assembly, scope } = unit;
    if (unit.autoAlign) assembly.data.align(size);
    unit.openList = head;
    const buffer = Buffer.alloc(8);
    const bytes = buffer.subarray(0, size);
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i];
      const position = operand.token!;
      const after = operands[i + 1];
      const repeats = after?.kind === 'repeat' ? (i++, integer(after.count, head, 'a count')) : 1;
      const value = asValue(operand);
      if (kind === 'real') {
        const whole = value?.labels.length === 0 ? Number(value.constant) : undefined;
        const real = operand.kind === 'real' ? operand.value : whole;
        if (real === undefined) throw inputError(`${head.text} takes numbers`, position);
        if (size === 4) buffer.writeFloatLE(real);
        else buffer.writeDoubleLE(real);
      } else {
        if (!value || value.part)
          throw inputError(`${head.text} takes integers and labels`, position);
        if (value.labels.length > 0) {
          assembly.dataFixups.push({
            value,
            scope,
            position,
            address: assembly.data.address,
            bytes: size,
            repeats,
          });
        } else if (!fitsBits(value.constant, 8 * size)) {
          throw inputError(`${value.constant} does not fit in ${8 * size} bits`, position);
        }
        buffer.writeBigInt64LE(BigInt.asIntN(64, value.constant));
      }
      assembly.data.write(bytes, repeats, position);
    }
  };
}

function strings(terminated: boolean): Directive {
  return (unit, operands, head) => {
    requireData(unit, head);
    unit.openList = head;
    for (const operand of operands) {
      if (operand.kind !== 'string')
        throw inputError(`${head.text} takes strings in double quotes`, operand.token);
      unit.assembly.data.write(operand.bytes, 1, head);
      if (terminated) unit.assembly.data.write(new Uint8Array(1), 1, head);
    }
  };
}

const space = atMost(1, (unit, [size], head) => {
  requireData(unit, head);
  unit.assembly.data.skip(integer(size, head, 'a size'), head);
});

const align = atMost(1, (unit, [operand], head) => {
  const power = integer(operand, head, 'a power of two', MAX_ALIGNMENT_POWER);
  if (unit.segment === 'text') return;
  if (power === 0) unit.autoAlign = false;
  unit.assembly.data.align(2 ** power);
});

const globl: Directive = ({ scope }, operands, head) => {
  name(operands[0], head);
  for (const operand of operands) scope.exported.add(name(operand, head).text);
};

/** As in the GNU assembler, the third operand is an alignment in bytes. */
function common(shared: boolean): Directive {
  return atMost(3, ({ scope }, [symbol, size, alignment], head) => {
    const token = name(symbol, head);
    if (!size && head.text.toLowerCase() === '.extern') return;
    const align = alignment
      ? integer(alignment, head, 'an alignment', 2 ** MAX_ALIGNMENT_POWER)
      : 1;
    if (align & (align - 1))
      throw inputError('an alignment must be a power of two', alignment.token);
    scope.common.push({ token, bytes: integer(size, head, 'a size'), align: align || 1, shared });
  });
}

/** `NAME = VALUE`, and the directives that mean the same. */
export function defineConstant({ scope }: Unit, token: Token, operands: readonly Operand[]): void {
  const [value] = operands;
  if (operands.length !== 1 || value.kind !== 'value' || value.part) {
    throw inputError(`${quote(token.text)} needs one integer as its value`, value?.token ?? token);
  }
  const unknown = value.labels.find((label) => !scope.definitions.has(label.token.text))?.token;
  if (unknown) throw inputError(`${quote(unknown.text)} must be defined before this line`, unknown);
  const sum = value.labels.reduce(
    (total, label) => total + BigInt(label.sign * scope.definitions.get(label.token.text)!.value),
    value.constant,
  );
  scope.define(token, Number(sum), false);
  scope.constants.set(token.text, sum);
}

const equ: Directive = (unit, [symbol, ...rest], head) =>
  defineConstant(unit, name(symbol, head), rest);

const file: Directive = ({ assembly, sourceFiles }, [number, path], head) => {
  if (number?.kind === 'string') return;
  if (path?.kind !== 'string')
    throw inputError('.file needs a number and a name in double quotes', head);
  const name = Buffer.from(path.bytes).toString();
  const source = assembly.sources.find((candidate) => candidate.name === name);
  sourceFiles.set(integer(number, head, "the file's number"), source ?? { name, text: '' });
};

const loc: Directive = (unit, operands, head) => {
  const number = integer(operands[0], head, "a file's number");
  const line = integer(operands[1], head, 'a line');
  const column = operands[2] ? integer(operands[2], head, 'a column') || 1 : 1;
  const file = unit.sourceFiles.get(number);
  if (!file) throw inputError(`no '.file ${number}' comes before this line`, head);
  unit.source = line > 0 ? { file, line, column } : undefined;
};

const region = atMost(2, (unit, [id, pages], head) => {
  unit.region = {
    id: integer(id, head, "the region's number"),
    maxPages: integer(pages, head, 'a page bound'),
  };
});

const scope = atMost(1, (unit, [operand], head) => {
  if (operand?.token?.text !== 'program')
    throw inputError("the only scope to declare is 'program'", operand?.token ?? head);
  unit.wholeProgram = true;
});

const kernelSegment: Directive = (_, __, head) => {
  throw inputError(`${head.text} is not supported: the machine runs user programs only`, head);
};

const DIRECTIVES = new Map(
  Object.entries<Directive>({
    '.text': text,
    '.data .rdata .sdata .rodata .bss': data,
    '.section': (unit, [section], head) =>
      (name(section, head).text.startsWith('.text') ? text : data)(unit, [], head),
    '.ktext .kdata': kernelSegment,
    '.byte': values(1, 'integer'),
    '.half .short': values(2, 'integer'),
    '.word .long': values(4, 'integer'),
    '.dword .quad': values(8, 'integer'),
    '.float': values(4, 'real'),
    '.double': values(8, 'real'),
    '.ascii': strings(false),
    '.asciiz .asciz .string': strings(true),
    '.space .skip .zero': space,
    '.align': align,
    '.globl .global': globl,
    '.comm .extern': common(true),
    '.lcomm': common(false),
    '.equ': equ,
    // With one operand it sets an option, such as `noat` or `noreorder`, and none matters here.
    '.set': (unit, operands, head) => (operands.length > 1 ? equ(unit, operands, head) : undefined),
    '.file': file,
    '.loc': loc,
    '.region': region,
    '.scope': scope,
  }).flatMap(([names, directive]) => names.split(' ').map((key) => [key, directive] as const)),
);

/** Notes for debuggers and linkers, which SPIM also passes over. */
const IGNORED = new Set(
  '.ent .end .aent .frame .mask .fmask .type .size .option .ident .verstamp .livereg'.split(' '),
);

/** Those that `macros.ts` and `read-file.ts` take before a statement gets here. */
const ON_TOKENS = ['.eqv', '.macro', '.end_macro', '.include'];

export function isDirective(word: string): boolean {
  const key = word.toLowerCase();
  return DIRECTIVES.has(key) || ON_TOKENS.includes(key);
}

export function assembleDirective(unit: Unit, tokens: readonly Token[]): void {
  const [head] = tokens;
  const key = head.text.toLowerCase();
  if (IGNORED.has(key)) return;
  const directive = DIRECTIVES.get(key);
  if (!directive) {
    const hint = didYouMean(key, [...DIRECTIVES.keys(), ...ON_TOKENS]);
    throw inputError(`unknown directive ${quote(head.text)}${hint}`, head);
  }
  directive(unit, parseOperands(tokens, 1, unit.scope.constants), head);
}
