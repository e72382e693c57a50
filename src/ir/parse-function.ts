/**
 * One function of IR text. Text written by hand may leave out numbers (`%sum`, `loop:`), which are
 * then chosen, and origins, which then repeat the one before.
 */

import { inputError } from '../diagnostics/errors.ts';
import type { SourceFile, SourcePosition } from '../diagnostics/source.ts';
import type {
  Access,
  Block,
  Disjoint,
  Instruction,
  IrFunction,
  Origin,
  Parameter,
  Slot,
  Value,
} from './ir.ts';
import type { LineReader } from './line-reader.ts';
import { isOperation } from './operations.ts';
import { instructionRecord, leafRecord, type InstructionFields } from './records.ts';
import type { Region } from './region.ts';
import { ALL_LANES, constant, maskConstant, symbol } from './values.ts';

const SCALAR_TYPES = ['i32', 'i64', 'f32', 'f64'] as const;
const TYPES = [...SCALAR_TYPES, 'vi32', 'vf32', 'vf64', 'mask'] as const;
const MEMORY_TYPES = [...SCALAR_TYPES, 'i8', 'u8', 'i16', 'u16'] as const;

type Extra =
  'access' | 'operation' | 'service' | 'scope' | 'loop' | 'region' | 'targets' | 'nothing';

/** What each instruction that is not an operation carries besides its operands. */
const EXTRAS: Readonly<Record<string, Extra>> = {
  phi: 'nothing',
  load: 'access',
  store: 'access',
  call: 'nothing',
  hostcall: 'service',
  copy: 'nothing',
  scope: 'scope',
  vector: 'operation',
  vupdate: 'operation',
  vreduce: 'operation',
  viota: 'nothing',
  vslide: 'nothing',
  vextract: 'nothing',
  'load.if': 'access',
  'store.if': 'access',
  vload: 'access',
  vstore: 'access',
  strip: 'loop',
  guard: 'loop',
  within: 'nothing',
  'region.begin': 'region',
  'region.end': 'nothing',
  'region.cut': 'nothing',
  'counter.reset': 'nothing',
  'counter.read': 'nothing',
  'counter.commit': 'nothing',
  'counter.set': 'nothing',
  'counter.next': 'nothing',
  prefetch: 'nothing',
  jump: 'targets',
  branch: 'targets',
  switch: 'targets',
  return: 'targets',
  unreachable: 'targets',
};

const LABEL_LINE = /(\w+|"(?:[^"\\]|\\.)*")(\.\d+)?:\s*(;.*)?$/y;
const OPERAND = /[%@\d-]|(all|NaN|Infinity)\b/y;
const NUMBER = /-?(\d+(\.\d+)?(e[-+]?\d+)?|NaN|Infinity)/y;

interface Name {
  /** As written, with the `%` of a value. */
  readonly key: string;
  readonly name?: string;
  readonly id?: number;
  readonly position: SourcePosition;
}

export function parseFunction(
  header: LineReader,
  body: readonly LineReader[],
  files: Map<string, SourceFile>,
): IrFunction {
  return new FunctionParser(files).parse(header, body);
}

class FunctionParser {
  private readonly definitions = new Map<string, Value | Block>();
  /** Fills in references once every name is known. */
  private readonly links: (() => void)[] = [];
  private readonly unnumbered: { id: number }[] = [];
  private readonly numbers = new Set<number>();
  private nextId = 0;

  constructor(private readonly files: Map<string, SourceFile>) {}

  parse(header: LineReader, body: readonly LineReader[]): IrFunction {
    const fn = this.header(header);
    let { origin } = fn;
    for (const line of body) {
      const block = fn.blocks.at(-1);
      if (line.peek(LABEL_LINE)) {
        const label = this.label(line);
        line.expect(':');
        fn.blocks.push(this.define(label, { id: 0, name: label.name!, instructions: [] }));
      } else if (line.accept('slot')) {
        fn.slots.push(this.slot(line));
      } else if (block) {
        block.instructions.push(this.instruction(line, fn, block, origin));
        origin = block.instructions.at(-1)!.origin;
      } else {
        throw line.error('expected a label');
      }
      line.expectEnd();
    }
    for (const link of this.links) link();
    fn.nextId = this.nextId;
    for (const each of this.unnumbered) each.id = fn.nextId++;
    return fn;
  }

