/** The second derivative of the tie blend. The formulas are derived in the reference. */
import { DIMENSION } from '../host';
import {
  add,
  addTo,
  both,
  bothAt,
  floatAt,
  laneOf,
  mul,
  setFloat,
  sub,
  sumOfLanes,
} from '../lanes';
import { Fade, fadeCurvatures } from '../reach/fade';
import {
  DIRECTION,
  HESSIAN,
  PAIR_HESSIAN,
  PAIR_VECTOR,
  Scratch,
  THRESHOLD_GRADIENT,
  TIE_BYTES,
  TIE_GRADIENT,
} from '../scratch';
import { squaredToSite } from '../tree/measure';
import { coordinateOf, coordinatesOf } from '../tree/site-tree';
import { addIdentity, addPair, addSquare, entryAt } from './symmetric-sum';
import { Blend, depthsOf, sumOffsets } from './tie-blend';
import { Candidates, PAIR, ratesOf, reachesOf, Ties } from './ties';

/** Adds `weight`·∇²G, once ∇G is at `TIE_GRADIENT`. */
export function addTieHessian(weight: f64, point: usize, softmin: bool): void {
  if (Ties.lone != 0) {
    addIdentity(2 * weight * Blend.constant);
    return;
  }
  const top = 1 + Blend.threshold;
  const pull = Blend.sumV3 - (Blend.growth * Blend.sumV4) / top;
  const meanV = Blend.sumV5 / Blend.sumV4;
  const unit = 1 / sqrt(Candidates.nearest);
  const m = Scratch.at + THRESHOLD_GRADIENT;
  sumOffsets<f64>(point, 0, 1 / pull, m);
  for (let axis = 0; axis < DIMENSION; axis++) setFloat(m, axis, unit * floatAt(m, axis));

  const ofThreshold = (weight * (softmin ? 1 : (4 * meanV) / top - 4)) / pull;
  if (Fade.applied) addFadedCurvatures(point, ofThreshold);
  else addIdentity(2 * Blend.sumV3 * ofThreshold);
  const ofWidth = 3 * Blend.growth * Blend.growth + Blend.bend;
  addSquare((ofWidth * Blend.sumV4 * ofThreshold) / (top * top), m);
  addDepthSquares(point, unit, -3 * ofThreshold, softmin ? 0 : (-20 * weight) / Blend.sumV4);
  if (softmin) return;

  const meanGradient = Scratch.at + DIRECTION;
  for (let axis = 0; axis < DIMENSION; axis++)
    setFloat(
      meanGradient,
      axis,
      floatAt(m, axis) - unit * floatAt(Scratch.at + TIE_GRADIENT, axis),
    );
  addIdentity(10 * weight);
  addSquare((12 * weight * meanV) / (top * top), m);
  addPair((4 * weight) / top, meanGradient, m);
}

/** Adds Σ v²·(constant + perV·v)·kkᵀ, with k = m − 2g′(x − p)/d. */
function addDepthSquares(point: usize, unit: f64, constant: f64, perV: f64): void {
  const sums = Scratch.at + PAIR_HESSIAN;
  const k = Scratch.at + PAIR_VECTOR;
  const m = Scratch.at + THRESHOLD_GRADIENT;
  const entries = entryAt(DIMENSION, 0);
  for (let entry = 0; entry < entries; entry++) v128.store(sums + 16 * entry, both(0));
  for (let tie = Scratch.ties; tie < Ties.end; tie += TIE_BYTES) {
    const v = depthsOf(tie, both(Blend.threshold));
    const factor = mul(mul(v, v), add(both(constant), mul(both(perV), v)));
    const pair = load<usize>(tie, PAIR);
    let scale = both(2 * unit);
    if (Fade.applied) scale = mul(scale, ratesOf(tie));
    // A site that is hidden has a huge rate.
    scale = v128.and(scale, f64x2.gt(v, both(0)));
    // @unroll
    for (let row = 0; row < DIMENSION; row++) {
      const offset = sub(bothAt(point, row), coordinatesOf<f64>(pair, row));
      const own = sub(bothAt(m, row), mul(scale, offset));
      v128.store(k + 16 * row, own);
      const scaled = mul(factor, own);
      // @unroll
      for (let column = 0; column <= row; column++) {
        const at = sums + 16 * entryAt(row, column);
        v128.store(at, add(v128.load(at), mul(scaled, v128.load(k + 16 * column))));
      }
    }
  }
  for (let entry = 0; entry < entries; entry++)
    addTo(Scratch.at + HESSIAN, entry, sumOfLanes(v128.load(sums + 16 * entry)));
}

/** Adds `weight`·Σv³·∇²g. */
function addFadedCurvatures(point: usize, weight: f64): void {
  const direction = Scratch.at + DIRECTION;
  for (let tie = Scratch.ties; tie < Ties.end; tie += TIE_BYTES) {
    const pair = load<usize>(tie, PAIR);
    const f = squaredToPair(pair, point);
    const depths = depthsOf(tie, both(Blend.threshold));
    for (let lane = 0; lane < 2; lane++) {
      const v = laneOf(depths, lane);
      if (v == 0) continue;
      const unit = 1 / sqrt(laneOf(f, lane));
      for (let axis = 0; axis < DIMENSION; axis++)
        setFloat(
          direction,
          axis,
          unit * (floatAt(point, axis) - coordinateOf<f64>(pair + 8 * lane, axis)),
        );
      addIdentity(2 * weight * v * v * v * laneOf(ratesOf(tie), lane));
      addSquare(
        4 * weight * v * v * v * laneOf(fadeCurvatures(f, reachesOf(tie), ratesOf(tie)), lane),
        direction,
      );
    }
  }
}

// @inline
function squaredToPair(pair: usize, point: usize): v128 {
  return f64x2(squaredToSite<f64>(pair, point), squaredToSite<f64>(pair + 8, point));
}
