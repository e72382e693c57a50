/** One function as it is being compiled: its bytes, its variables, and the type of any expression in it. */
import { OPCODES, signed, unsigned, VALUE, type Signature } from './binary.ts';
import type { Expression } from './syntax.ts';

/** `unsigned` is what `>>>` gives. A `single` is a value that is known to fit a float. */
export type Type = 'signed' | 'unsigned' | 'single' | 'double' | 'quad';

export const MACHINE_TYPE = {
  signed: 'i32',
  unsigned: 'i32',
  single: 'f32',
  double: 'f64',
  quad: 'v128',
} as const;

export const isWord = (type: Type): boolean => type === 'signed' || type === 'unsigned';

/** An array in the module's memory. Its bare name stands for its first element. */
export interface Table {
  readonly address: number;
  readonly type: Type;
  /** From one element to the next. Narrow ones widen to a word as their type says. */
  readonly bytes: number;
  /** For doubles that are kept as two words: how far the high one lies above the low one. */
  readonly gap?: number;
}

export type Tables = ReadonlyMap<string, Table>;

interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly local: number;
}

export const COMPARISONS: Readonly<Record<string, string | undefined>> = {
  '===': 'eq',
  '!==': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
};

const FLOAT_FUNCTIONS = /^Math\.(?:sqrt|trunc|floor|ceil|round)$/;

export class Body {
  readonly bytes: number[] = [];
  /** The machine type of each local, the parameters first. */
  readonly locals: number[] = [];
  private readonly variables = new Map<string, Variable>();
  /** What each declaration in scope hides, and the locals in use, both oldest first. */
  private readonly hidden: [string, Variable | undefined][] = [];
  private readonly taken: number[] = [];
  private readonly spare = new Map(Object.values(VALUE).map((type) => [type, [] as number[]]));

  /** `imports` gains each function that is called. */
  constructor(
    private readonly tables: Tables,
    private readonly imports: Signature[],
  ) {}

  emit(name: string, ...immediates: number[]): void {
    const { bytes } = this;
    const opcode = OPCODES.get(name);
    if (!opcode) throw new Error(`generated code needs ${name}, which has no opcode`);
    for (let i = 0; i < opcode.length; i++) bytes.push(opcode[i]);
    for (let i = 0; i < immediates.length; i++) unsigned(immediates[i], bytes);
  }

  word(value: number): void {
    this.emit('i32.const');
    signed(value, this.bytes);
  }

  call(name: string, arity: number): void {
    const index = this.imports.findIndex((known) => known.name === name);
    this.emit('call', index >= 0 ? index : this.imports.push({ name, arity }) - 1);
  }

  /** A local that lasts to the end of the scope. */
  local(type: keyof typeof VALUE): number {
    const local = this.spare.get(VALUE[type])!.pop() ?? this.locals.push(VALUE[type]) - 1;
    this.taken.push(local);
    return local;
  }

  /** Moves the value on the stack to a new local. */
  keep(type: keyof typeof VALUE): number {
    const local = this.local(type);
    this.emit('local.set', local);
    return local;
  }

  declare(name: string, type: Type, local: number): void {
    this.hidden.push([name, this.variables.get(name)]);
    this.variables.set(name, { name, type, local });
  }

  scope(compile: () => void): void {
    const [declarations, locals] = [this.hidden.length, this.taken.length];
    compile();
    while (this.hidden.length > declarations) {
      const [name, outer] = this.hidden.pop()!;
      if (outer) this.variables.set(name, outer);
      else this.variables.delete(name);
    }
    while (this.taken.length > locals) {
      const local = this.taken.pop()!;
      this.spare.get(this.locals[local])!.push(local);
    }
  }

  variable(node: Expression): Variable | undefined {
    return node.kind === 'name' ? this.variables.get(node.name) : undefined;
  }

  table(node: Expression): Table {
    const name = node.kind === 'number' ? '' : node.name;
    const table = this.tables.get(name);
    if (!table) throw new Error(`generated code uses '${name}', which is not declared`);
    return table;
  }

  /** Sums of words, and their multiples by a constant, wrap. All else has JavaScript's value. */
  typeOf(node: Expression): Type {
    if (node.kind === 'number') return node.whole ? 'signed' : 'double';
    if (node.kind === 'name' || node.kind === 'element') {
      const variable = this.variable(node);
      if (variable) return variable.type;
      const { type, bytes } = this.table(node);
      return bytes < 4 ? 'signed' : type;
    }
    const { name, inputs } = node;
    switch (name) {
      case '>>>':
        return 'unsigned';
      case '/':
        return 'double';
      case '%':
      case 'Math.max':
      case 'Math.min':
        return this.commonType(inputs[0], inputs[1]);
      case '?':
        return this.commonType(inputs[1], inputs[2]);
      case 'Math.fround':
        return 'single';
      case 'quad':
      case 'splat':
      case 'spread':
        return 'quad';
      case '+':
      case '-':
      case '*':
      case 'Math.abs': {
        if (name === '+' && this.typeOf(inputs[1]) === 'quad') return 'quad';
        const exact = name === '*' && !inputs.some(({ kind }) => kind === 'number');
        return !exact && inputs.every((input) => isWord(this.typeOf(input))) ? 'signed' : 'double';
      }
      default:
        return node.kind === 'call' && FLOAT_FUNCTIONS.test(name) ? 'double' : 'signed';
    }
  }

  /** The narrowest type that holds both. */
  commonType(a: Expression, b: Expression): Type {
    const [first, second] = [this.typeOf(a), this.typeOf(b)];
    if (first === second) return first;
    const natural = [a, b].some((node) => node.kind === 'number' && node.value >= 0);
    return natural && isWord(first) && isWord(second) ? 'unsigned' : 'double';
  }

  /**
   * The type in which to work out `node` for a place that wants `wanted`. One operation on floats,
   * or a division of words, gives the same in their own type as it does by way of a double.
   */
  workingType(node: Expression, wanted: Type): Type {
    const type = this.typeOf(node);
    if (type !== 'double' || (node.kind !== 'operator' && node.kind !== 'call')) return type;
    const { name, inputs } = node;
    if (name === '/' && isWord(wanted)) {
      const common = this.commonType(inputs[0], inputs[1]);
      return isWord(common) ? common : type;
    }
    const rounds = name === 'Math.sqrt' || (inputs.length === 2 && '+-*/'.includes(name));
    const narrow = wanted === 'single' && inputs.every((input) => this.typeOf(input) === 'single');
    return rounds && narrow ? 'single' : type;
  }
}

/** The suffix of an instruction that depends on the sign. */
export const signOf = (type: Type): string => (type === 'unsigned' ? '_u' : '_s');

/** The name of a comparison, after its prefix. */
export function comparison(name: string, type: Type): string {
  const ordered = isWord(type) && name !== '===' && name !== '!==';
  return COMPARISONS[name] + (ordered ? signOf(type) : '');
}
