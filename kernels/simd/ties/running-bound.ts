/**
 * Adding a site only lowers T, so the level of the candidates so far bounds a search. Among n ties it lies
 * about n^¼ times closer to d² than ρ·d² does.
 */
import { add, both, leastLane, mul, positivePart, sub, sumOfLanes } from '../lanes';
import { CANDIDATE_BYTES, Scratch } from '../scratch';
import { LEAST } from './ties';

/** A search lowers its bound when its candidates take this many bytes, and at each doubling. */
export const FIRST_CROWD = 16 * CANDIDATE_BYTES;
/** Below this, the step would be lost in the rounding of the bound. */
const LEAST_WIDTH = 1e-9;
const LEAST_SPREAD = 0.02;

/** One of Newton's steps on (Σv⁴)^¼ = (1 − 1/ρ)·T. The left side is convex, so it stays above T. */
export function lowerBound(end: usize, bound: f64, rho: f64): f64 {
  // Within a tiny blob every site stays below the level, and the pass would be wasted.
  const first = leastLane<f64>(v128.load(Scratch.candidates, LEAST));
  const last = leastLane<f64>(v128.load(end - CANDIDATE_BYTES, LEAST));
  if (abs(last - first) < LEAST_SPREAD * (bound - first)) return bound;
  const inverse = both(1 / bound);
  let v3 = both(0);
  let v4 = v3;
  for (let candidate = Scratch.candidates; candidate < end; candidate += CANDIDATE_BYTES) {
    // @unroll
    for (let pair = 0; pair < 4; pair++) {
      const v = positivePart(sub(both(1), mul(v128.load(candidate + 16 * pair), inverse)));
      const cube = mul(mul(v, v), v);
      v3 = add(v3, cube);
      v4 = add(v4, mul(cube, v));
    }
  }
  const width = (rho - 1) / rho;
  const norm = sqrt(sqrt(sumOfLanes(v4)));
  const step = (norm - width) / ((norm * sumOfLanes(v3)) / sumOfLanes(v4) - width);
  return width > LEAST_WIDTH && norm > width && step < 1 ? bound * (1 - step) : bound;
}
