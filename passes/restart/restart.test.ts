import { describe, expect, test } from 'vitest';
import { assemble } from '../../src/asm/assemble.ts';
import { configureMachine } from '../../src/machine/configure.ts';
import { PRESETS } from '../../src/machine/presets.ts';
import { simulate } from '../../src/sim/simulate.ts';
import { runC } from '../../src/testing/run.ts';

const HEADER = 'int printf(const char *, ...);\n';

/** Triples 1..n in place, and prints the sum. */
const triple = (n) => `${HEADER}int a[${n}];
void kernel(int *x, int n) { for (int i = 0; i < n; i++) x[i] *= 3; }
int main(void) {
  unsigned sum = 0;
  for (int i = 0; i < ${n}; i++) a[i] = i + 1;
  kernel(a, ${n});
  for (int i = 0; i < ${n}; i++) sum += a[i];
  printf("%u", sum);
}`;
const tripled = (n) => `${((3n * BigInt(n) * BigInt(n + 1)) / 2n) % 2n ** 32n}`;

/** Copies n bytes that count modulo 251, and prints how many arrived. */
const copy = (n) => `${HEADER}unsigned char from[${n}], to[${n}];
void kernel(unsigned char *restrict out, const unsigned char *restrict in, int n) {
  for (int i = 0; i < n; i++) out[i] = in[i];
}
int main(void) {
  int right = 0;
  for (int i = 0; i < ${n}; i++) from[i] = 1 + i % 251;
  kernel(to, from, ${n});
  for (int i = 0; i < ${n}; i++) right += to[i] == 1 + i % 251;
  printf("%d", right);
}`;

const run = (source, options) => runC(source, { kernel: 'kernel', ...options });
const regionsOf = ({ compilation }) =>
  compilation.regions.filter(({ within }) => within === 'kernel');
const EXIT = { kind: 'exit', status: 0 };

describe('faults do damage', () => {
  const options = { markers: 'basic', inputs: 'copy', faults: ['random:3000'] };

  test('which the markers survive', () => {
    const { output, stats } = run(triple(20000), options);
    expect(output).toBe(tripled(20000));
    expect(stats.restarts).toBeGreaterThan(10);
  });

  test.each([
    ['without the input copies', { disabled: ['input-copies'], maxRegionCycles: 3000 }],
    ['without the register copies', { disabled: ['register-copies'] }],
    ['under imprecise exceptions', { exceptions: 'imprecise' }],
  ])('and the result is wrong %s', (_, change) => {
    expect(run(triple(20000), { ...options, ...change }).output).not.toBe(tripled(20000));
  });

  test.each([
    ['TLB entries', { set: ['tlb.entries=16'] }, /TLB/],
    ['page frames', { set: ['memory.frames=16', 'tlb.refill=hardware'] }, /frames/],
    ['a timer', { faults: ['every:2000'], maxRegionCycles: 1000 }, /timer|interrupt/],
  ])('and without the livelock pass, %s stop all progress', (_, limit, cause) => {
    expect(run(copy(100000), { markers: 'basic', ...limit }).output).toBe('100000');
    const { stop } = run(copy(100000), { markers: 'basic', disabled: ['livelock'], ...limit });
    expect(stop).toMatchObject({ kind: 'livelock', message: expect.stringMatching(cause) });
  });
});

