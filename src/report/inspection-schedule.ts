/** The schedules of a source loop on a VLIW machine, as `inspect` shows them. */

import type { EmittedLoop, LoopSchedule } from '../backend/backend.ts';
import { textTable } from './table.ts';

const SLOTS = [
  ['arithmetic', 'int'],
  ['load', 'load'],
  ['store', 'store'],
] as const;

const DISCIPLINES = [
  ['leq', 'under LEQ'],
  ['eq', 'under EQ'],
  ['aluInputs', 'with ALU inputs'],
] as const;

/** `loops` has the main one first. */
export function schedulesJson(loops: readonly EmittedLoop[]): object {
  const [schedule = null, ...others] = loops.map(
    ({ schedule, within, fillsBuffer, reason }) =>
      schedule && { within, fillsBuffer, aboveBoundsBecause: reason ?? null, ...schedule },
  );
  return { schedule, otherSchedules: others.filter((other) => other !== undefined) };
}

/** Pairs of a heading and its text. `reason` is why the interval is above its bounds. */
export function scheduleFacts(schedule: LoopSchedule, reason: string | undefined): string[][] {
  const registers = DISCIPLINES.map(([key, words]) => {
    const { general, floating } = schedule.registers[key];
    return `${general} + ${floating} ${words}`;
  });
  return [
    ['interval', intervalText(schedule)],
    ...(reason ? [['', `above the bounds, since ${reason}`]] : []),
    ['stages', String(schedule.stages)],
    ['kernel copies', String(schedule.unroll)],
    ['registers', `${registers.join(', ')} (general + floating)`],
  ];
}

export function schedulesText([main, ...others]: readonly EmittedLoop[]): string {
  if (!main?.schedule) return '';
  const { schedule, reason } = main;
  const facts = [
    ...scheduleFacts(schedule, reason),
    ...others.map((other) => [
      other.fillsBuffer ? 'buffer loop' : 'also',
      `in ${other.within}: ${other.schedule ? `interval ${intervalText(other.schedule)}` : `list scheduled, since ${other.reason}`}`,
    ]),
  ];
  const slots = slotTable(schedule, (slot) => (slot ? `[${slot.stage}] ${slot.operation}` : '.'));
  return `${indented(facts)}\n${indented(slots)}\n`;
}

function intervalText(schedule: LoopSchedule): string {
  const { initiationInterval, resourceBound, busiestResource, recurrenceBound } = schedule;
  const bounds = `resource bound ${resourceBound}, by ${busiestResource}; recurrence bound ${recurrenceBound}`;
  return `${initiationInterval} (${bounds})`;
}

type Slot = LoopSchedule['kernel'][number]['load'][number];

/** The heading, then a row for each cycle of the kernel. */
export function slotTable<T>({ kernel }: LoopSchedule, show: (slot: Slot) => T): (T | string)[][] {
  const heading = SLOTS.flatMap(([slot, name]) => kernel[0][slot].map((_, k) => `${name}${k + 1}`));
  const rows = kernel.map((row, cycle) => [
    String(cycle),
    ...SLOTS.flatMap(([slot]) => row[slot].map(show)),
  ]);
  return [['cycle', ...heading], ...rows];
}

function indented(rows: readonly string[][]): string {
  return textTable(
    rows.map((row) => ['  ', ...row]),
    Infinity,
  );
}
