/** Compiles expressions and assignments, one value at a time. */
import { signed, VALUE } from './binary.ts';
import {
  comparison,
  COMPARISONS,
  isWord,
  MACHINE_TYPE,
  signOf,
  type Body,
  type Type,
} from './body.ts';
import { applyToQuads, constantQuad } from './quads.ts';
import { number, operator, type Application, type Expression } from './syntax.ts';

/** What takes its inputs in the type of its result, and is one instruction. */
export const PLAIN: Readonly<Record<string, string | undefined>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr_s',
  '>>>': 'shr_u',
  'Math.imul': 'mul',
  'Math.clz32': 'clz',
  trailingZeros: 'ctz',
  'Math.abs': 'abs',
  'Math.sqrt': 'sqrt',
  'Math.trunc': 'trunc',
  'Math.floor': 'floor',
  'Math.ceil': 'ceil',
};

/** The input of what only changes a value's type: `x | 0`, `x >>> 0` or `Math.fround(x)`. */
export function castInput({ name, inputs }: Application): Expression | undefined {
  const [input, by] = inputs;
  const isZero = by?.kind === 'number' && by.value === 0;
  return name === 'Math.fround' || (isZero && (name === '|' || name === '>>>')) ? input : undefined;
}

/** Whether working it out needlessly is cheap and harmless. */
export function isSimple(body: Body, node: Expression): boolean {
  return node.kind === 'number' || body.variable(node) !== undefined;
}

/** Pushes an element's address, but for a constant part, which it gives. No term of an index may be negative. */
export function address(body: Body, node: Expression): number {
  const { address, bytes } = body.table(node);
  let [index, offset] = [node.kind === 'element' ? node.index : number(0), 0];
  if (index.kind === 'operator' && index.name === '+' && index.inputs[1].kind === 'number')
    [index, offset] = [index.inputs[0], index.inputs[1].value];
  if (index.kind === 'number') [index, offset] = [number(0), offset + index.value];
  value(body, index, 'signed');
  if (bytes > 1 && index.kind !== 'number') {
    body.word(Math.log2(bytes));
    body.emit('i32.shl');
  }
  return address + offset * bytes;
}

function load(body: Body, node: Expression): void {
  const { type, bytes, gap } = body.table(node);
  const offset = address(body, node);
  if (gap === undefined) {
    const width = bytes < 4 ? `${8 * bytes}${signOf(type)}` : '';
    return body.emit(`${MACHINE_TYPE[type]}.load${width}`, 0, offset);
  }
  const place = body.keep('i32');
  body.emit('local.get', place);
  body.emit('local.get', place);
  body.emit('v128.load32_zero', 0, offset);
  body.emit('v128.load32_lane', 0, offset + gap, 1);
  body.emit('f64x2.extract_lane', 0);
}

export function assign(body: Body, target: Expression, node: Expression): void {
  const variable = body.variable(target);
  if (variable) {
    value(body, node, variable.type);
    return body.emit('local.set', variable.local);
  }
  const { type, bytes, gap } = body.table(target);
  const offset = address(body, target);
  value(body, node, type);
  if (gap === undefined)
    return body.emit(`${MACHINE_TYPE[type]}.store${bytes < 4 ? 8 * bytes : ''}`, 0, offset);
  body.emit('f64x2.splat');
  const [words, place] = [body.keep('v128'), body.keep('i32')];
  for (const half of [0, 1]) {
    body.emit('local.get', place);
    body.emit('local.get', words);
    body.emit('v128.store32_lane', 0, offset + half * gap, half);
  }
}

/** Pushes a value as `wanted`. A double becomes a word as it does in a typed array. */
export function value(body: Body, node: Expression, wanted: Type): void {
  if (node.kind === 'number') {
    if (isWord(wanted)) return body.word(node.value | 0);
    body.emit(`${MACHINE_TYPE[wanted]}.const`);
    const { buffer } = (wanted === 'single' ? Float32Array : Float64Array).from([node.value]);
    return void body.bytes.push(...new Uint8Array(buffer));
  }
  const type = body.workingType(node, wanted);
  const variable = body.variable(node);
  if (variable) body.emit('local.get', variable.local);
  else if (node.kind === 'name' || node.kind === 'element') load(body, node);
  else apply(body, node, type);
  convert(body, type, wanted);
}

function convert(body: Body, from: Type, to: Type): void {
  if (MACHINE_TYPE[from] === MACHINE_TYPE[to]) return;
  if (isWord(from)) return body.emit(`${MACHINE_TYPE[to]}.convert_i32${signOf(from)}`);
  if (to === 'single') return body.emit('f32.demote_f64');
  if (from === 'single') body.emit('f64.promote_f32');
  if (to === 'double') return;
  body.emit('i64.trunc_sat_f64_s');
  body.emit('i32.wrap_i64');
}

