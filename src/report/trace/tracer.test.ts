import { describe, expect, test } from 'vitest';
import { compile } from '../../compiler/compile.ts';
import { loadHardware } from '../../hardware/table.ts';
import { PRESETS } from '../../machine/presets.ts';
import { parseFault } from '../../sim/faults/spec.ts';
import { Simulator } from '../../sim/simulator.ts';
import { Tracer } from './tracer.ts';

const C = {
  name: 'dir/k.c',
  text: `int x[5000], y[5000];
static int twice(int v) {
  return 2 * v + x[v];
}
void fill(int *restrict out, const int *in, int n) {
  for (int i = 0; i < n; i++) out[i] = in[i] + 7;
}
int main(int argc, char **argv) {
  fill(y, x, 5000);
  return twice(argc) & 0;
}`,
};

const builds = new Map();

function traced(
  filters,
  { file = C, machine = PRESETS.vmips, fault = [], prepare, ...options } = {},
) {
  const { kernel } = options;
  const key = [file.text, machine.name, kernel].join();
  if (!builds.has(key)) builds.set(key, compile([file], { machine, markers: 'counted', kernel }));
  const { program, module } = builds.get(key);
  let text = '';
  const subject = { program, module, machine, inputs: [file.name] };
  const tracer = new Tracer(subject, filters, (piece) => (text += piece));
  const faults = fault.map((spec) => parseFault(spec));
  const simulator = new Simulator(program, { machine, faults, logFaults: true, ...options });
  simulator.observe(tracer);
  prepare?.(simulator, tracer, program);
  const result = simulator.run();
  tracer.flush();
  const counts = [...text.matchAll(/^ +(\d+) +\d+ .* 0x.* # /gm)].map(([, count]) => Number(count));
  const numbers = [...text.matchAll(/#(\d+) /g)].map(([, number]) => Number(number));
  return { ...result, text, counts, numbers, complaint: tracer.complaint() };
}

const series = (from, to) => Array.from({ length: to - from + 1 }, (_, k) => from + k);
const only = (number) => [{ from: number, to: number }];

test('with no filter, every instruction and fault appears, numbered as in the log', () => {
  const { counts, numbers, stats, faultLog } = traced({}, { fault: ['page:0.5', 'every:900'] });
  expect(counts).toEqual(series(1, stats.instructions));
  expect(numbers).toEqual(series(1, faultLog.records.length));
});

test.each([1, 2, 3])(
  'the elements shown as landed are those that are in memory, seed %i',
  (seed) => {
    const memory = [];
    const prepare = (simulator, tracer, { symbols }) => {
      const trace = tracer.trace.bind(tracer);
      tracer.trace = (event) => {
        if (event.kind === 'fault')
          memory.push(
            new Int32Array(simulator.memory.view(symbols.get('y'), 20_000).slice().buffer),
          );
        trace(event);
      };
    };
    const { text } = traced({ events: ['fault'] }, { seed, prepare });
    let checked = 0;
    const written = new Set();
    text
      .split(/^ +fault /m)
      .slice(1)
      .forEach((fault, number) => {
        for (const [, landed, offset, map] of fault.matchAll(
          /(\d+) of \d+ elements .* y\+(\d+)\n +(.*)/g,
        )) {
          expect(map.replace(/[^#]/g, '')).toHaveLength(Number(landed));
          // What an earlier attempt stored is still there.
          if (written.has(offset)) continue;
          written.add(offset);
          const found = [...map].map((_, k) => (memory[number][offset / 4 + k] === 7 ? '#' : '.'));
          expect(map.replace('X', '.')).toBe(found.join(''));
          checked++;
        }
      });
    expect(checked).toBeGreaterThan(8);
    expect(text).toContain('X');
  },
);

describe('one fault', () => {
  const setting = { kernel: 'fill', fault: ['at:200'] };
  const number = traced({}, setting).faultLog.records.findIndex(({ kind }) => kind === 'at') + 1;

  test('has its window, what was lost, and where execution resumed', () => {
    const { text, counts, numbers, faultLog } = traced(
      { faults: only(number), window: 3 },
      setting,
    );
    const { lost, resumePc } = faultLog.records[number - 1];
    expect(numbers).toEqual([number]);
    expect(counts).toEqual(series(counts[0], counts[0] + 5));
    expect(text).toContain(`the work of instructions ${counts[2] - lost + 1} to ${counts[2]},`);
    expect(text).toMatch(/kept .*the loop counter: \d+ iterations landed/);
    expect(text).toMatch(
      new RegExp(
        `resumes +at the restart point: fill.restart .*\\n +${counts[3]} .*${resumePc.toString(16)} +mflc`,
      ),
    );
  });

  test('loses nothing on ideal hardware', () => {
    const { text } = traced({ events: ['fault'] }, { ...setting, exceptions: 'precise' });
    expect(text).toContain('interrupt; 0 instructions lost');
    expect(text).not.toMatch(/landed|resumes/);
  });

  test('that never came is pointed out', () => {
    const { text, complaint, faultLog } = traced({ faults: only(999) }, setting);
    expect([text, complaint]).toEqual([
      '',
      `there is no fault 999 to trace: the run had ${faultLog.records.length} faults`,
    ]);
  });
});

test.each([
  ['restart', /lost +the results in flight for \w+\.r[st].*\n[^]*iterations left/],
  ['imprecise', /landed +the results in flight for \w+\.r[st].*, ahead of time/],
  ['replay', /saved +the results in flight for \w+\.r[st]/],
])('on vliw, %s says what became of the results in flight', (exceptions, fate) => {
  const setting = {
    machine: PRESETS.vliw,
    kernel: 'fill',
    fault: ['at:300'],
    exceptions,
    maxCycles: 3000,
  };
  expect(traced({ events: ['fault'] }, setting).text).toMatch(fate);
});

test('a pipelined core shows the cycle of each stage', async () => {
  const machine = PRESETS.pipelined;
  const file = { name: 'a.s', text: 'main: mul.d $f2, $f0, $f0\nadd.d $f4, $f2, $f2\n' };
  const { text } = traced(
    { events: ['instruction'] },
    { file, machine, ...(await loadHardware(machine)) },
  );
  const [heading, multiply, add] = text.split('\n').map((line) => line.trim().split(/ +/));
  expect(heading.slice(0, 6)).toEqual(['count', 'issue', 'read', 'execute', 'write', 'commit']);
  expect(Number(add[3])).toBeGreaterThan(Number(multiply[3]));
});

describe('filters', () => {
  const linesOf = ({ text }) =>
    [...new Set(text.match(/(?<=# dir\/k\.c:)\d+/g))].map(Number).sort();

  test('by function, also where it was inlined', () => {
    expect(
      linesOf(
        traced({ functions: ['twice'] }, { file: { ...C, text: C.text.replace('& 0', '') } }),
      ),
    ).toEqual([3]);
    expect(linesOf(traced({ functions: ['fill'] }, { kernel: 'fill' }))).toEqual([6, 7]);
  });

  test('by line, with or without the file', () => {
    expect(linesOf(traced({ lines: only(6) }))).toEqual([6]);
    expect(
      linesOf(traced({ lines: [{ file: 'k.c', from: 5, to: 7 }] }, { kernel: 'fill' })),
    ).toEqual([6, 7]);
  });

  test('by region, from its marker to its end', () => {
    const lines = traced({ regions: [1], events: ['instruction', 'region'] })
      .text.trim()
      .split('\n');
    expect([lines[1], lines[2], lines.at(-1)].join('\n')).toMatch(
      /restart_on.*\n.*R1 begins\n.*R1 ends/,
    );
  });

  test('by kind of event', () => {
    const restarts = traced({ events: ['restart'] });
    expect([restarts.counts, restarts.numbers.length]).toEqual([[], restarts.stats.restarts]);
    expect(restarts.stats.faults.tlb).toBeGreaterThan(restarts.stats.restarts);
    const { text } = traced({ events: ['access'], lines: only(6) }, { exceptions: 'precise' });
    expect(text).toMatch(
      /load +64 x 4 bytes at x\+0 to x\+252\n +store +64 x 4 bytes at y\+0 to y\+252\n/,
    );
  });

  test.each([
    [{ functions: ['fil'] }, /no code of 'fil'; did you mean 'fill'/],
    [{ lines: only(1) }, /no code for line 1 of dir\/k\.c/],
    [{ lines: [{ file: 'other.c', from: 6, to: 6 }] }, /no code for line 6 of other\.c/],
    [{ regions: [9] }, /no region R9/],
  ])('%j names nothing, and is refused', (filters, message) => {
    expect(() => traced(filters)).toThrow(message);
  });
});
