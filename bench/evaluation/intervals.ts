/** How many of testdata's pipelined loops reach their minimum initiation interval. */

import { compile } from '../../src/compiler/compile.ts';
import { readSource } from '../../src/compiler/files.ts';
import { describePosition } from '../../src/diagnostics/source.ts';
import { PRESETS } from '../../src/machine/presets.ts';
import { testPrograms } from '../../src/testing/testdata.ts';
import type { Table } from './format.ts';

export function intervals(): Table {
  // A source loop counts once, however often it is inlined, and as its worst copy.
  const excess = new Map<string, number>();
  for (const { path } of testPrograms()) {
    const { loops } = compile([readSource(path)], { machine: PRESETS.vliw });
    for (const { origin, schedule } of loops.filter(({ fillsBuffer }) => !fillsBuffer)) {
      const over = schedule
        ? schedule.initiationInterval - Math.max(schedule.resourceBound, schedule.recurrenceBound)
        : Infinity;
      const key = describePosition(origin);
      excess.set(key, Math.max(over, excess.get(key) ?? 0));
    }
  }
  const row = (name: string, counts: (over: number) => boolean): string[] => {
    const loops = [...excess.values()].filter(counts).length;
    return [name, `${loops}`, `${((100 * loops) / excess.size).toFixed(1)}%`];
  };
  return [
    ['Initiation interval', 'Loops', 'Share'],
    row('At the minimum', (over) => over === 0),
    row('Above it', (over) => over > 0 && over < Infinity),
    row('List scheduled instead', (over) => over === Infinity),
  ];
}