/** Works out an input once, and gives a name for it. */
export function named(body: Body, node: Expression, type: Type): Expression {
  value(body, node, type);
  const local = body.keep(MACHINE_TYPE[type]);
  body.declare(`#${local}`, type, local);
  return { kind: 'name', name: `#${local}` };
}

function apply(body: Body, node: Application, type: Type): void {
  const { name, inputs } = node;
  const [a, b] = inputs;
  const cast = castInput(node);
  if (cast) return value(body, cast, type);
  if (COMPARISONS[name]) {
    const common = body.commonType(a, b);
    for (const input of inputs) value(body, input, common);
    return body.emit(`${MACHINE_TYPE[common]}.${comparison(name, common)}`);
  }
  if (name === '?') return choose(body, node, type);
  if (type === 'quad' || name === 'lane')
    return applyToQuads(body, node, (input, wanted) => value(body, input, wanted));
  if (name === 'zeroBits') return zeroBits(body, a);
  const rewritten = rewrite(body, node, type);
  if (rewritten) return value(body, rewritten, type);
  if (name === 'multiplyHigh') return multiplyHigh(body, inputs);

  for (const input of inputs) value(body, input, type);
  if (name === '-' && !b) body.emit('f64.neg');
  else if (isWord(type) && (name === '/' || name === '%'))
    body.emit(`i32.${name === '/' ? 'div' : 'rem'}${signOf(type)}`);
  else if (name === 'quotient') body.emit('i32.div_s');
  else if (PLAIN[name]) body.emit(`${MACHINE_TYPE[type]}.${PLAIN[name]}`);
  else if (name === 'callTable') body.emit('call_indirect', inputs.length - 1, 0);
  else body.call(name, inputs.length);
}

/** What has no instruction of its own, in terms of what has. */
function rewrite(body: Body, { name, inputs }: Application, type: Type): Expression | undefined {
  const [a, b] = inputs;
  const [zero, one] = [number(0), number(1)];
  switch (name) {
    case '!':
      return operator('===', a, zero);
    case '~':
      return operator('^', a, number(-1));
    case '&&':
      return operator('?', a, b, zero);
    case '||':
      return operator('?', a, one, b);
    case '-':
      return !b && isWord(type) ? operator('-', zero, a) : undefined;
    case 'Math.abs':
      if (!isWord(type)) return undefined;
      return { kind: 'call', name: 'Math.max', inputs: [a, operator('-', a)] };
    case 'Math.max':
    case 'Math.min': {
      const [x, y] = inputs.map((input) => named(body, input, type));
      return operator('?', operator(name === 'Math.max' ? '>' : '<', x, y), x, y);
    }
    case 'Math.round': {
      const x = named(body, a, type);
      const above = named(body, { kind: 'call', name: 'Math.ceil', inputs: [x] }, type);
      return operator('-', above, operator('>', operator('-', above, number(0.5)), x));
    }
    case '/': {
      if (type !== 'signed') return undefined;
      // The least word divided by -1 would trap.
      const [x, y] = inputs.map((input) => named(body, input, type));
      return operator(
        '?',
        operator('===', y, number(-1)),
        operator('-', x),
        operator('quotient', x, y),
      );
    }
    default:
      return undefined;
  }
}

function choose(body: Body, { inputs: [test, yes, no] }: Application, type: Type): void {
  if (isSimple(body, yes) && isSimple(body, no)) {
    value(body, yes, type);
    value(body, no, type);
    value(body, test, 'signed');
    return body.emit('select');
  }
  value(body, test, 'signed');
  body.emit('if', VALUE[MACHINE_TYPE[type]]);
  value(body, yes, type);
  body.emit('else');
  value(body, no, type);
  body.emit('end');
}

/** A bit for each of the 16 bytes from an element on that is 0. */
function zeroBits(body: Body, element: Expression): void {
  body.emit('v128.load', 0, address(body, element));
  constantQuad(body, new Uint8Array(16));
  body.emit('i8x16.eq');
  body.emit('i8x16.bitmask');
}

function multiplyHigh(body: Body, inputs: readonly Expression[]): void {
  for (const input of inputs) {
    value(body, input, 'signed');
    body.emit(`i64.extend_i32${signOf(body.typeOf(input))}`);
  }
  body.emit('i64.mul');
  body.emit('i64.const');
  signed(32, body.bytes);
  body.emit('i64.shr_u');
  body.emit('i32.wrap_i64');
}
