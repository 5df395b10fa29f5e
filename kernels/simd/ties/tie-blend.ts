/** The tie blend, two ties at a time. The formulas are derived in the reference. */
import { halleyStep, LAST_STEP, MAX_STEPS } from '../../reference/ties/tie-root';
import { widthAt, widthCurvatureAt, widthSlopeAt } from '../../reference/reach/formulas';
import { DIMENSION } from '../host';
import { add, both, bothAt, floatAt, mul, positivePart, setFloat, sub, sumOfLanes } from '../lanes';
import { distanceOf, Fade, narrows } from '../reach/fade';
import { Scratch, TIE_BYTES } from '../scratch';
import { coordinateOf, coordinatesOf } from '../tree/site-tree';
import { Candidates, copiesOf, EXCESS, PAIR, ratesOf, Ties } from './ties';

export class Blend {
  /** G. */
  static value: f64;
  /** t, and Σv³, Σv⁴ and Σv⁵ there. */
  static threshold: f64;
  static sumV3: f64;
  static sumV4: f64;
  static sumV5: f64;
  /** ∂G/∂f = v³·(perV·v + constant). For a lone tie it is `constant`. */
  static perV: f64;
  static constant: f64;
  /** T·W′/W and T²·W″/W. */
  static growth: f64;
  static bend: f64;
  /** Where the next blend starts to look for t, unless it is 0. */
  static guess: f64;
}

export function blendTies(rho: f64, softmin: bool): void {
  const isNarrow = Fade.applied || (rho > 1 && narrows(rho * Candidates.nearest));
  if (isNarrow) Ties.lone = 0;
  if (Ties.lone != 0) {
    Blend.constant = softmin ? rho : 1;
    Blend.value = Blend.constant * Candidates.nearest;
    return;
  }
  solveThreshold(rho, isNarrow);
  const top = 1 + Blend.threshold;
  const perThreshold = top / (top * Blend.sumV3 - Blend.growth * Blend.sumV4);
  if (softmin) {
    Blend.value = Candidates.nearest * top;
    Blend.perV = 0;
    Blend.constant = perThreshold;
    return;
  }
  const inverse = 1 / Blend.sumV4;
  const meanV = Blend.sumV5 * inverse;
  Blend.value = Candidates.nearest * (1 + max(0, Blend.threshold - meanV));
  Blend.perV = 5 * inverse;
  Blend.constant = 4 * ((meanV * Blend.sumV3 * inverse - 1) * perThreshold - meanV * inverse);
}

/** v = max(0, t − e). */
// @inline
export function depthsOf(tie: usize, threshold: v128): v128 {
  return positivePart(sub(threshold, v128.load(tie, EXCESS)));
}

/** ∂G/∂g for one copy of each of a pair of ties. */
// @inline
export function slopesOf(tie: usize, threshold: v128, perV: v128, constant: v128): v128 {
  return slopesAtDepth(depthsOf(tie, threshold), perV, constant);
}

// @inline
export function slopesAtDepth(v: v128, perV: v128, constant: v128): v128 {
  return mul(mul(v, v), mul(v, add(mul(perV, v), constant)));
}

/** Writes ∇G = Σ (∂G/∂f)·2(x − p). */
export function sumTieGradient<T>(point: usize, out: usize): void {
  if (Ties.lone == 0) {
    sumOffsets<T>(point, Blend.perV, Blend.constant, out);
    return;
  }
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const offset = floatAt(point, axis) - coordinateOf<T>(Ties.lone, axis);
    setFloat(out, axis, 2 * Blend.constant * offset);
  }
}