describe('the livelock bound', () => {
  test("of a byte copy is the thesis's 499,712, and 4 MB finish", () => {
    // Both schemes have the same regions, and with prefetching they do not run 120 times over.
    const [basic, prefetched] = [
      run(copy(100), { markers: 'basic' }),
      run(copy(4 << 20), { markers: 'prefetch' }),
    ];
    expect(prefetched.output).toBe(`${4 << 20}`);
    for (const result of [basic, prefetched]) {
      expect(regionsOf(result)[0].region.bound).toMatchObject({
        maxIterations: 499712,
        maxPages: 248,
      });
    }
  });

  test.each(['1500', 'stride'])('shortens the vector for a stride of %s elements', (stride) => {
    const source = `${HEADER}int a[200 * 1500], b[200];
      void kernel(int *restrict out, const int *restrict in, int stride) {
        for (int i = 0; i < 200; i++) out[i] = in[i * ${stride}];
      }
      int main(void) {
        int sum = 0;
        for (int i = 0; i < 200; i++) a[i * 1500] = i;
        kernel(b, a, 1500);
        for (int i = 0; i < 200; i++) sum += b[i];
        printf("%d", sum);
      }`;
    const { output, stats } = run(source, { markers: 'basic', set: ['tlb.entries=16'] });
    expect(output).toBe(`${(199 * 200) / 2}`);
    expect(stats.regions[0].entries).toBeGreaterThanOrEqual(200 / 14);
  });

  test('leaves a loop scalar, with the reason, if one iteration does not fit', () => {
    const result = run(copy(1000), { markers: 'basic', set: ['tlb.entries=3'] });
    expect(result.output).toBe('1000');
    expect(result.stats.vectorInstructions).toBe(0);
    const { message } = result.compilation.remarks.findLast(({ within }) => within === 'kernel');
    expect(message).toMatch(/one iteration needs more pages than the 3 TLB entries/);
  });

  test.each([400, 2000, 20000])(
    'keeps regions within %d cycles, and not far below',
    (maxRegionCycles) => {
      const { stats } = run(copy(200000), { markers: 'prefetch', maxRegionCycles });
      expect(stats.longestRegionCycles).toBeLessThanOrEqual(maxRegionCycles);
      expect(stats.longestRegionCycles).toBeGreaterThan(maxRegionCycles / 10);
    },
  );
});

describe('an in-place loop', () => {
  test('over 4 MB needs no larger a buffer than a short one, on a 16-entry TLB', () => {
    const [short, long] = [3000, 1 << 20].map((n) => {
      const result = run(triple(n), { markers: 'basic', inputs: 'copy', set: ['tlb.entries=16'] });
      expect([result.stop, result.output]).toEqual([EXIT, tripled(n)]);
      return result.compilation.module.globals.find(({ name }) => name === '__restart_buffer').size;
    });
    expect([short, long]).toEqual([8192, 8192]);
  });

  test('pays at a context switch for the vector registers that cross a barrier', () => {
    const [copied, split] = ['copy', 'split'].map((inputs) => {
      const { output, stats } = run(triple(5000), {
        markers: 'basic',
        inputs,
        faults: ['switch:4000'],
      });
      expect(output).toBe(tripled(5000));
      return stats.contextBytes;
    });
    expect(split - copied).toBe(64 * 8);
  });

  test('is faster with its inputs held in registers than copied or split', () => {
    const [held, copied, split] = ['auto', 'copy', 'split'].map(
      (inputs) => run(triple(50000), { markers: 'prefetch', inputs }).stats.cycles,
    );
    expect(held).toBeLessThan(0.8 * Math.min(copied, split));
  });

  test.each([
    ['vliw', { markers: 'basic' }],
    ['vliw', { markers: 'prefetch' }],
    ['vmips', { inputs: 'copy' }],
    ['vmips', { markers: 'basic', maxRegionCycles: 2000 }],
  ])('on %s with %j protects no load that only its bounds keep apart', (target, options) => {
    const n = 12;
    const source = `${HEADER}unsigned m[${n * n}];
      void kernel(int n, unsigned m[n][n]) {
        for (int k = 0; k < n; k++)
          for (int i = k + 1; i < n; i++)
            for (int j = k + 1; j < n; j++) m[i][j] -= m[i][k] * m[k][j];
      }
      int main(void) {
        for (int i = 0; i < ${n * n}; i++) m[i] = i * i;
        kernel(${n}, (void *)m);
        for (int i = 0; i < ${n * n}; i++) printf("%u,", m[i]);
      }`;
    const m = Uint32Array.from({ length: n * n }, (_, i) => i * i);
    for (let k = 0; k < n; k++)
      for (let i = k + 1; i < n; i++)
        for (let j = k + 1; j < n; j++) m[i * n + j] -= Math.imul(m[i * n + k], m[k * n + j]);
    const result = run(source, { machine: PRESETS[target], faults: ['random:500'], ...options });
    expect(result.output).toBe(`${m.join()},`);
    expect(result.stats.restarts).toBeGreaterThan(0);
  });

  test('can be counted once its inputs are copied', () => {
    const result = run(triple(5000), { markers: 'counted', inputs: 'copy', faults: ['every:300'] });
    expect(result.output).toBe(tripled(5000));
    expect(regionsOf(result).map(({ region }) => region.scheme)).toEqual(['counted', 'counted']);
  });
});

