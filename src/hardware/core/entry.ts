/** An instruction in flight. The core has a fixed ring of these, so issuing allocates nothing. */
import type { InFlight } from '../../sim/mechanism.ts';
import type { MachineStop, Stages } from '../../sim/result.ts';
import { BLOCK_WORDS, RESULTS } from './meaning.ts';
import type { Operation } from './operation.ts';

/** A stage that has not been reached. Cycles count from 1. */
export const NOT_YET = 0;

/** What the instruction will raise in the place of writing its result. */
type Exception = 'miss' | 'interrupt' | MachineStop;

export class Entry implements InFlight {
  /** Where its operands and its results are. */
  readonly block: number;
  private readonly results: number;
  operation = undefined as unknown as Operation;
  pc = 0;
  count = 0;
  /** The PC that follows it, once it has executed. */
  next = 0;
  /** How many instructions must have finished, in order, before it may write. */
  after = 0;
  /** A bit for each source whose value it lacks. */
  missing = 0;
  /** A bit for each target of which it was still the youngest writer when it finished. */
  newest = 0;
  exception: Exception | undefined = undefined;
  /** Whether a load has yet to read memory, or a store to change it. */
  accessPending = false;
  issuedAt = NOT_YET;
  readAt = NOT_YET;
  executedAt = NOT_YET;
  /** When it wrote its result, or raised its exception. */
  finishedAt = NOT_YET;
  /** In the result shift register: its cycle on the bus, and the entry that comes next. */
  due = NOT_YET;
  behind: Entry | undefined = undefined;

  constructor(
    readonly slot: number,
    private readonly words: Int32Array,
  ) {
    this.block = slot * BLOCK_WORDS;
    this.results = this.block + RESULTS;
  }

  get targets(): readonly number[] {
    return this.operation.targets;
  }

  get stores(): boolean {
    return this.operation.stores;
  }

  get bytes(): number {
    return this.operation.bytes;
  }

  /** It means something once the base register, the first source, has arrived. */
  get address(): number {
    const { offset, addressMask } = this.operation;
    return (this.words[this.block] + offset) & addressMask;
  }

  receive(source: number, value: number): void {
    this.words[this.block + source] = value;
    this.missing &= ~(1 << source);
  }

  result(register: number): number {
    return this.words[this.results + this.indexOf(register)];
  }

  isNewest(register: number): boolean {
    return (this.newest & (1 << this.indexOf(register))) !== 0;
  }

  writeTo(file: Int32Array): void {
    const { newest, operation, words, results } = this;
    if ((newest & 1) !== 0) file[operation.firstTarget] = words[results];
    if ((newest & 2) !== 0) file[operation.secondTarget] = words[results + 1];
  }

  /** The stages that it had passed by the end of a cycle. */
  stages(now: number, commit?: number): Stages {
    const passed = (cycle: number): number | undefined =>
      cycle === NOT_YET || cycle > now ? undefined : cycle;
    return {
      issue: this.issuedAt,
      read: passed(this.readAt),
      execute: passed(this.executedAt),
      write: this.exception === undefined ? passed(this.finishedAt) : undefined,
      commit,
    };
  }

  private indexOf(register: number): number {
    return this.operation.firstTarget === register ? 0 : 1;
  }
}
