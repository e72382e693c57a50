/** What a trace can be narrowed to. A filter that is absent lets everything through. */

/** `restart` is the faults that restart a region, and so a part of `fault`. */
export const EVENT_KINDS = ['instruction', 'fault', 'restart', 'region', 'access'] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

export const DEFAULT_EVENTS: readonly EventKind[] = ['instruction', 'fault', 'region'];
export const DEFAULT_WINDOW = 12;

/** Both ends are inclusive. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export interface LineRange extends Range {
  readonly file?: string;
}

export interface TraceOptions {
  readonly events?: readonly EventKind[];
  /** Numbered from 1, as in the fault log. */
  readonly faults?: readonly Range[];
  /** The instructions to show on each side of a fault. */
  readonly window?: number;
  readonly functions?: readonly string[];
  readonly lines?: readonly LineRange[];
  readonly regions?: readonly number[];
}

export function covers(ranges: readonly Range[], value: number): boolean {
  return ranges.some(({ from, to }) => from <= value && value <= to);
}
