/** A plugin's mechanism, wrapped so that its failures are reported as its own and not as our bugs. */

import { InputError } from '../../diagnostics/errors.ts';
import type { Mechanism } from '../../sim/mechanism.ts';
import { MachineStop } from '../../sim/result.ts';
import { blame, type PluginSource } from './blame.ts';

/** The functions that give an object with more functions. */
const FACTORIES = ['join', 'recovery'];

/** Those of a class too. */
function keysOf(object: object): string[] {
  const parent: object | null = Object.getPrototypeOf(object);
  const inherited = parent && parent !== Object.prototype ? keysOf(parent) : [];
  return [
    ...inherited,
    ...Object.getOwnPropertyNames(object).filter((key) => key !== 'constructor'),
  ];
}

export function addedMechanism(mechanism: Mechanism, source?: PluginSource): Mechanism {
  const subject = `the mechanism '${mechanism.name}'${source ? ` of ${source.file.name}` : ''}`;

  function guardedMember(object: object, key: string): unknown {
    const member: unknown = Reflect.get(object, key);
    if (typeof member !== 'function') return member;
    const isFactory = FACTORIES.includes(key);
    return (...args: unknown[]) => {
      try {
        const result: unknown = member.apply(object, args);
        if (!isFactory) return result;
        if (typeof result !== 'object' || result === null)
          throw new Error('it must return an object');
        return guarded(result);
      } catch (error) {
        if (error instanceof MachineStop || error instanceof InputError) throw error;
        throw blame(`${subject} failed in ${key}`, error, source);
      }
    };
  }

  function guarded<T extends object>(object: T): T {
    return Object.fromEntries(keysOf(object).map((key) => [key, guardedMember(object, key)])) as T;
  }

  return guarded(mechanism);
}