describe('on a cold stream with software refill, the work done again', () => {
  const lost = (markers, bytes) => run(copy(bytes), { markers }).stats.reexecutedInstructions;
  const growth = (markers) => lost(markers, 200 * 1024) / lost(markers, 50 * 1024);

  test('grows with the square of the pages under basic', () => {
    expect(growth('basic')).toBeGreaterThan(14);
    expect(growth('basic')).toBeLessThan(18);
  });

  test('grows with the pages under counted', () => {
    expect(growth('counted')).toBeGreaterThan(3);
    expect(growth('counted')).toBeLessThan(5);
  });

  test('is nothing under prefetch wherever the region ends in its page of code', () => {
    const machine = configureMachine(PRESETS.vmips, ['memory.pageSize=256']);
    const { assembly } = run(copy(5000), { markers: 'prefetch', machine }).compilation;
    const losses = Array.from({ length: 64 }, (_, nops) => {
      const text = assembly.replace(/^kernel:/m, `${'nop\n'.repeat(nops)}kernel:`);
      const program = assemble([{ name: 'shifted.s', text }], machine);
      return simulate(program, { machine, kernel: 'kernel' }).stats.reexecutedInstructions;
    });
    expect(Math.max(...losses)).toBe(0);
  });

  test('is next to nothing under prefetch', () => {
    const { instructions, reexecutedInstructions } = run(copy(200 * 1024), {
      markers: 'prefetch',
    }).stats;
    expect(reexecutedInstructions).toBeLessThan(instructions / 1000);
  });
});

describe('schemes', () => {
  const sum = `${HEADER}int a[100000];
    int kernel(const int *x, int n) { int total = 0; for (int i = 0; i < n; i++) total += x[i]; return total; }
    int main(void) { for (int i = 0; i < 100000; i++) a[i] = 2; printf("%d", kernel(a, 100000)); }`;

  test('counted falls back to checkpoints for a sum, and says why', () => {
    const result = run(sum, { markers: 'counted', set: ['tlb.refill=hardware'] });
    expect(result.output).toBe('200000');
    expect(regionsOf(result)[0].region).toMatchObject({
      scheme: 'basic',
      reason: expect.stringMatching(/'total'/),
    });
    expect(result.stats.regions[0].entries).toBeGreaterThan(1);
  });

  test('counted code runs on a smaller TLB than it was compiled for, where prefetched code does not', () => {
    const machine = configureMachine(PRESETS.vmips, ['tlb.entries=12']);
    const source = `char from[100000], to[100000];
      void kernel(void) { for (int i = 0; i < 100000; i++) to[i] = from[i]; }
      int main(void) { kernel(); }`;
    const [counted, prefetch] = ['counted', 'prefetch'].map(
      (markers) => simulate(run(source, { markers }).compilation.program, { machine }).stop.kind,
    );
    expect([counted, prefetch]).toEqual(['exit', 'livelock']);
  });

  test('auto prefetches only where a TLB miss restarts', () => {
    const schemeWith = (refill) =>
      regionsOf(run(copy(100000), { set: [`tlb.refill=${refill}`] }))[0].region.scheme;
    expect(schemeWith('software')).toMatch(/prefetch/);
    expect(schemeWith('hardware')).not.toMatch(/prefetch/);
  });

  test.each([
    ['a copy', copy(100000), '100000'],
    ['a sum', sum, '200000'],
    ['an in-place loop', triple(20000), tripled(20000)],
  ])('auto sizes %s for context switches that would livelock basic', (_, source, expected) => {
    const { output, stats } = run(source, { faults: ['switch:2500'], faultInterval: 2500 });
    expect(output).toBe(expected);
    expect(stats.vectorElements).toBeGreaterThan(stats.scalarInstructions);
  });

  test('auto makes longer regions for interrupts than for context switches, which empty the TLB', () => {
    const [interrupts, switches] = [true, false].map((keepsTlb) => {
      const { output, stats } = run(sum, { faults: ['every:4000'], faultInterval: 4000, keepsTlb });
      expect(output).toBe('200000');
      return stats.regions[0].entries;
    });
    expect(interrupts).toBeLessThan(switches);
  });

  test('prefetch maps the chunks of a long row that the prefetch before its nest left out', () => {
    const pages = 64;
    const source = `int a[${pages} << 10];
      void kernel(int *x, int n, int passes) {
        for (int pass = 0; pass < passes; pass++)
          for (int i = 0; i < n; i++) x[i] = i ^ pass;
      }
      int main(void) { kernel(a, ${pages} << 10, 1); return a[777] != 777; }`;
    const { stop, stats } = run(source, { markers: 'prefetch', maxRegionCycles: 4000 });
    expect(stop).toEqual(EXIT);
    expect(stats.faults.tlb).toBeGreaterThanOrEqual(pages);
    expect(stats.restarts).toBe(0);
  });

  test('auto keeps up with counted under frequent interrupts', () => {
    const faults = { faults: ['random:10000'], faultInterval: 10000, set: ['tlb.refill=hardware'] };
    const [auto, counted] = ['auto', 'counted'].map(
      (markers) => run(copy(100000), { ...faults, markers }).stats.cycles,
    );
    expect(auto).toBeLessThan(1.02 * counted);
  });

  test('auto runs a very short loop as scalar code', () => {
    expect(run(copy(2), {}).stats.vectorInstructions).toBe(0);
    expect(run(copy(2), { markers: 'prefetch' }).stats.vectorElements).toBe(2 * 2);
  });
});

