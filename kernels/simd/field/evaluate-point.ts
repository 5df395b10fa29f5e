/** The field at one point. The formulas are in the reference. */
import {
  BLOCK_SHIFT,
  LEAF_BLOCK_COUNT,
  LEAF_HEADER,
  LEAF_PATCH_COUNT,
} from '../../reference/field/layout';
import { FULL_WEIGHT, tieWeight, tieWeightSlope } from '../../reference/field/shapes';
import { DIMENSION } from '../host';
import { floatAt, intAt, lesser, setFloat } from '../lanes';
import {
  GRADIENT,
  HOLDER_BYTES,
  Scratch,
  TIE_GRADIENT,
  VALUE_GRADIENT,
  WEIGHT_GRADIENT,
} from '../scratch';
import { Blend, blendTies, sumTieGradient } from '../ties/tie-blend';
import { Candidates, keepTies, nearestCandidate } from '../ties/ties';
import { distanceOf, Fade, rhoAt } from '../reach/fade';
import { searchFadedSites } from '../reach/faded-search';
import { squaredToSite } from '../tree/measure';
import { blockAt, placeOf } from '../tree/site-tree';
import { Field } from './field';
import { findHolders, Holder, Holders, placeOfSite, siteOf, squaredTo } from './holders';
import { clear, sumTerms } from './terms';
import { findCandidates, ringCountOf } from './locate';

/** What `evaluatePoint` found. */
export class Result {
  /** D, and the address of ∇D. */
  static value: f64;
  static gradient: usize;
  /** Ψ, and max(0, 1 − Ψ/τ). */
  static weightSum: f64;
  static shortfall: f64;
}

export function evaluatePoint(field: Field, leaf: usize, point: usize, softmin: bool): void {
  const scratch = Scratch.at;
  let weightSum: f64 = 0;
  if (!softmin && (intAt(leaf, LEAF_PATCH_COUNT) | ringCountOf(leaf)) != 0) {
    findHolders(field, leaf, point);
    for (let at = Scratch.holders; at < Holders.end; at += HOLDER_BYTES)
      weightSum += changetype<Holder>(at).weight;
  }
  const shortfall = weightSum < FULL_WEIGHT ? 1 - weightSum / FULL_WEIGHT : 0;
  Result.weightSum = weightSum;
  Result.shortfall = shortfall;
  if (shortfall > 0) {
    if (Fade.tree != 0) findFadedTies(field, leaf, point);
    else keepTies<f64>(field.rho, findCandidates(field, leaf, point, field.rho));
    blendTies(field.rho, softmin);
    sumTieGradient<f64>(point, scratch + TIE_GRADIENT);
  } else {
    Blend.value = 0;
    clear(scratch + TIE_GRADIENT);
  }
  if (weightSum == 0) {
    Result.value = Blend.value;
    Result.gradient = scratch + TIE_GRADIENT;
    return;
  }

  const weight = tieWeight(shortfall);
  const inverse = 1 / (weightSum + weight);
  const value = (sumTerms(field, point) + weight * Blend.value) * inverse;
  const perWeight = tieWeightSlope(shortfall) * (Blend.value - value) - value;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const fromShapes =
      floatAt(scratch + VALUE_GRADIENT, axis) +
      perWeight * floatAt(scratch + WEIGHT_GRADIENT, axis);
    const fromTies = weight * floatAt(scratch + TIE_GRADIENT, axis);
    setFloat(scratch + GRADIENT, axis, (fromShapes + fromTies) * inverse);
  }
  Result.value = value;
  Result.gradient = scratch + GRADIENT;
}

/** Close to the sites, where none fades, a bucket's list is the faster way. */
function findFadedTies(field: Field, leaf: usize, point: usize): void {
  Fade.applied = false;
  let isNear = intAt(leaf, LEAF_BLOCK_COUNT) > 0;
  if (isNear) {
    const first = blockAt(field.tree, intAt(leaf, LEAF_HEADER) >> BLOCK_SHIFT);
    isNear = distanceOf(squaredToSite<f64>(first, point)) < 1;
  }
  if (!isNear && searchFadedSites(point)) return;
  const bound = findCandidates(field, leaf, point, field.rho);
  const limit = lesser(bound, rhoAt(Candidates.nearest) * Candidates.nearest);
  if (distanceOf(limit) <= 1) keepTies<f64>(field.rho, limit);
  else searchFadedSites(point);
}

/** The place of the witness in tree order. Its f is left in `Result.value`. */
export function findWitness(field: Field, leaf: usize, point: usize, exact: bool): i32 {
  if (!exact && intAt(leaf, LEAF_BLOCK_COUNT) == 0) {
    findHolders(field, leaf, point);
    let heaviest = changetype<Holder>(Scratch.holders);
    for (let at = Scratch.holders; at < Holders.end; at += HOLDER_BYTES) {
      const holder = changetype<Holder>(at);
      heaviest = select(holder, heaviest, holder.weight > heaviest.weight);
    }
    if (Holders.end > Scratch.holders) {
      Result.value = squaredTo(siteOf(field, heaviest), point);
      return placeOfSite(field, heaviest);
    }
  }
  findCandidates(field, leaf, point, 1);
  Result.value = Candidates.nearest;
  return placeOf<f64>(field.tree, nearestCandidate<f64>());
}
