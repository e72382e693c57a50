/** Each part of the machine saves its state as a function that puts it back, any number of times. */
export type Restore = () => void;

export function together(...parts: readonly (Restore | undefined)[]): Restore {
  return () => parts.forEach((restore) => restore?.());
}

/** Typed arrays are restored in place, since translated code holds on to them. */
export function saveArrays(
  ...arrays: readonly (Uint8Array | Int32Array | Float64Array)[]
): Restore {
  const copies = arrays.map((array) => array.slice());
  return () => arrays.forEach((array, index) => array.set(copies[index]));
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
