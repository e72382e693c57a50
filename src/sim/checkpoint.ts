/** Each part of the machine saves its state as a function that puts it back, any number of times. */
export type Restore = () => void;

export function together(...parts: readonly (Restore | undefined)[]): Restore {
  return () => parts.forEach((restore) => restore?.());
}

type Arrays = readonly (Uint8Array | Int32Array | Float64Array)[];

/** Typed arrays are restored in place, since other parts hold on to them. */
export function saveArrays(...arrays: Arrays): Restore {
  return saveMovable(() => arrays);
}

/** The same for arrays that may have moved to another buffer by then. */
export function saveMovable(current: () => Arrays): Restore {
  const copies = current().map((array) => array.slice());
  return () => current().forEach((array, index) => array.set(copies[index]));
}

/** Saves every field of an object, but nothing that the fields point to. */
export function saveFields(object: object): Restore {
  const copy = { ...object };
  return () => void Object.assign(object, copy);
}

/** Saves a list whose items never change. */
export function saveList<T>(list: T[]): Restore {
  const copy = [...list];
  return () => {
    list.length = 0;
    for (const item of copy) list.push(item);
  };
}
