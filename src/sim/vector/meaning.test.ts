import { describe, expect, it } from 'vitest';
import { formatInstruction, INSTRUCTIONS } from '../../machine/instructions/table.ts';
import { load, range, run } from '../test-machine.ts';

const WORDS = [0, 1, -1, 7, -7, 33, 200, 0x8081, 0x7fffffff, -0x80000000, 0x12345678, -65536];
const FLOATS = [0, -0, 1, -1.5, 0.1, 2.5, 3e9, -3e9, 1e30, Infinity, NaN, 5e9];
const LENGTH = 61;
const OLD = 99;
const selected = (i) => i % 5 !== 3;

const wrap = (value) => Number(BigInt.asIntN(32, value));
const unsigned = (value) => BigInt.asUintN(32, value);
const round = { w: (x) => x | 0, wu: (x) => x >>> 0, s: Math.fround, d: (x) => x };
const pool = (format) => (format[0] === 'w' ? WORDS : FLOATS).map(round[format]);
const inputs = (format) => ({
  a: range(64, (i) => pool(format)[i % 12]),
  b: range(64, (i) => pool(format)[1 + ((i * 5 + (i >> 2)) % 11)]),
  s: pool(format)[4],
});
const scalarName = (format, number) => (format === 'w' ? `$${8 + number}` : `$f${number}`);

/** Runs with a in v1, b in v2, s in scalar register 2, and the mask in vm1. */
function execute(text, format, resultFormat = format, { a, b, s } = inputs(format)) {
  const { simulator } = load(text);
  const { vector, general, singles, doubles } = simulator.registers;
  const write = (f, register, values) => {
    if (f !== 'd') return vector[f][register].set(values);
    vector.doubles[0].set(values);
    vector.pack(register, 0, 64);
  };
  const read = (f, register) => {
    vector.unpack(register, 0, 64);
    return [...(f === 'd' ? vector.doubles[0] : vector[f][register].subarray(0, 64))];
  };
  write(format, 1, a);
  write(format, 2, b);
  write(resultFormat, 3, Array(64).fill(OLD));
  vector.masks[1].set(range(64, (i) => Number(selected(i))));
  vector.maskWritten(1);
  vector.length = LENGTH;
  general[10] = s;
  if (format === 's') singles[2] = s;
  else doubles[1] = s;
  const { stop } = simulator.run();
  return {
    stop,
    v3: read(resultFormat, 3),
    vm2: [...vector.masks[2]],
    scalar: { w: general[12], s: singles[4], d: doubles[2] }[format],
  };
}

function expectElements(text, format, resultFormat, element) {
  const expected = (active) =>
    range(64, (i) => (i < LENGTH && active(i) ? round[resultFormat](element(i)) : OLD));
  expect(execute(text, format, resultFormat).v3, text).toEqual(expected(() => true));
  expect(execute(`${text}, vm1`, format, resultFormat).v3, text).toEqual(expected(selected));
}