/** Writes Σ v³·(perV·v + constant)·2(x − p). Three axes at a time fit in the registers. */
export function sumOffsets<T>(point: usize, perV: f64, constant: f64, out: usize): void {
  const threshold = both(Blend.threshold);
  const counted = Ties.counted;
  const fades = Fade.applied;
  const end = Ties.end;
  for (let axis = 0; axis < DIMENSION; axis += 3) {
    const x = bothAt(point, axis);
    const y = bothAt(point, axis + 1);
    const z = bothAt(point, axis + 2);
    const hasY = DIMENSION % 3 != 1 || axis + 1 < DIMENSION;
    const hasZ = DIMENSION % 3 == 0 || (DIMENSION > 3 && axis + 2 < DIMENSION);
    let sumX = both(0);
    let sumY = sumX;
    let sumZ = sumX;
    for (let tie = Scratch.ties; tie < end; tie += TIE_BYTES) {
      let slopes = slopesOf(tie, threshold, both(perV), both(constant));
      if (counted) slopes = mul(slopes, copiesOf(tie));
      if (fades) slopes = mul(slopes, ratesOf(tie));
      const pair = load<usize>(tie, PAIR);
      sumX = add(sumX, mul(slopes, sub(x, coordinatesOf<T>(pair, axis))));
      if (hasY) sumY = add(sumY, mul(slopes, sub(y, coordinatesOf<T>(pair, axis + 1))));
      if (hasZ) sumZ = add(sumZ, mul(slopes, sub(z, coordinatesOf<T>(pair, axis + 2))));
    }
    setFloat(out, axis, 2 * sumOfLanes(sumX));
    if (hasY) setFloat(out, axis + 1, 2 * sumOfLanes(sumY));
    if (hasZ) setFloat(out, axis + 2, 2 * sumOfLanes(sumZ));
  }
}

/** The last step is so short that the sums follow it by their Taylor series, with no further pass. */
function solveThreshold(rho: f64, isNarrow: bool): void {
  const isNarrowest = isNarrow && distanceOf(Candidates.nearest) >= 1;
  const varies = isNarrow && !isNarrowest;
  let width = isNarrowest ? Fade.wide - Fade.drop : (rho - 1) / rho;
  let slope = width;
  let curvature: f64 = 0;
  const counted = Ties.counted;
  const end = Ties.end;
  let threshold = Ties.above > 0 ? Ties.above : rho - 1;
  if (isNarrow || Ties.above == 0) threshold *= firstGuess(Ties.count);
  if (Blend.guess > 0) threshold = Blend.guess;
  for (let steps = 1; ; steps++) {
    let v1 = both(0);
    let v2 = v1;
    let v3 = v1;
    let v4 = v1;
    let v5 = v1;
    for (let tie = Scratch.ties; tie < end; tie += TIE_BYTES) {
      const v = depthsOf(tie, both(threshold));
      const first = counted ? mul(v, copiesOf(tie)) : v;
      const square = mul(v, v);
      const third = mul(first, square);
      v1 = add(v1, first);
      v2 = add(v2, mul(first, v));
      v3 = add(v3, third);
      v4 = add(v4, mul(third, v));
      v5 = add(v5, mul(third, square));
    }
    const sumV2 = sumOfLanes(v2);
    const sumV3 = sumOfLanes(v3);
    const sumV4 = sumOfLanes(v4);
    if (varies) {
      const distance = distanceOf(Candidates.nearest * (1 + threshold));
      width = widthAt(distance, Fade.wide, Fade.drop);
      slope = width + widthSlopeAt(distance, Fade.drop);
      curvature = widthCurvatureAt(distance, Fade.drop);
    }
    const step = halleyStep(threshold, width, slope, curvature, sumV2, sumV3, sumV4);
    threshold -= step;
    if (abs(step) >= LAST_STEP * threshold && steps < MAX_STEPS) continue;
    Blend.threshold = threshold;
    Blend.sumV3 = sumV3 - step * (3 * sumV2 - 3 * step * sumOfLanes(v1));
    Blend.sumV4 = sumV4 - step * (4 * sumV3 - 6 * step * sumV2);
    Blend.sumV5 = sumOfLanes(v5) - step * (5 * sumV4 - 10 * step * sumV3);
    break;
  }
  Blend.growth = 1;
  Blend.bend = 0;
  if (!varies) return;
  const distance = distanceOf(Candidates.nearest * (1 + threshold));
  const inverse = 1 / widthAt(distance, Fade.wide, Fade.drop);
  Blend.growth += inverse * widthSlopeAt(distance, Fade.drop);
  Blend.bend = inverse * widthCurvatureAt(distance, Fade.drop);
}

/** About (5/(count + 4))^⅕, which is right for evenly spread ties. The root is taken on the bits. */
// @inline
function firstGuess(count: i32): f64 {
  const one = reinterpret<i32>(<f32>1);
  const logarithm = reinterpret<i32>(<f32>(count + 4)) - reinterpret<i32>(<f32>5);
  return <f64>reinterpret<f32>(one - logarithm / 5);
}
