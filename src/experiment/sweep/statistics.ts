/** A mean over seeds, with its confidence interval from Student's t distribution. */

export const CONFIDENCE = 0.95;

export interface Estimate {
  readonly mean: number;
  /** Null with one sample, which says nothing of the spread. */
  readonly low: number | null;
  readonly high: number | null;
}

/** P(|T| < t) at `angle` = atan(t / sqrt(degrees)). With whole degrees the series is finite. */
function probabilityWithin(angle: number, degrees: number): number {
  const odd = degrees % 2 === 1;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = odd ? 1 : 0, term = odd ? cosine : 1; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

const BISECTIONS = 50;
/** Rounded, so that results do not depend on the last bit of a host's trigonometry. */
const DIGITS = 8;

function criticalValue(degrees: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (probabilityWithin(middle, degrees) < CONFIDENCE) low = middle;
    else high = middle;
  }
  return Number((Math.sqrt(degrees) * Math.tan(low)).toPrecision(DIGITS));
}

/** Summed as differences from the first, so that equal values give exactly that value. */
export function mean(values: readonly number[]): number {
  const [first] = values;
  return first + values.reduce((sum, value) => sum + (value - first), 0) / values.length;
}

/** Gives the function that estimates a mean from `count` samples. */
export function estimator(count: number): (samples: readonly number[]) => Estimate {
  if (count === 1) return ([only]) => ({ mean: only, low: null, high: null });
  const t = criticalValue(count - 1);
  return (samples) => {
    const centre = mean(samples);
    const squares = samples.reduce((sum, sample) => sum + (sample - centre) ** 2, 0);
    const margin = t * Math.sqrt(squares / (count - 1) / count);
    return { mean: centre, low: centre - margin, high: centre + margin };
  };
}