  private header(line: LineReader): IrFunction {
    const { position } = line;
    const name = line.symbolName();
    line.expect('(');
    const parameters = line.peek(/\)/y) ? [] : line.list(() => this.parameter(line));
    line.expect(')');
    line.expect('->');
    const returnType = line.oneOf([...SCALAR_TYPES, 'void'], 'a result type');
    const exported = line.accept('exported');
    const library = line.accept('library');
    const inline = line.accept('inline')
      ? line.oneOf(['always', 'never'], "'always' or 'never'")
      : 'auto';
    const origin = this.origin(line, position.file, name) ?? { ...position, function: name };
    line.expectEnd();
    return {
      name,
      origin,
      parameters,
      returnType,
      slots: [],
      blocks: [],
      exported,
      library,
      inline,
      nextId: 0,
    };
  }

  private parameter(line: LineReader): Parameter {
    const type = line.oneOf(SCALAR_TYPES, 'a type');
    const name = this.valueName(line);
    const flags = { pointer: line.accept('pointer'), restrict: line.accept('restrict') };
    const fields = { op: 'parameter', type, id: 0, name: name.name ?? '', ...flags } as const;
    return this.define(name, leafRecord(fields));
  }

  private slot(line: LineReader): Slot {
    const name = this.valueName(line);
    const layout = { size: line.field('size'), align: line.field('align') };
    const fields = { op: 'slot', type: 'i32', id: 0, name: name.name ?? '', ...layout } as const;
    return this.define(name, leafRecord(fields));
  }

  private instruction(
    line: LineReader,
    fn: IrFunction,
    block: Block,
    previous: Origin,
  ): Instruction {
    const result = line.peek(/%/y) ? this.valueName(line) : undefined;
    if (result) line.expect('=');
    const { position } = line;
    const op = line.require(/[a-z][\w.]*/y, 'an instruction');
    if (!isOperation(op) && !Object.hasOwn(EXTRAS, op))
      throw inputError(`unknown instruction '${op}'`, position);
    const extra = EXTRAS[op];

    const fields: Record<string, unknown> = { op, name: result?.name };
    if (extra === 'operation') fields.operation = operation(line);
    if (op === 'vreduce') fields.ordered = line.accept('ordered');
    if (extra === 'service') fields.service = line.name();
    if (extra === 'scope' || extra === 'loop') fields[extra] = this.reserve(line.field('#'));
    fields.type = result ? line.oneOf(TYPES, 'a type') : 'void';
    Object.assign(fields, op === 'phi' ? this.phiInputs(line) : this.operands(line));
    if (extra === 'access') fields.access = this.access(line);
    if (extra === 'targets') Object.assign(fields, this.targets(line, op === 'switch'));
    const origin = this.origin(line, fn.origin.file, fn.name) ?? previous;
    if (extra === 'region') fields.region = line.json(/\{.*\}/y) as Region;
    return this.define(result, instructionRecord(fields as InstructionFields, 0, block, origin));
  }

  private operands(line: LineReader): { args: Value[] } {
    const args: Value[] = [];
    if (line.peek(OPERAND) && !line.peek(/->/y)) line.list(() => this.operand(line, args));
    return { args };
  }

  private phiInputs(line: LineReader): { args: Value[]; from: Block[] } {
    const inputs = { args: [], from: [] };
    if (line.atEnd || line.peek(/at /y)) return inputs;
    line.list(() => {
      this.refer(this.label(line), inputs.from);
      line.expect(':');
      this.operand(line, inputs.args);
    });
    return inputs;
  }

  private operand(line: LineReader, args: Value[]): void {
    if (line.peek(/%/y)) this.refer(this.valueName(line), args);
    else if (line.peek(/@/y)) args.push(symbol(line.symbolName()));
    else args.push(line.accept('all') ? ALL_LANES : literal(line));
  }

  private targets(line: LineReader, hasCases: boolean): { targets: Block[]; cases?: number[] } {
    const targets: Block[] = [];
    const cases: number[] = [];
    if (line.accept('->')) {
      line.list(() => {
        if (hasCases && targets.length > 0) {
          cases.push(line.integer());
          line.expect(':');
        }
        this.refer(this.label(line), targets);
      });
    }
    return hasCases ? { targets, cases } : { targets };
  }

  private access(line: LineReader): Access {
    line.expect('[');
    const type = line.oneOf(MEMORY_TYPES, 'a memory type');
    const name = line.optionalString() ?? '';
    const volatile = line.accept('volatile');
    const commits = line.accept('commits');
    const overwritten = line.accept('overwritten');
    const disjoint: Disjoint[] = [];
    while (line.accept('disjoint'))
      disjoint.push({ scope: this.reserve(line.integer()), group: afterColon(line) });
    const precedes: { id: number; distance: number }[] = [];
    const order = line.accept('order') && { id: line.integer(), precedes };
    while (order && line.accept('precedes'))
      precedes.push({ id: line.integer(), distance: afterColon(line) });
    line.expect(']');
    return {
      type,
      volatile,
      name,
      disjoint,
      ...(commits && { commits }),
      ...(overwritten && { overwritten }),
      ...(order && { order }),
    };
  }

  private origin(line: LineReader, file: SourceFile, usualFunction: string): Origin | undefined {
    if (!line.accept('at')) return undefined;
    const name = line.optionalString();
    if (name !== undefined && !this.files.has(name)) this.files.set(name, { name, text: '' });
    return {
      file: name === undefined ? file : this.files.get(name)!,
      line: name === undefined ? line.integer() : afterColon(line),
      column: afterColon(line),
      function: line.accept('in') ? line.symbolName() : usualFunction,
    };
  }

  private label(line: LineReader): Name {
    const { position } = line;
    const name = line.name();
    const suffix = line.match(/\.\d{1,9}/y) ?? '';
    return { key: name + suffix, name, id: suffix ? Number(suffix.slice(1)) : undefined, position };
  }

  private valueName(line: LineReader): Name {
    const { position } = line;
    line.expect('%');
    const digits = line.match(/\d{1,9}/y);
    const name = digits ? { key: digits, id: Number(digits) } : this.label(line);
    return { ...name, key: `%${name.key}`, position };
  }

  private reserve(number: number): number {
    this.nextId = Math.max(this.nextId, number + 1);
    return number;
  }

  private define<T extends (Value | Block) & { id: number }>(name: Name | undefined, entity: T): T {
    if (name && (this.definitions.has(name.key) || this.numbers.has(name.id ?? -1))) {
      throw inputError(`${name.key} is defined twice`, name.position);
    }
    if (name) this.definitions.set(name.key, entity);
    if (name?.id === undefined) this.unnumbered.push(entity);
    else this.numbers.add((entity.id = this.reserve(name.id)));
    return entity;
  }

  private refer(name: Name, list: (Value | Block)[]): void {
    const index = list.length++;
    this.links.push(() => {
      const entity = this.definitions.get(name.key);
      if (!entity) throw inputError(`${name.key} is not defined`, name.position);
      list[index] = entity;
    });
  }
}

function afterColon(line: LineReader): number {
  line.expect(':');
  return line.integer();
}

function operation(line: LineReader): string {
  const { position } = line;
  const name = line.name();
  if (name !== 'splat' && !isOperation(name))
    throw inputError(`unknown operation '${name}'`, position);
  return name;
}

function literal(line: LineReader): Value {
  const { position } = line;
  const text = line.require(NUMBER, 'an operand');
  const type = line.accept(':') ? line.oneOf([...SCALAR_TYPES, 'mask'], 'a type') : 'i32';
  if (type === 'f32' || type === 'f64') return constant(type, Number(text));
  if (!/^-?\d+$/.test(text)) throw inputError(`${text} is not an integer`, position);
  return type === 'mask' ? maskConstant(Number(text)) : constant(type, BigInt(text));
}