describe('a nest', () => {
  const blur = (call) => `${HEADER}int a[41 * 100], b[41 * 100];
    void kernel(int *out, const int *in, int rows, int width) {
      for (int r = 0; r < rows; r++)
        for (int c = 1; c < width; c++) out[r * width + c] = in[r * width + c] + in[r * width + c - 1];
    }
    int main(void) {
      int sum = 0;
      for (int i = 0; i < 4100; i++) a[i] = 1;
      ${call};
      for (int i = 0; i < 4100; i++) sum += a[i] + b[i];
      printf("%d", sum);
    }`;
  const entries = ({ stats }) => stats.regions.reduce((sum, region) => sum + region.entries, 0);

  test('is one region if it overwrites nothing that it reads', () => {
    const result = run(blur('kernel(b, a, 40, 100)'), { faults: ['at:700'] });
    expect([result.output, entries(result)]).toEqual([`${4100 + 40 * 99 * 2}`, 1]);
  });

  test('has a region a row if a row overwrites what the row before read', () => {
    const result = run(blur('kernel(a, a + 100, 40, 100)'), { faults: ['at:700'] });
    expect([result.output, entries(result)]).toEqual([`${4100 + 40 * 99}`, 40]);
  });

  test('is one region over small arrays that it overwrites, once they are checkpointed', () => {
    const source = `${HEADER}int state[2][64];
      void kernel(int steps) {
        for (int t = 0; t < steps; t++)
          for (int i = 0; i < 64; i++) state[~t & 1][i] = state[t & 1][63 - i] + 1;
      }
      int main(void) { kernel(100); printf("%d", state[0][5]); }`;
    const result = run(source, { faults: ['at:1500'] });
    expect([result.output, entries(result), result.stats.restarts]).toEqual(['100', 2, 1]);
  });

  const rounds = (n) => `${HEADER}int a[${n}];
    void kernel(int *row, int rounds, int n) {
      for (int k = 1; k <= rounds; k++) for (int j = 0; j < n; j++) row[j] += k;
    }
    int main(void) { kernel(a, 40, ${n}); printf("%d %d", a[0], a[${n - 1}]); }`;

  test('is one region over a row that each iteration overwrites, once that is checkpointed', () => {
    const result = run(rounds(2048), { faults: ['at:5000'] });
    expect([result.output, entries(result), result.stats.restarts]).toEqual(['820 820', 2, 1]);
  });

  test('has regions in each iteration if the row is too long for the buffer', () => {
    const result = run(rounds(2049), { faults: ['at:5000'] });
    expect(result.output).toBe('820 820');
    expect(entries(result)).toBeGreaterThan(40);
  });
});

test("under a timer, auto sizes a nest's region by its vector code and not by the scalar version", () => {
  const source = `#include <stdio.h>
    double a[1600], b[1600];
    void kernel(int n, double *to, const double *from) {
      for (int i = 1; i < n - 1; i++)
        for (int j = 1; j < n - 1; j++) {
          const double *at = from + i * n + j;
          to[i * n + j] = at[0] + at[-1] + at[1] + at[-n] + at[n];
        }
    }
    int main(void) {
      for (int i = 0; i < 1600; i++) a[i] = i;
      kernel(40, b, a);
      printf("%g", b[41]);
    }`;
  const run = runC(source, { kernel: 'kernel', faults: ['every:20000'], faultInterval: 20000 });
  expect(run.output).toBe(String(5 * 41));
  // A region for each row would make 38.
  expect(run.stats.regions.reduce((sum, { entries }) => sum + entries, 0)).toBeLessThan(10);
});
