/**
 * Where each table that translated code uses lies in a WebAssembly memory. The parts of the machine
 * keep their arrays in ordinary buffers until code turns hot, and only then move them here, since
 * such a memory is too dear to make for a short run.
 */
import type { Table, Type } from './body.ts';

type View =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

interface ViewType<V extends View = View> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): V;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

/** The host's cache line. */
const ALIGNMENT = 64;

function typeOf({ name }: ViewType): Type {
  if (name.startsWith('Float')) return name === 'Float32Array' ? 'single' : 'double';
  return name.startsWith('Uint') ? 'unsigned' : 'signed';
}

/** Numbers some names, as places in an array of words. */
export function places<Name extends string>(...names: Name[]): Readonly<Record<Name, number>> {
  return Object.fromEntries(names.map((name, place) => [name, place])) as Record<Name, number>;
}

export class Layout {
  readonly tables = new Map<string, Table>();
  bytes = 0;
  private readonly binders: ((buffer: ArrayBuffer) => void)[] = [];

  /** Makes room for a table of zeros. `bind` gets it once the memory exists. */
  add<V extends View>(
    name: string,
    View: ViewType<V>,
    length: number,
    bind?: (view: V) => void,
  ): void {
    const address = this.bytes;
    this.bytes += Math.ceil((length * View.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    this.tables.set(name, { address, type: typeOf(View), bytes: View.BYTES_PER_ELEMENT });
    if (bind) this.binders.push((buffer) => bind(new View(buffer, address, length)));
  }

  /** The same for an array that exists already, and whose contents are copied. */
  move<V extends View>(name: string, old: V, bind: (view: V) => void): void {
    this.add(name, old.constructor as ViewType<V>, old.length, (view) => {
      view.set(old);
      bind(view);
    });
  }

  /** Another view of a table, from `offset` bytes on. */
  alias(name: string, View: ViewType, of: string, offset = 0): void {
    const address = this.tables.get(of)!.address + offset;
    this.tables.set(name, { address, type: typeOf(View), bytes: View.BYTES_PER_ELEMENT });
  }

  /** A view of a table of words as doubles, whose high words lie `gap` bytes above their low ones. */
  aliasSplit(name: string, of: string, gap: number): void {
    this.tables.set(name, { ...this.tables.get(of)!, type: 'double', gap });
  }

  /** `bind` gets the quads' words. */
  addQuads(name: string, length: number, bind: (words: Int32Array) => void): void {
    this.add(name, Int32Array, 4 * length, bind);
    this.tables.set(name, { ...this.tables.get(name)!, type: 'quad', bytes: 16 });
  }

  /** Single words, which translated code calls `group.name`. */
  addWords(
    group: string,
    names: Readonly<Record<string, number>>,
    bind: (view: Int32Array) => void,
  ): void {
    this.add(group, Int32Array, Object.keys(names).length, bind);
    for (const [name, place] of Object.entries(names))
      this.alias(`${group}.${name}`, Int32Array, group, 4 * place);
  }

  bind(buffer: ArrayBuffer): void {
    for (const bind of this.binders) bind(buffer);
  }
}
