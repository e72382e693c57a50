import { expect, test } from 'vitest';
import { estimator } from './statistics.ts';

// Two-sided 95% values of Student's t, as any statistics table has them.
test.each([
  [1, 12.706],
  [2, 4.303],
  [3, 3.182],
  [4, 2.776],
  [9, 2.262],
  [30, 2.042],
  [1000, 1.962],
])('with %i degrees of freedom the interval is %f standard errors', (degrees, t) => {
  // One sample of n and the rest 0 have a mean of 1 and a standard error of 1.
  const samples = [degrees + 1, ...Array(degrees).fill(0)];
  const { mean, low, high } = estimator(samples.length)(samples);
  expect(mean).toBeCloseTo(1, 9);
  expect(high - mean).toBeCloseTo(t, 3);
  expect(mean - low).toBeCloseTo(t, 3);
});

test('one sample has no interval, and equal samples have no spread', () => {
  expect(estimator(1)([7])).toEqual({ mean: 7, low: null, high: null });
  expect(estimator(3)([0.1, 0.1, 0.1])).toEqual({ mean: 0.1, low: 0.1, high: 0.1 });
});
