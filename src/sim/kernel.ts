/**
 * Measures and repeats the calls of one function. With no kernel named, the whole run counts as
 * one such call.
 */
import type { Program } from '../asm/program.ts';
import { UsageError } from '../diagnostics/errors.ts';
import { REGISTER } from '../machine/registers.ts';
import { saveFields, together, type Restore } from './checkpoint.ts';
import type { Parts } from './parts.ts';
import type { Processor } from './processor.ts';
import { indexAt, NOWHERE } from './state.ts';

export function kernelEntry(program: Program, label: string | undefined): number {
  if (label === undefined) return NOWHERE;
  const index = indexAt(program.symbols.get(label) ?? 0);
  if (!program.instructions[index])
    throw new UsageError(`the program has no function '${label}' to use as the kernel`);
  return index;
}

export class Kernel {
  private entered = false;
  private stackPointer = 0;
  private repeatsLeft = 0;
  private rewind: Restore | undefined = undefined;

  constructor(
    private readonly parts: Parts,
    private readonly processor: Processor,
    private readonly entry: number,
    private readonly repeat: number,
  ) {
    if (entry === NOWHERE) this.enter();
    else processor.watchPc = entry;
  }

  /** Called at `watchPc`. It says whether that was a call or a return, and not a deeper recursion. */
  cross(): boolean {
    const { meter, state } = this.parts;
    if (!meter.measuring) this.enter();
    else if (state.general[REGISTER.sp] >= this.stackPointer) this.finishCall();
    else return false;
    return true;
  }

  /** Ends the current call, if there is one, and says whether it starts over. */
  finishCall(): boolean {
    const { meter, console, injector, regions } = this.parts;
    this.processor.awaitVectorUnit();
    if (!meter.measuring) return false;
    regions.chargeCycles();
    if (this.repeatsLeft > 0) {
      this.repeatsLeft--;
      console.mute(true);
      regions.end();
      this.rewind!();
      this.countCall();
      return true;
    }
    if (this.rewind) console.mute(false);
    meter.pause();
    injector.update();
    this.processor.watchPc = this.entry;
    return false;
  }

  checkpoint(): Restore {
    return together(saveFields(this), saveFields(this.processor));
  }

  private enter(): void {
    const { state, meter, system, injector, regions } = this.parts;
    this.processor.awaitVectorUnit();
    regions.chargeCycles();
    if (!this.entered) system.makeCold();
    this.entered = true;
    this.stackPointer = state.general[REGISTER.sp];
    if (this.entry !== NOWHERE) this.processor.watchPc = indexAt(state.general[REGISTER.ra]);
    this.repeatsLeft = this.repeat - 1;
    if (this.repeatsLeft > 0) this.rewind = this.saveProgramState();
    meter.resume();
    injector.update();
    this.countCall();
  }

  private countCall(): void {
    if (this.entry !== NOWHERE) this.parts.meter.counts.kernelCalls++;
  }

  private saveProgramState(): Restore {
    const { state, console, regions, meter } = this.parts;
    const { memory } = this.parts.system;
    regions.countFinished(meter.clock);
    const { counter } = regions;
    const contents = memory.snapshot();
    return together(
      state.checkpoint(),
      console.checkpointHost(),
      regions.checkpointRestartPc(),
      () => {
        memory.restore(contents);
        regions.counter = counter;
      },
    );
  }
}
