/**
 * Compiles one shape at two sizes in this process, and prints what each cost as JSON. The engine is
 * warmed first, and the sizes take turns: the cost of warming would otherwise fall on the small size
 * and hide the growth.
 */

import { GCProfiler, getHeapStatistics } from 'node:v8';
import { compile, type Compilation } from '../../src/compiler/compile.ts';
import { findPreset } from '../../src/machine/configure.ts';
import { SHAPES } from './shapes.ts';

export interface Cost {
  readonly characters: number;
  readonly seconds: number;
  /** All the bytes ever allocated, which a structure counts towards however briefly it lives. */
  readonly allocated: number;
  /** The bytes that the finished compilation holds. */
  readonly held: number;
}

/** The quickest counts, since other work on the host only ever adds time. */
const ROUNDS = 3;

const [name, target] = process.argv.slice(2);
const shape = SHAPES[name];
const [small, large] = [shape.make(shape.size), shape.make(10 * shape.size)];
/** The latest compilation of each text. */
const results = new Map<string, Compilation>();

function heapBytes(): number {
  return getHeapStatistics().used_heap_size;
}

/** The mean of `runs` compilations. */
function work(text: string, runs: number): Pick<Cost, 'seconds' | 'allocated'> {
  const profiler = new GCProfiler();
  profiler.start();
  const [start, before] = [process.cpuUsage(), heapBytes()];
  for (let run = 0; run < runs; run++)
    results.set(text, compile([{ name: shape.file, text }], { machine: findPreset(target) }));
  const { user, system } = process.cpuUsage(start);
  let allocated = heapBytes() - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics)
    allocated += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  return { seconds: (user + system) / 1e6 / runs, allocated: allocated / runs };
}

function settledHeapBytes(): number {
  // Weak tables give up their entries one collection after their keys.
  for (let round = 0; round < 6; round++) gc!();
  return heapBytes();
}

function heldBy(text: string): number {
  const before = settledHeapBytes();
  results.delete(text);
  return before - settledHeapBytes();
}

work(large, 1);
work(small, 5);
// The small size goes last, or what the large one leaves behind would count as held by it.
const rounds = Array.from({ length: ROUNDS }, () => [work(large, 1), work(small, 5)].reverse());
const costs = [small, large].map((text, k): Cost => {
  const [quickest] = rounds.map((round) => round[k]).sort((a, b) => a.seconds - b.seconds);
  return { characters: text.length, ...quickest, held: heldBy(text) };
});
console.log(JSON.stringify(costs));
