import { describe, expect, test } from 'vitest';
import { HOST_CALLS } from '../../machine/host-calls.ts';
import { A0, F0, F12, F14 } from './system-call.ts';
import { printed, TestGuest } from './test-guest.ts';

describe('printf prints what glibc prints', () => {
  test.each([
    ['%.0f %.0f %.0f', [0.5, 1.5, 2.5], '0 2 2'],
    ['%.2f %.2f %.2f', [0.125, 0.375, 2.675], '0.12 0.38 2.67'],
    ['%f', [1e23], '99999999999999991611392.000000'],
    ['%.25e', [0.1], '1.0000000000000000555111512e-01'],
    [
      '%g %g %g %g %G',
      [100000, 999999.5, 0.0001, 0.00001, 1e-100],
      '100000 1e+06 0.0001 1e-05 1E-100',
    ],
    [
      '%a %.1a %A %a',
      [1, 1.96875, -0.1, 5e-324],
      '0x1p+0 0x2.0p+0 -0X1.999999999999AP-4 0x0.0000000000001p-1022',
    ],
    ['%05f|%+F|%-5g|%f', [Infinity, Infinity, NaN, -0], '  inf|+INF|nan  |-0.000000'],
    ['%#.0f %#g %+010.2f', [3, 1, -3.14159], '3. 1.00000 -000003.14'],
  ])('%s', (format, values, text) => {
    expect(printed(format, ...values.map((double) => ({ double })))).toBe(text);
  });

  test.each([
    ['%d %u %lx %hhd %hu', [-1, -1, -1, 200, -1], '-1 4294967295 ffffffff -56 65535'],
    ['%d %lld %d %llu', [1, -(2n ** 63n), 2, -1n], '1 -9223372036854775808 2 18446744073709551615'],
    ['[%*d] [%*d] [%.*d] [%.*d]', [4, 7, -4, 7, 3, 7, -1, 0], '[   7] [7   ] [007] [0]'],
    ['%#o %#x %#X [%.0d] % d %08.3d', [8, 0, 255, 0, 5, 5], '010 0 0XFF []  5      005'],
    ['%s|%5.2s|%-3c|%s|%%', ['caf\xe9', 'abc', 65, 0], 'caf\xe9|   ab|A  |(null)|%'],
    ['%p %p %y', [0x1234, 0], '0x1234 (nil) %y'],
  ])('%s', (format, values, text) => expect(printed(format, ...values)).toBe(text));

  test('an absurd width stops the machine', () => {
    expect(() => printed('%2000000000d', 1)).toThrow(/^limit: printf/);
  });

  test('snprintf cuts the text short and gives its whole length', () => {
    const guest = new TestGuest();
    const buffer = guest.string('xxxxxxxx');
    expect(guest.call('snprintf', buffer, 4, '%d', guest.list([123456]))).toBe(6);
    expect(guest.stringAt(buffer)).toBe('123');
  });
});

describe('scanf', () => {
  test('leaves what it does not match for the next read', () => {
    const guest = new TestGuest(Buffer.from(' 12,0x1f 2.5e1 word]rest'));
    const [a, b, c, d] = [8, 8, 8, 8].map((bytes) => guest.allocate(bytes));
    expect(guest.call('scanf', '%d,%i%lf %[^]]%d', guest.list([a, b, c, d, a]))).toBe(4);
    const { memory } = guest;
    expect([memory.readInt32LE(a), memory.readInt32LE(b), memory.readDoubleLE(c)]).toEqual([
      12, 31, 25,
    ]);
    expect(guest.stringAt(d)).toBe('word');
    expect(guest.call('getchar')).toBe(']'.charCodeAt(0));
  });

  test('tells the end of the input from a mismatch', () => {
    const guest = new TestGuest();
    const list = guest.list([guest.allocate(4)]);
    expect(['  ', 'x', '7'].map((text) => guest.call('sscanf', text, '%d', list))).toEqual([
      -1, 0, 1,
    ]);
  });
});

test.each([
  ['round', -2.5, 0, -3],
  ['round', 0.49999999999999994, 0, 0],
  ['rint', 2.5, 0, 2],
  ['pow', 1, NaN, 1],
  ['pow', -1, Infinity, 1],
  ['pow', 10, -4, 1e-4],
  ['fmod', -7, 2, -1],
  ['remainder', 7, 2, -1],
  ['log10', 1000, 0, 3],
  ['tgamma', 11, 0, 3628800],
])('%s(%d, %d) is %d', (name, x, y, result) => {
  const guest = new TestGuest();
  guest.setDouble(F12, x);
  guest.setDouble(F14, y);
  guest.call(name);
  expect(guest.double(F0)).toBe(result);
});

describe('system calls', () => {
  test('every host call has its own number, and is performed', () => {
    const numbers = Object.values(HOST_CALLS).map(({ number }) => number);
    expect(new Set(numbers).size).toBe(numbers.length);
    for (const number of numbers) expect(() => new TestGuest().call(number)).not.toThrow();
    expect(() => new TestGuest().call(99)).toThrow('trap: unknown system call 99');
  });

  test("MARS's formats", () => {
    const guest = new TestGuest();
    for (const number of [34, 35, 36]) guest.call(number, -2);
    expect(guest.output()).toBe(`0xfffffffe${'1'.repeat(31)}04294967294`);
  });

  test('random numbers are those of java.util.Random', () => {
    const guest = new TestGuest();
    guest.call(40, 0, 42);
    guest.call(41, 0);
    expect(guest.register(A0)).toBe(-1170105035);
  });

  test('only the three standard descriptors exist', () => {
    const guest = new TestGuest(Buffer.from('input'));
    const results = [
      guest.call(13, 'package.json', 0),
      guest.call(14, 3, 8, 1),
      guest.call(15, 3, 'x', 1),
    ];
    expect(results).toEqual([-1, -1, -1]);
    expect(guest.output()).toBe('');
  });

  test('output is gathered, stays in order, and is flushed by exit', () => {
    const guest = new TestGuest();
    guest.call(1, 5);
    guest.call(11, 33);
    guest.call(15, 2, 'oops', 4);
    guest.call(4, 'end');
    guest.call(17, 3);
    expect(guest.writes).toEqual([
      [1, '5!'],
      [2, 'oops'],
      [1, 'end'],
    ]);
    expect(guest.status).toBe(3);
  });

  test('a prompt is shown before input is asked for, and a snapshot rewinds the input', () => {
    const pieces = ['1', '2 junk\n', '34\n'];
    const guest = new TestGuest(() => {
      expect(guest.writes).toEqual([[1, '? ']]);
      return Buffer.from(pieces.shift() ?? '');
    });
    guest.call(4, '? ');
    const start = guest.host.snapshot();
    expect([guest.call(5), guest.call(5), guest.call(5)]).toEqual([12, 34, 0]);
    guest.host.restore(start);
    expect(guest.call(5)).toBe(12);
  });

  test('clocks run at 1 GHz', () => {
    const guest = new TestGuest();
    guest.call('clock', 8);
    expect([guest.memory.readInt32LE(8), guest.memory.readInt32LE(12)]).toEqual([5, 250_000_000]);
    guest.call(30);
    expect(guest.register(A0)).toBe(5250);
  });

  test("past the memory limit, SPIM's sbrk stops the machine and the library's fails", () => {
    expect(() => new TestGuest().call('sbrk', 1 << 20)).toThrow(/^limit/);
    expect(new TestGuest().call('try_sbrk', 1 << 20)).toBe(-1);
  });
});
