/** From the distances in both directions to the figures that papers report. */
import { quantile } from '../sorted.ts';

export interface ThresholdScore {
  threshold: number;
  /** The share of the result that is within the threshold of the reference. */
  precision: number;
  /** The share of the reference that is within it of the result. */
  recall: number;
  /** Their harmonic mean. */
  fScore: number;
}

export interface DistanceScores {
  /** The mean distance from the result to the reference. */
  accuracy: number;
  /** The mean distance from the reference to the result. */
  completeness: number;
  /** Half the sum of those two. */
  chamferL1: number;
  /** Half the sum of the two mean squared distances. */
  chamferL2: number;
  /** The largest distance in either direction. */
  hausdorff: number;
  /** The larger of the two directions' 95th percentiles. */
  hausdorff95: number;
  fScores: ThresholdScore[];
}

export function scoreDistances(
  fromResult: Float64Array,
  fromReference: Float64Array,
  thresholds: readonly number[],
): DistanceScores {
  const [there, back] = [fromResult, fromReference].map((own) => summarize(own, thresholds));
  return {
    accuracy: there.mean,
    completeness: back.mean,
    chamferL1: (there.mean + back.mean) / 2,
    chamferL2: (there.meanSquare + back.meanSquare) / 2,
    hausdorff: Math.max(there.largest, back.largest),
    hausdorff95: Math.max(there.percentile95, back.percentile95),
    fScores: thresholds.map((threshold, at) => {
      const [precision, recall] = [there.shares[at], back.shares[at]];
      const sum = precision + recall;
      return { threshold, precision, recall, fScore: sum && (2 * precision * recall) / sum };
    }),
  };
}

interface Summary {
  mean: number;
  meanSquare: number;
  largest: number;
  percentile95: number;
  /** The share that is within each threshold. */
  shares: number[];
}

function summarize(distances: Float64Array, thresholds: readonly number[]): Summary {
  const count = distances.length;
  const sizes = new Float64Array(count);
  const within = new Int32Array(thresholds.length);
  let [sum, sumOfSquares, largest] = [0, 0, 0];
  for (let at = 0; at < count; at++) {
    const size = (sizes[at] = Math.abs(distances[at]));
    sum += size;
    sumOfSquares += size * size;
    if (size > largest) largest = size;
    for (let own = 0; own < within.length; own++) within[own] += +(size <= thresholds[own]);
  }
  return {
    mean: sum / count,
    meanSquare: sumOfSquares / count,
    largest,
    percentile95: quantile(sizes, 0.95),
    shares: Array.from(within, (own) => own / count),
  };
}

/** The mean |cos| between the rows of `a` and `b`, over the pairs that have one. NaN if none does. */
export function meanCosine(a: Float64Array, b: Float64Array, dimension: number): number {
  let [sum, count] = [0, 0];
  for (let at = 0; at < a.length;) {
    let ab = 0;
    let aa = 0;
    let bb = 0;
    for (const end = at + dimension; at < end; at++) {
      ab += a[at] * b[at];
      aa += a[at] * a[at];
      bb += b[at] * b[at];
    }
    const cosine = Math.abs(ab) / Math.sqrt(aa * bb);
    if (!Number.isFinite(cosine)) continue;
    sum += Math.min(1, cosine);
    count++;
  }
  return sum / count;
}
