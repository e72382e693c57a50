/**
 * Makes the source of a function into WebAssembly that works on one run's memory. Each function is a
 * module of its own, so that the host optimises it once for all the runs that use it.
 */
import { compile } from './compile.ts';
import type { Layout } from './layout.ts';

export type Linked = (...words: number[]) => number;

interface Memory {
  readonly buffer: ArrayBuffer;
}

interface FunctionTable {
  grow(by: number, value: Linked): number;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number }) => Memory;
  Table: new (type: { element: 'anyfunc'; initial: number }) => FunctionTable;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, Linked> };
};

interface Compiled {
  readonly module: object;
  readonly imports: readonly string[];
}

const MEMORY_PAGE = 1 << 16;
const MOST_LAYOUTS = 16;
const MOST_MODULES = 256;

/** A memo of `compile`, by layout and then by source. No result depends on what it holds. */
const compiled = new Map<string, Map<string, Compiled>>();

/** It keeps the `most` keys that were last asked for. */
function recall<T>(memo: Map<string, T>, most: number, key: string, make: () => T): T {
  const value = memo.get(key) ?? make();
  memo.delete(key);
  if (memo.size === most) memo.delete(memo.keys().next().value!);
  memo.set(key, value);
  return value;
}

/** Gives the source of a function that is called by name, or else a function of the host's. */
export type Library = (name: string) => string | Linked;

export class Linker {
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });
  private readonly modules: Map<string, Compiled>;
  private readonly named = new Map<string, Linked>();

  private constructor(
    private readonly layout: Layout,
    private readonly memory: Memory,
    private readonly library: Library,
  ) {
    const key = [...layout.tables].map(([name, { address, gap }]) => `${name} ${address} ${gap}`);
    this.modules = recall(compiled, MOST_LAYOUTS, key.join(), () => new Map());
    layout.bind(memory.buffer);
  }

  /** Undefined if the host has no WebAssembly, or too little address space for its memory. */
  static open(layout: Layout, library: Library): Linker | undefined {
    if (typeof WebAssembly === 'undefined') return undefined;
    const pages = Math.ceil(layout.bytes / MEMORY_PAGE);
    let memory: Memory;
    try {
      memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
    return new Linker(layout, memory, library);
  }

  get(name: string): Linked {
    let linked = this.named.get(name);
    if (linked) return linked;
    const found = this.library(name);
    this.named.set(name, (linked = typeof found === 'string' ? this.link(found) : found));
    return linked;
  }

  /** Gives the function's number for `callTable`, which is never 0. */
  enter(source: string): number {
    return this.table.grow(1, this.link(source));
  }

  private link(source: string): Linked {
    const { module, imports } = recall(this.modules, MOST_MODULES, source, () => {
      const { bytes, imports } = compile(source, this.layout.tables);
      return { module: new WebAssembly.Module(bytes), imports };
    });
    const { memory, table } = this;
    const env = {
      memory,
      table,
      ...Object.fromEntries(imports.map((name) => [name, this.get(name)])),
    };
    return Object.values(new WebAssembly.Instance(module, { env }).exports)[0];
  }
}
