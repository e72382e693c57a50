/** Makes a row of the schedule from a plugin's pass. The IR that it leaves is always checked. */

import type { AddedPass, PassOptions } from '../../../passes/pass.ts';
import { checkFunction } from '../../ir/check.ts';
import { parameterValue } from '../../machine/machine.ts';
import { PARAMETERS, unknownKeyMessage } from '../../machine/schema.ts';
import { blame, type PluginSource } from './blame.ts';
import { FunctionView } from './function-view.ts';
import type { Pass, PassSettings } from './pass-types.ts';

function settingsOf({ markers, fastMath, machine }: PassOptions): PassSettings {
  return {
    markers,
    fastMath,
    parameter(key) {
      if (!PARAMETERS.has(key)) throw new Error(unknownKeyMessage(String(key)));
      return parameterValue(machine, key) as ReturnType<PassSettings['parameter']>;
    },
  };
}

function runToEnd(result: unknown): void {
  if (!(result instanceof Promise)) return;
  // Whatever it goes on to do fails, and this one error says why.
  result.catch(() => {});
  throw new Error('run must not be async');
}

export function addedPass(pass: Pass, source?: PluginSource): AddedPass {
  const { name, summary = '', before, after } = pass;
  const subject = `the pass '${name}'${source ? ` of ${source.file.name}` : ''}`;
  return {
    name,
    summary,
    side: before === undefined ? 'after' : 'before',
    anchor: (before ?? after)!,
    run(module, context) {
      const settings = settingsOf(context.options);
      for (const fn of module.functions.filter(({ library }) => !library)) {
        try {
          FunctionView.edit(fn, context, (view) => runToEnd(pass.run(view, settings)));
        } catch (error) {
          throw blame(`${subject} failed on '${fn.name}'`, error, source);
        }
        try {
          checkFunction(fn);
        } catch (error) {
          throw blame(`${subject} left invalid IR`, error);
        }
      }
    },
  };
}
