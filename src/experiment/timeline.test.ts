import { expect, test } from 'vitest';
import { Timeline } from './timeline.ts';

function fault(kind, cycle, lostCycles, measured = true) {
  return { fault: { kind, cycle }, measured, restart: lostCycles && { lostCycles } };
}

test('lost work lies in the intervals before its fault', () => {
  const timeline = new Timeline();
  timeline.add(fault('tlb', 10, 5));
  timeline.add(fault('page', 20, undefined, false));
  timeline.add(fault('switch', 4000));
  const { intervalCycles, intervals } = timeline;
  expect(intervalCycles).toBe(4);
  expect(intervals.slice(0, 4).map(({ lostCycles }) => lostCycles)).toEqual([0, 3, 2, 0]);
  expect(intervals[2]).toMatchObject({ tlb: 1, restarts: 1 });
  expect(intervals[5].page).toBe(0);
  expect(intervals[1000]).toMatchObject({ interrupt: 1, restarts: 0 });
});

test('its size does not grow with the faults, and none is dropped', () => {
  const timeline = new Timeline();
  for (let k = 1; k <= 200_000; k++) timeline.add(fault('interrupt', 50_000 * k, 7));
  expect(timeline.intervals.length).toBeLessThanOrEqual(1024);
  expect(timeline.intervals.reduce((sum, { interrupt }) => sum + interrupt, 0)).toBe(200_000);
  expect(timeline.lostCycles).toBe(7 * 200_000);
});
