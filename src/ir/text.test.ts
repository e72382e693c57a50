import { expect, test } from 'vitest';
import { InputError } from '../diagnostics/errors.ts';
import { checkModule } from './check.ts';
import { parseModule } from './parse.ts';
import { printModule } from './print.ts';

const parse = (text) => parseModule({ name: 'test.ir', text });

const EVERYTHING = `rmark-ir 1

global @"text.1" size 12 align 4 constant bytes "00ff"
global @table size 8 align 4 exported relocation 0 @"text.1" -1 relocation 4 @f 0

function @f(i32 %p.0 pointer restrict, f64 %1) -> i64 exported library inline never at "a b.c":1:5
  slot %"s.x".2 size 8 align 8
entry.3:
  scope #4
  %byte.5 = load i32 %p.0 [u8 "p \\"q\\"" volatile disjoint 4:1 disjoint 4:2] at 2:3
  %6 = fadd f64 -0:f64, 1e+21:f64 at "h.h":9:1 in @helper
  %7 = hostcall pow f64 NaN:f64, -Infinity:f64
  call @f, %"s.x".2, %1
  %8 = guard #9 i32 %byte.5
  switch %8 -> end.11, -1: loop.10, 7: end.11
loop.10:
  %i.12 = phi i32 entry.3: 0, loop.10: %i.12
  region.begin at 4:1 {"id":0,"reason":"a; {b}","inputs":["p"]}
  %13 = strip #9 i32 %i.12, 100, 64
  %14 = vload vf32 %13, all, %p.0, 4 [f32]
  %15 = vector flt mask %13, all, %14, 0.10000000149011612:f32
  %16 = vreduce fadd ordered f32 %13, %15, 0:f32, %14
  vstore %13, %15, %p.0, -4, %14 [f32 "p"]
  counter.commit
  region.end
  branch %13 -> loop.10, end.11
end.11:
  return -9223372036854775808:i64
end
`;

test('the text form keeps everything', () => {
  const module = parse(EVERYTHING);
  checkModule(module);
  expect(printModule(module)).toBe(EVERYTHING);
  const [, load, sum] = module.functions[0].blocks[0].instructions;
  expect(load).toMatchObject({ name: 'byte', access: { name: 'p "q"', volatile: true } });
  expect(sum.origin).toMatchObject({ file: { name: 'h.h' }, line: 9, function: 'helper' });
  expect(sum.args[0].value).toBe(-0);
});

test('text cut short anywhere is read or refused with a position', () => {
  for (let length = 0; length < EVERYTHING.length; length += 3) {
    try {
      parse(`${EVERYTHING.slice(0, length)}\nend`);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.diagnostics[0].position).toBeDefined();
    }
  }
});

const inFunction = (body) =>
  `rmark-ir 1\nfunction @f(i32 %n, f32 %x) -> void\nentry:\n${body.replaceAll('|', '\n')}\nend`;

test.each([
  ['rmark-ir 2', "test.ir:1:1: error: expected 'rmark-ir 1'"],
  [inFunction('%a = frob i32 1'), "test.ir:4:6: error: unknown instruction 'frob'"],
  [inFunction('return %nothing'), 'test.ir:4:8: error: %nothing is not defined'],
  [inFunction('%n = copy i32 1'), 'test.ir:4:1: error: %n is defined twice'],
  [inFunction('return 1.5'), 'test.ir:4:8: error: 1.5 is not an integer'],
  [inFunction('region.begin {oops}'), 'test.ir:4:14: error: malformed JSON'],
  ['rmark-ir 1\nfunction @f() -> void', "test.ir:2:1: error: this function has no 'end'"],
])('parse error %#', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test.each([
  ['%a = copy i32 1', 'no terminator'],
  ['return|return', 'must come last'],
  ['jump -> entry', 'entry cannot be a target'],
  ['branch %n -> a, a|a:|return', 'targets must differ'],
  ['switch %n -> a, 1: a, 1: a|a:|return', 'case is repeated'],
  ['jump -> a|a:|%c = copy i32 1|%p = phi i32 entry: 1|return', 'phis must come first'],
  ['jump -> a|a:|%p = phi i32 entry: 1|jump -> a', 'one operand for each predecessor'],
  ['jump -> a|a:|%p = phi i32 entry: %x|return', 'expected operands (i32)'],
  ['%a = add i32 %a, 1|return', 'does not dominate'],
  [
    'branch %n -> a, b|a:|%v = copy i32 1|jump -> b|b:|%w = copy i32 %v|return',
    'does not dominate',
  ],
  ['scope #50|scope #50|return', 'used twice'],
  ['%a = add f32 %x, %x|return', 'takes integer operands'],
  ['%a = fconv f32 %x|return', 'cannot convert f32 to f32'],
  ['store %n, %x [i32]|return', 'expected operands (i32, i32)'],
  ['return %n', 'expected operands ()'],
  ['%v = viota vi32 %n|return', 'a length and a mask'],
  ['%v = viota vi32 %n, all|%w = add vi32 %v, %v|return', 'cannot handle vectors'],
  ['%v = vector slt vi32 %n, all, 1, 2|return', 'give a mask'],
  ['%v = vload vf64 %n, all, %n, 4 [f32]|return', 'expected the type vf32'],
  ['%v = vupdate add vi32 %n, all, 1, 2|return', 'accumulator'],
])('the checker refuses %s', (body, message) => {
  const module = parse(inFunction(body));
  expect(() => checkModule(module)).toThrow(message);
});
