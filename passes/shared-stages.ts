/**
 * One program is often built several ways, and the builds differ only in their last passes. This
 * keeps the module as each early stage leaves it, and starts later builds from a copy.
 */

import { cloneModule } from '../src/ir/clone-module.ts';
import type { Module } from '../src/ir/ir.ts';
import type { PassOptions, Remark } from './pass.ts';
import { runStage, STAGES } from './pipeline.ts';

export interface Optimized {
  readonly module: Module;
  readonly remarks: readonly Remark[];
}

export class SharedStages {
  private readonly kept = new Map<string, Optimized>();

  /** `fresh` gives the same program each time, as it is before any pass. */
  run(fresh: () => Module, options: PassOptions): Optimized {
    const { optimize, fastMath, disabled, machine } = options;
    const [scalar, parallel, restart] = STAGES;
    const after = (stage: typeof scalar, { module, remarks }: Optimized): Optimized => ({
      module,
      remarks: remarks.concat(runStage(stage, module, options)),
    });
    const common = [optimize, fastMath, [...disabled]];
    const afterScalar = (): Optimized =>
      this.copyOf(common, () => after(scalar, { module: fresh(), remarks: [] }));
    return after(
      restart,
      this.copyOf([common, machine], () => after(parallel, afterScalar())),
    );
  }

  private copyOf(settings: unknown, make: () => Optimized): Optimized {
    const key = JSON.stringify(settings);
    const result = this.kept.get(key) ?? make();
    this.kept.set(key, result);
    return { module: cloneModule(result.module), remarks: result.remarks };
  }
}
