/**
 * Adding a site only lowers T, so the level of the candidates so far bounds a search. Among n ties it lies
 * about n^¼ times closer to d² than ρ·d² does.
 */
import { shrinkOfBound } from '../../reference/ties/tie-root';
import { add, both, leastLane, mul, positivePart, sub, sumOfLanes } from '../lanes';
import { aboveFaded, fadeGain } from '../reach/fade';
import { CANDIDATE_BYTES, Scratch } from '../scratch';
import { LEAST, REACHES } from './ties';

/** A search lowers its bound when its candidates take this many bytes, and at each doubling. */
export const FIRST_CROWD = 16 * CANDIDATE_BYTES;
const LEAST_SPREAD = 0.02;

export function lowerBound(end: usize, bound: f64, rho: f64): f64 {
  // Within a tiny blob every site stays below the level, and the pass would be wasted.
  const first = leastLane<f64>(v128.load(Scratch.candidates, LEAST));
  const last = leastLane<f64>(v128.load(end - CANDIDATE_BYTES, LEAST));
  if (abs(last - first) < LEAST_SPREAD * (bound - first)) return bound;
  return stepDown(end, bound, rho, false);
}

/** The same for candidates that may fade. They come in no order, so it takes two steps. */
export function lowerFadedBound(end: usize, bound: f64, rho: f64): f64 {
  for (let step = 0; step < 2; step++) bound = stepDown(end, bound, rho, true);
  return bound;
}

// @inline
function stepDown(end: usize, bound: f64, rho: f64, fades: bool): f64 {
  const inverse = both(1 / bound);
  const gain = fadeGain();
  let v3 = both(0);
  let v4 = v3;
  for (let candidate = Scratch.candidates; candidate < end; candidate += CANDIDATE_BYTES) {
    // @unroll
    for (let pair = 0; pair < 4; pair++) {
      let g = v128.load(candidate + 16 * pair);
      if (fades) g = aboveFaded(g, v128.load(load<usize>(candidate, REACHES) + 16 * pair), gain);
      const v = positivePart(sub(both(1), mul(g, inverse)));
      const cube = mul(mul(v, v), v);
      v3 = add(v3, cube);
      v4 = add(v4, mul(cube, v));
    }
  }
  return bound * shrinkOfBound(rho, sumOfLanes(v3), sumOfLanes(v4));
}
