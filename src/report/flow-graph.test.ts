import { expect, test } from 'vitest';
import { build } from '../compiler/compile.ts';
import { load } from '../compiler/load.ts';
import { PRESETS } from '../machine/presets.ts';
import { indexAt } from '../sim/state.ts';
import { Simulator } from '../sim/simulator.ts';
import { longProgram } from '../testing/long-program.ts';
import { flowGraph } from './flow-graph.ts';
import { flowParts } from './inspect-page/flow-parts.ts';
import { assemblyListings } from './inspect-page/listings.ts';
import { inspect } from './inspection.ts';
import { inspectionDot } from './inspection-dot.ts';
import { programMembership } from './region-members.ts';

const SCALE =
  'void scale(int *restrict y, int *x, int n) { for (int i = 0; i < n; i++) y[i] = 3 * x[i]; }';

function compiled(text, options = {}) {
  const loaded = load([{ name: 'k.c', text }], options);
  const compilation = build(loaded, options);
  return { ...compilation, inspection: inspect(loaded.module(), compilation, options) };
}

test.each(['vmips', 'vliw'])(
  'on %s, an instruction is shown in the region that it runs in',
  (target) => {
    const machine = PRESETS[target];
    const { program, regions } = compiled(longProgram(40), { machine, markers: 'counted' });
    const members = programMembership({ program, regions }, machine.vliw, () => false);
    const simulator = new Simulator(program, { machine });
    const seen = new Map();
    const trace = ({ kind, address, instruction }) => {
      if (kind === 'instruction' && instruction.definition.mnemonic !== 'restart_off')
        seen.set(indexAt(address), simulator.region?.region.id);
    };
    simulator.observe({ trace });
    simulator.run();
    expect(new Set(seen.values()).size).toBeGreaterThan(3);
    expect([...seen.keys()].map((index) => members[index]?.region)).toEqual([...seen.values()]);
  },
);

test.each([
  ['vmips', 'counted', true],
  ['vliw', 'counted', true],
  ['vmips', 'basic', false],
  ['vliw', 'basic', false],
])('on %s, %s: fixup code reads the counter and touches no array', (target, markers, hasFixup) => {
  const machine = PRESETS[target];
  const compilation = compiled(SCALE, { machine, markers });
  const lines = assemblyListings(compilation, machine)(compilation.module.functions[0]);
  const fixup = lines
    .filter(({ member }) => member?.fixup)
    .map(({ text }) => text)
    .join('\n');
  expect(fixup.includes('mflc')).toBe(hasFixup);
  expect(fixup).not.toMatch(/\b(lv|sv|lw|sw)\b/);
});

test('a large graph is cut into parts that hold every node, and whole regions', () => {
  const { module } = compiled(longProgram(80));
  const nodes = flowGraph(module.functions.find(({ name }) => name === 'main'));
  const parts = flowParts(nodes);
  expect(parts.length).toBeGreaterThan(1);
  expect(parts.flat().map(({ index }) => index)).toEqual(nodes.map((_, index) => index));
  const regionsIn = (some) => [...new Set(some.flatMap(({ member }) => member?.region ?? []))];
  expect(parts.flatMap(regionsIn)).toEqual(regionsIn(nodes));
});

test('in DOT, a region is a cluster that holds its markers and its loop', () => {
  const dot = inspectionDot(compiled(SCALE, { markers: 'counted' }).inspection);
  const [, cluster] = /subgraph cluster_region_1 \{([^]*?)\n {4}\}/.exec(dot);
  for (const part of [
    'R1, line 1: counted',
    'region.begin',
    'fixup',
    'vstore',
    'region.end',
    '[i32 \\"y\\"',
  ]) {
    expect(cluster).toContain(part);
  }
  expect(cluster).not.toContain('return');
  const declared = [...dot.matchAll(/^ *(f\d+_\d+) \[/gm)].map(([, name]) => name);
  const joined = [...dot.matchAll(/(f\d+_\d+) -> (f\d+_\d+)/g)].flatMap((edge) => edge.slice(1));
  expect(new Set(joined)).toEqual(new Set(declared));
});

test('each barrier in the code is a boundary with a cause', () => {
  const { assembly, inspection } = compiled(
    'void bump(int *p) {\n  int old = *p;\n  *p = old + 1;\n}',
    {
      machine: PRESETS.scalar,
      scope: 'program',
    },
  );
  const { boundaries } = inspection;
  expect(boundaries.reduce((sum, { count }) => sum + count, 0)).toBe(
    assembly.match(/\.bar /g).length,
  );
  expect(boundaries).toContainEqual(
    expect.objectContaining({
      cause: 'antidependence',
      load: expect.objectContaining({ line: 2 }),
      store: expect.objectContaining({ line: 3 }),
    }),
  );
});
