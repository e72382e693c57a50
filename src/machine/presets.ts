/** The built-in machines. Each is valid under `schema.ts`, and a machine file may extend any. */

import type { Machine } from './machine.ts';

/** The memory system is that of section 8.1 of the thesis. */
const scalar: Machine = {
  name: 'scalar',
  cache: { bytes: 32768, ways: 32, lineBytes: 32, hitCycles: 2, missCycles: 35, lineCycles: 4 },
  tlb: {
    refill: 'software',
    entries: 248,
    microEntries: 10,
    microMissCycles: 1,
    softwareHitCycles: 10,
    softwareMissCycles: 50,
    softwareNestedCycles: 100,
    hardwareCycles: 50,
  },
  memory: { pageSize: 4096, frames: 0, limitBytes: 512 * 1024 * 1024 },
  handlers: {
    pageFaultCycles: 1000,
    interruptCycles: 100,
    switchCycles: 200,
    saveBytesPerCycle: 8,
    hostCallCycles: 40,
  },
};

export const RENAME = { registers: 16, stores: 4, entries: 64 };

const vmips: Machine = {
  ...scalar,
  name: 'vmips',
  vector: {
    lanes: 4,
    registers: 32,
    length: 64,
    chaining: true,
    inOrder: false,
    sharedMemoryPipe: false,
    queue: 16,
    startup: { integer: 2, logic: 2, add: 6, multiply: 7, divide: 20, load: 4, store: 4 },
    rename: RENAME,
  },
};

/** Hennessy and Patterson's machine, which has neither a cache nor virtual memory. */
const textbook: Machine = {
  ...scalar,
  name: 'vmips-textbook',
  cache: { ...scalar.cache, bytes: 0, hitCycles: 1 },
  tlb: { ...scalar.tlb, refill: 'off' },
  vector: {
    lanes: 1,
    registers: 8,
    length: 64,
    chaining: true,
    inOrder: true,
    sharedMemoryPipe: true,
    queue: 16,
    startup: { integer: 6, logic: 6, add: 6, multiply: 7, divide: 20, load: 12, store: 12 },
    rename: RENAME,
  },
};

/** The slots, and the latencies of loads and multiplies, are those of chapter 5 of the thesis. */
const vliw: Machine = {
  ...scalar,
  name: 'vliw',
  vliw: {
    slots: { arithmetic: 3, load: 1, store: 1 },
    latency: { integer: 1, multiply: 2, divide: 8, float: 2, load: 2 },
    registers: { general: 32, floating: 16 },
    model: 'EQ',
    aluInputs: true,
  },
};

/** The latencies of integer and floating-point adds are those of Smith and Pleszkun's examples. */
const pipelined: Machine = {
  ...scalar,
  name: 'pipelined',
  pipeline: {
    issue: 'in-order',
    stores: 'pipeline',
    interrupts: 'flush',
    entries: 8,
    instances: 7,
    predictBranches: false,
    fetchCycles: 1,
    notifyCycles: 0,
    latency: { integer: 2, add: 6, multiply: 7, divide: 20, branch: 1, store: 2 },
    units: { integer: 2, add: 1, multiply: 2, divide: 1, memory: 1 },
    stations: { integer: 4, add: 3, multiply: 2, divide: 2, memory: 6 },
    checkpoints: { count: 2, distance: 16, stores: 8 },
  },
};

export const PRESETS = { vmips, 'vmips-textbook': textbook, vliw, scalar, pipelined } as const;
