/**
 * Thins points in levels, with the distance D doubling from one to the next. Take any convex combination of
 * kept points q, with e = |Σλ(q − p)| and s = Σλ|q − p|². From any x, one of them has
 * f_q ≤ f_p + 2e·|x − p| + s. So if 2e·D + s ≤ β·D², they stand in for p from D on, and p is dropped.
 */
import { LAST_LEVEL } from '../../kernels/reference/reach/reach-tree.ts';
import type { Steps } from '../../kernels/reference/steps.ts';
import type { FlatPoints } from '../arguments/points.ts';
import { KeptPoints } from './kept-points.ts';

/** So few are cheaper to blend than to thin. */
const LAST_POINTS = 8;
const MAX_STEPS = 12;
/** Points take turns in passes of ever shorter stride, so that the first to be kept are spread out. */
const FIRST_STRIDE = 256;
const POINTS_PER_PAUSE = 2 ** 12;

/** The level at which each point is dropped. `gaps` says about how far each is from the next. */
export function* coverLevels(
  points: FlatPoints<Float64Array>,
  gaps: Float64Array,
  shortest: number,
  budget: number,
): Steps<Uint8Array> {
  const count = points.data.length / points.dimension;
  const levels = new Uint8Array(count).fill(LAST_LEVEL);
  const kept = new KeptPoints(points);
  let survivors: Int32Array = new Int32Array(count);
  for (let point = 0; point < count; point++) survivors[point] = point;
  for (let level = 0; level < LAST_LEVEL && survivors.length > LAST_POINTS; level++) {
    const distance = shortest * 2 ** level;
    kept.clear(survivors.length, Math.sqrt(budget) * distance, distance);
    for (let stride = FIRST_STRIDE; stride >= 1; stride >>= 1) {
      const step = Math.min(FIRST_STRIDE, 2 * stride);
      for (let at = stride % step; at < survivors.length; at += step * POINTS_PER_PAUSE) {
        const run = survivors.subarray(at, at + step * POINTS_PER_PAUSE);
        dropCovered(run, step, { kept, gaps, budget, levels, level });
        yield;
      }
    }
    survivors = stillAtLastLevel(survivors, levels);
  }
  return levels;
}

interface Thinning {
  readonly kept: KeptPoints;
  readonly gaps: Float64Array;
  readonly budget: number;
  readonly levels: Uint8Array;
  readonly level: number;
}

function dropCovered(points: Int32Array, step: number, thinning: Thinning): void {
  const { kept, gaps, budget, levels, level } = thinning;
  for (let at = 0; at < points.length; at += step) {
    const point = points[at];
    // Lone points wait, so that one dense cluster does not make them all take part in its many levels.
    if (gaps[point] > 4 * kept.radius) continue;
    if (isCovered(kept.offsets, kept.gather(point), budget)) levels[point] = level;
    else kept.add(point);
  }
}

function stillAtLastLevel(points: Int32Array, levels: Uint8Array): Int32Array {
  let count = 0;
  for (let at = 0; at < points.length; at++)
    if (levels[points[at]] === LAST_LEVEL) points[count++] = points[at];
  return points.subarray(0, count);
}

/** Frank-Wolfe steps on 2e + s, in units of D. An offset is x, y, z and its squared length. */
function isCovered(offsets: Float64Array, end: number, budget: number): boolean {
  // The combination so far, and 2/e.
  let x = 0;
  let y = 0;
  let z = 0;
  let s = 0;
  let scale = 0;
  for (let step = 0; step <= MAX_STEPS; step++) {
    let best = 0;
    let least = Infinity;
    for (let at = 0; at < end; at += 4) {
      const along = x * offsets[at] + y * offsets[at + 1] + z * offsets[at + 2];
      const cost = scale * along + offsets[at + 3];
      if (cost < least) {
        best = at;
        least = cost;
      }
    }
    // No combination costs less than the tangent's least.
    if (least > budget) return false;
    const dx = offsets[best] - x;
    const dy = offsets[best + 1] - y;
    const dz = offsets[best + 2] - z;
    const toShortest = -(x * dx + y * dy + z * dz) / (dx * dx + dy * dy + dz * dz);
    const share = step === 0 ? 1 : Math.min(1, toShortest);
    if (!(share > 0)) return false;
    x += share * dx;
    y += share * dy;
    z += share * dz;
    s += share * (offsets[best + 3] - s);
    const e = Math.sqrt(x * x + y * y + z * z);
    if (2 * e + s <= budget) return true;
    scale = 2 / e;
  }
  return false;
}