const exactly = (operation) => (a, b) => wrap(operation(BigInt(a), BigInt(b)));
const WORD_OPERATIONS = Object.entries({
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  divu: (a, b) => unsigned(a) / unsigned(b),
  remu: (a, b) => unsigned(a) % unsigned(b),
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  minu: (a, b) => (unsigned(a) < unsigned(b) ? a : b),
  maxu: (a, b) => (unsigned(a) > unsigned(b) ? a : b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  sll: (a, b) => a << (b & 31n),
  srl: (a, b) => unsigned(a) >> (b & 31n),
  sra: (a, b) => a >> (b & 31n),
}).map(([name, operation]) => [name, exactly(operation)]);
const FLOAT_OPERATIONS = Object.entries({
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (b > a ? b : a),
});

describe.each(['w', 's', 'd'])('format .%s', (f) => {
  const { a, b, s } = inputs(f);
  const [S, result] = [scalarName(f, 2), scalarName(f, 4)];
  const operations = f === 'w' ? WORD_OPERATIONS : FLOAT_OPERATIONS;

  it('does arithmetic', () => {
    for (const [name, apply] of operations) {
      expectElements(`${name}vv.${f} v3, v1, v2`, f, f, (i) => apply(a[i], b[i]));
      expectElements(`${name}vs.${f} v3, v1, ${S}`, f, f, (i) => apply(a[i], s));
      if (INSTRUCTIONS.has(`${name}sv.${f}`))
        expectElements(`${name}sv.${f} v3, ${S}, v2`, f, f, (i) => apply(s, b[i]));
    }
    expectElements(`negv.${f} v3, v1`, f, f, (i) => -a[i]);
    expectElements(`absv.${f} v3, v1`, f, f, (i) => Math.abs(a[i]));
    if (f !== 'w') expectElements(`sqrtv.${f} v3, v1`, f, f, (i) => Math.sqrt(a[i]));
  });

  it('compares', () => {
    const tests = {
      eq: (x, y) => x == y,
      ne: (x, y) => x != y,
      lt: (x, y) => x < y,
      le: (x, y) => x <= y,
      gt: (x, y) => x > y,
      ge: (x, y) => x >= y,
    };
    const bits = (test) => range(64, (i) => Number(i < LENGTH && test(i)));
    for (const [name, test] of Object.entries(tests)) {
      expect(execute(`s${name}vv.${f} vm2, v1, v2`, f).vm2).toEqual(bits((i) => test(a[i], b[i])));
      expect(execute(`s${name}vs.${f} vm2, v1, ${S}`, f).vm2).toEqual(bits((i) => test(a[i], s)));
      if (INSTRUCTIONS.has(`s${name}uvv.${f}`))
        expect(execute(`s${name}uvv.w vm2, v1, v2`, f).vm2).toEqual(
          bits((i) => test(a[i] >>> 0, b[i] >>> 0)),
        );
    }
  });

  it('moves elements', () => {
    const merged = (x, y) =>
      range(64, (i) => (i >= LENGTH ? OLD : selected(i) ? (x[i] ?? x) : (y[i] ?? y)));
    expect(execute(`mergevv.${f} v3, vm1, v1, v2`, f).v3).toEqual(merged(a, b));
    expect(execute(`mergevs.${f} v3, vm1, v1, ${S}`, f).v3).toEqual(merged(a, s));
    expect(execute(`mergesv.${f} v3, vm1, ${S}, v2`, f).v3).toEqual(merged(s, b));
    expectElements(`splat.${f} v3, ${S}`, f, f, () => s);
    expectElements(`slide.${f} v3, ${S}, v1`, f, f, (i) => a[i - 1] ?? s);
    expect(execute(`slide.${f} v1, ${S}, v1 \n movv v3, v1`, f).v3).toEqual([
      s,
      ...a.slice(0, LENGTH - 1),
      ...a.slice(LENGTH),
    ]);
    expect(execute(`li $s0, 63 \n extract.${f} ${result}, v1, $s0`, f).scalar).toBe(a[63]);
    expect(execute(`li $s0, 64 \n extract.${f} ${result}, v1, $s0`, f).stop.kind).toBe('trap');
  });

  it('reduces', () => {
    const values = range(64, (i) =>
      round[f](f === 'w' ? 2 * i * 0x1234567 + 1 : 0.5 + ((i * 37) % 64) / 50),
    );
    const active = values.filter((_, i) => i < LENGTH && selected(i));
    for (const [name, apply] of operations.filter(([name]) =>
      INSTRUCTIONS.has(`red${name}.${f}`),
    )) {
      const step = (x, y) => round[f](apply(x, y));
      const pairs = (list) =>
        list.length === 1
          ? list[0]
          : pairs(
              range(Math.ceil(list.length / 2), (i) => list.slice(2 * i, 2 * i + 2).reduce(step)),
            );
      const reduce = (prefix) =>
        execute(`${prefix}${name}.${f} ${result}, ${S}, v1, vm1`, f, f, { a: values, b, s }).scalar;
      expect(reduce('red'), name).toBe(step(s, pairs(active)));
      if (INSTRUCTIONS.has(`redo${name}.${f}`)) expect(reduce('redo')).toBe(active.reduce(step, s));
      expect(execute(`mtc1 vlr, $zero \n red${name}.${f} ${result}, ${S}, v1`, f).scalar).toBe(s);
    }
  });
});

it('converts, with 0x7fffffff for what does not fit', () => {
  const limits = { w: [-(2 ** 31), 2 ** 31], wu: [0, 2 ** 32] };
  for (const from of ['w', 'wu', 's', 'd'])
    for (const to of ['w', 'wu', 's', 'd'].filter((other) => other !== from))
      expectElements(`cvtv.${to}.${from} v3, v1`, from, to, (i) => {
        const value = inputs(from).a[i];
        if (!limits[to] || limits[from]) return value;
        return Math.trunc(value) >= limits[to][0] && value < limits[to][1]
          ? Math.trunc(value)
          : 0x7fffffff;
      });
});

it('extends, counts and compresses', () => {
  const a = inputs('w').a.map(BigInt);
  for (const [letter, bits] of [
    ['b', 8],
    ['h', 16],
  ]) {
    expectElements(`sext${letter}v.w v3, v1`, 'w', 'w', (i) => Number(BigInt.asIntN(bits, a[i])));
    expectElements(`zext${letter}v.w v3, v1`, 'w', 'w', (i) => Number(BigInt.asUintN(bits, a[i])));
  }
  expectElements('iota v3', 'w', 'w', (i) => i);
  expect(execute('movm vm, vm1 \n li $s0, 8 \n cvi v3, $s0', 'w').v3.slice(0, 5)).toEqual([
    0, 8, 16, 32, 40,
  ]);
  expect(execute('pop $12, vm1', 'w').scalar).toBe(LENGTH - 12);
});

it('combines masks', () => {
  const low = 'iota v4 \n li $s0, 40 \n sltvs.w vm3, v4, $s0 \n';
  const expected = (bit) => range(64, (i) => Number(bit(selected(i), i < 40)));
  expect(execute(`${low} andm vm2, vm1, vm3`, 'w').vm2).toEqual(expected((x, y) => x && y));
  expect(execute(`${low} orm vm2, vm1, vm3`, 'w').vm2).toEqual(expected((x, y) => x || y));
  expect(execute(`${low} xorm vm2, vm1, vm3`, 'w').vm2).toEqual(expected((x, y) => x !== y));
  expect(execute('notm vm2, vm1', 'w').vm2).toEqual(expected((x) => !x));
  expect(execute('notm vm2, vm1 \n cvm vm2', 'w').vm2).toEqual(expected(() => true));
  expect(execute('mvfm $f6, vm1 \n mvtm vm2, $f6', 'w').vm2).toEqual(expected((x) => x));
  expect(execute('svm vm1, -64($sp) \n lvm vm2, -64($sp)', 'w').vm2).toEqual(expected((x) => x));
});

it('traps on division by zero only in an active element', () => {
  const zeroAt = (place) => ({ ...inputs('w'), b: range(64, (i) => Number(i !== place)) });
  const stop = (place) => execute('divvv.w v3, v1, v2, vm1', 'w', 'w', zeroAt(place)).stop.kind;
  expect([stop(2), stop(3), stop(62)]).toEqual(['trap', 'exit', 'exit']);
});

describe('loads and stores', () => {
  const BYTES = range(2048, (i) => (i * 73 + (i >> 3)) & 0xff);
  const setUp = (bytes) => `.data \n x: .byte ${BYTES} \n y: .space 2048 \n .text
    la $a0, x+1024 \n la $a1, y+1024 \n li $t0, ${-2 * bytes} \n li $t1, ${3 * bytes}
    iota v4 \n mulvs.w v4, v4, $t1 \n li $t1, 511 \n andvs.w v4, v4, $t1 \n`;
  const FORMS = [
    ['', '8(BASE)', (i, bytes) => 8 + i * bytes],
    ['ws', '(BASE, $t0)', (i, bytes) => -2 * bytes * i],
    ['i', '(BASE+v4)', (i, bytes) => (3 * bytes * i) % 512],
  ];

  it.each([
    ['', 8],
    ['.w', 4],
    ['.h', 2],
    ['.b', 1],
  ])('copy elements of width %s', (suffix, bytes) => {
    for (const [name, address, offsetOf] of FORMS)
      for (const mask of ['vm', 'vm1']) {
        const [from, to] = ['$a0', '$a1'].map((base) => address.replace('BASE', base));
        const text = `${setUp(bytes)} li $t1, 100 \n sltvs.w vm1, v4, $t1 \n li $t1, ${LENGTH} \n mtc1 vlr, $t1
          lv${name}${suffix} v1, ${from}, ${mask} \n sv${name}${suffix} ${to}, v1, ${mask}`;
        const expected = new Uint8Array(2048);
        for (let i = 0; i < LENGTH; i++) {
          const start = 1024 + offsetOf(i, bytes);
          if (mask === 'vm' || (3 * bytes * i) % 512 < 100)
            expected.set(BYTES.slice(start, start + bytes), start);
        }
        expect(new Uint8Array(run(text).bytes('y', 2048)).join(), name + mask).toBe(
          expected.join(),
        );
      }
  });

  it.each([
    ['.h', Int16Array],
    ['.hu', Uint16Array],
    ['.b', Int8Array],
    ['.bu', Uint8Array],
  ])('extend %s', (suffix, View) => {
    const { words } = run(`${setUp(1)} lv${suffix} v1, -1024($a0) \n sv.w v1, -1024($a1)`);
    expect(words('y', 64)).toEqual([...new View(Uint8Array.from(BYTES).buffer, 0, 64)]);
  });

  it('keep the bits of a signalling NaN, and spill a whole register whatever the length', () => {
    const words = range(128, (i) => (i % 2 ? 0x7ff00000 : i + 1));
    const text = `.data \n x: .word ${words} \n y: .space 512 \n .text \n la $a0, x \n li $t0, 3000
      again: cvm \n li $t1, 64 \n mtc1 vlr, $t1 \n lv v1, 0($a0) \n mtc1 vlr, $zero \n notm vm, vm \n movv v2, v1
      svr v2, -512($sp) \n lvr v3, -512($sp) \n svr v3, 512($a0) \n addiu $t0, $t0, -1 \n bgtz $t0, again`;
    expect(run(text).words('y', 128)).toEqual(words);
  });

  it('let the last element win, and never touch what is masked off', () => {
    expect(
      run(`${setUp(1)} iota v1 \n la $a1, y \n svws.w ($a1, $zero), v1`).words('y', 1),
    ).toEqual([63]);
    expect(run('notm vm1, vm \n lv v1, 0($zero), vm1').stop.kind).toBe('exit');
    expect(run('lv v1, 0($zero)').stop.message).toMatch(/^null pointer/);
    expect(run('lv v1, -1028($sp)').stop.message).toMatch(/^misaligned/);
    expect(run('lv v1, 0($sp)').stop.message).toMatch(/0x80000000, outside/);
  });
});

it('formats every instruction as text that assembles to the same instruction', () => {
  const value = ({ kind }, index) =>
    kind === 'label' ? 0x400000 : 2 * index + 2 - Number(kind === 'mask') * 2 * index;
  const vliwOnly = ['mtesc', 'declc', 'brlc'];
  const rows = [...INSTRUCTIONS].filter(([name]) => !vliwOnly.includes(name)).map(([, row]) => row);
  const instructions = rows.map((definition) => ({
    definition,
    operands: definition.operands.map((operand, index) =>
      operand.kind === 'flag' ? 1 : value(operand, index),
    ),
  }));
  const lines = instructions.map((instruction) => formatInstruction(instruction, () => 'main'));
  const { program } = load(`main: ${lines.join('\n')}`);
  expect(
    program.instructions.map((instruction) => formatInstruction(instruction, () => 'main')),
  ).toEqual(lines);
});
