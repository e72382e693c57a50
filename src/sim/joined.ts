/** A mechanism that has joined a run: its hooks, and the view of the machine that they are given. */
import { inputError } from '../diagnostics/errors.ts';
import type { Machine } from '../machine/machine.ts';
import { MASK_REGISTERS } from '../machine/registers.ts';
import type { Operation } from './engine/decode.ts';
import type { Cause, Hooks, Mechanism, Run, Target, VectorInstruction } from './mechanism.ts';
import type { Meter } from './meter.ts';
import { targetOf } from './schemes.ts';
import type { State } from './state.ts';
import type { VectorUnit } from './vector/unit.ts';
import type { PipelineExceptions } from './vliw/exceptions.ts';
import { PLACE } from './vliw/results.ts';

export class Joined implements Run {
  readonly target: Target;
  readonly hooks: Hooks;
  readonly savedBytes: number;
  /** If so, each vector instruction must be stepped, between `beforeVector` and `afterVector`. */
  readonly watchesVectors: boolean;

  constructor(
    readonly mechanism: Mechanism,
    machine: Machine,
    private readonly state: State,
    private readonly meter: Meter,
    private readonly vector: VectorUnit,
    private readonly exceptions: PipelineExceptions | undefined,
  ) {
    this.target = targetOf(machine);
    this.savedBytes = this.checked(mechanism.savedBytes(this.target), 'gave savedBytes of');
    this.checked(mechanism.bufferBytes(this.target) ?? 0, 'gave bufferBytes of');
    this.hooks = mechanism.join(this);
    const { beforeVector, afterVector, renamesVectors, repeatsAccesses } = this.hooks;
    this.watchesVectors = Boolean(beforeVector || afterVector || renamesVectors || repeatsAccesses);
  }

  get clock(): number {
    return this.meter.clock;
  }

  get instructions(): number {
    return this.meter.instructions;
  }

  get vectorIdleAt(): number {
    return this.vector.timing.idleAt;
  }

  get resultsInFlight(): number {
    return this.state.pipeline?.count ?? 0;
  }

  get drainCycles(): number {
    return this.state.pipeline?.drainCycles() ?? 0;
  }

  get loopCounter(): number {
    return this.state.pipeline ? this.state.general[PLACE.counter] : 0;
  }

  get sinceLoopCount(): number {
    return this.meter.instructions - (this.exceptions?.lastCount ?? -Infinity);
  }

  waitUntil(time: number): void {
    this.meter.idleUntil(this.checked(Math.max(0, time), 'tried to wait until cycle'));
  }

  charge(cycles: number): void {
    this.meter.chargeHandler(this.checked(cycles, 'tried to charge'));
  }

  /** Gives the handler time that passes before the handler starts. */
  enterHandler(cause: Cause): number {
    return this.checked(this.hooks.enterHandler?.(cause) ?? 0, 'gave a delay of');
  }

  beforeVector(operation: Operation): void {
    const { result, sources } = operation;
    const instruction = this.describe(operation);
    this.hooks.beforeVector?.(instruction);
    if (!this.hooks.renamesVectors || result < 0) return;
    // Elements that the instruction leaves alone have to come from the old register.
    const { full, maximum } = this.state.vector;
    const partial = instruction.elements < maximum || full[operation.mask] === 0;
    this.vector.timing.rename(result, partial || sources.includes(result));
  }

  afterVector(operation: Operation): void {
    this.hooks.afterVector?.(this.describe(operation));
  }

  private describe(operation: Operation): VectorInstruction {
    const { result, access } = operation;
    const writes = result < 0 ? undefined : result < MASK_REGISTERS ? 'mask' : 'vector';
    return { writes, access: access?.direction, elements: this.vector.elementsOf(operation) };
  }

  /** One NaN from a plugin would spoil every figure, and keep `maxCycles` from ever being reached. */
  private checked(value: number, deed: string): number {
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw inputError(
      `the mechanism '${this.mechanism.name}' ${deed} ${value}, where a whole number from 0 up is needed`,
    );
  }
}
