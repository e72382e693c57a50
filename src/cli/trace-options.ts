/** The options of `run --trace`. Each takes a list with commas, may be repeated, and implies `--trace`. */

import { InvalidArgumentError, type Command } from 'commander';
import {
  DEFAULT_EVENTS,
  DEFAULT_WINDOW,
  EVENT_KINDS,
  type EventKind,
  type LineRange,
  type Range,
  type TraceOptions,
} from '../report/trace/options.ts';
import { wholeNumber } from './options.ts';

export interface TraceFlags {
  readonly trace?: boolean;
  readonly traceFault?: Range[];
  readonly traceWindow?: number;
  readonly traceFunction?: string[];
  readonly traceLine?: LineRange[];
  readonly traceRegion?: number[];
  readonly traceEvents?: EventKind[];
}

function listOf<T>(parse: (item: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, ...text.split(',').map((item) => parse(item.trim()))];
}

function range(text: string): Range {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(text) ?? [];
  const [from, to] = [Number(first), Number(last)];
  if (from >= 1 && to >= from) return { from, to };
  throw new InvalidArgumentError('Give a number from 1 up, or a range such as 3-5.');
}

function lineRange(text: string): LineRange {
  const colon = text.lastIndexOf(':');
  return { ...range(text.slice(colon + 1)), file: colon > 0 ? text.slice(0, colon) : undefined };
}

function regionId(text: string): number {
  return wholeNumber(0)(text.replace(/^r/i, ''));
}

function eventKind(text: string): EventKind {
  const kind = EVENT_KINDS.find((known) => [known, `${known}s`, `${known}es`].includes(text));
  if (kind) return kind;
  throw new InvalidArgumentError(`Allowed choices are ${EVENT_KINDS.join(', ')}.`);
}

export function addTraceOptions(command: Command): Command {
  return command
    .optionsGroup('Trace (each filter implies --trace, and most take a list with commas):')
    .option('--trace', 'print each instruction and fault to standard error')
    .option(
      '--trace-fault <n[-m]>',
      'only the instructions around these faults, counted from 1',
      listOf(range),
    )
    .option(
      '--trace-window <n>',
      `only n instructions on each side of a fault (${DEFAULT_WINDOW} with --trace-fault)`,
      wholeNumber(0),
    )
    .option(
      '--trace-function <name>',
      'only in this function, also where it is inlined',
      listOf(String),
    )
    .option('--trace-line <[file:]n[-m]>', 'only on these source lines', listOf(lineRange))
    .option(
      '--trace-region <id>',
      "only in this region, as 'rmark inspect' numbers them",
      listOf(regionId),
    )
    .option(
      '--trace-events <kinds>',
      `any of ${EVENT_KINDS.join(', ')} (${DEFAULT_EVENTS.join(',')})`,
      listOf(eventKind),
    );
}

/** Undefined if no trace was asked for. */
export function traceOptions(flags: TraceFlags): TraceOptions | undefined {
  const options = {
    faults: flags.traceFault,
    window: flags.traceWindow,
    functions: flags.traceFunction,
    lines: flags.traceLine,
    regions: flags.traceRegion,
    events: flags.traceEvents,
  };
  const filtered = Object.values(options).some((value) => value !== undefined);
  return flags.trace || filtered ? options : undefined;
}
