/** The distance from one point to a mesh. Each step is explained in the reference. */
import { NOWHERE, QUERY_REACH, SEARCH_SLACK, TINY } from '../../reference/mesh/layout';
import { NARROWS_FROM } from '../../reference/reach/formulas';
import { MIN_BLENDED } from '../../reference/ties/tie-root';
import { DIMENSION } from '../host';
import { add, both, floatAt, lesser, mul, setFloat, sumOfLanes } from '../lanes';
import { Fade, rhoAt } from '../reach/fade';
import { searchFadedFaces } from '../reach/faded-search';
import { POINT, Scratch, TIE_BYTES } from '../scratch';
import { Blend, blendTies, slopesOf } from '../ties/tie-blend';
import { Candidates, keepTies, PAIR, ratesOf, Ties } from '../ties/ties';
import { nearestFace, searchFaces } from './face-search';
import { FaceTree } from './face-tree';
import { locateFace, locatePair, normalOn, OFFSET } from './measure';
import { facing, isInside, isSigned, Sign } from './sign';

const EXPONENT_BITS: u64 = 0x7ff0000000000000;
/** In shortest reaches. Beyond it the blend is narrow, as a faded search needs. */
const NEAR = NARROWS_FROM + 0.1;

/** What is wanted of the call at hand. */
export class Reading {
  static rho: f64;
  static softmin: bool;
  static squared: bool;
  static scale: f64;
}

export class Found {
  /** What the query was divided by. */
  static unit: f64;
  /** A bound on the level T. */
  static limit: f64;
  static value: f64;
  /** The derivative of the value for the blend G, or on the surface its slope along the normal. */
  static factor: f64;
  static followsNormal: bool;
}

/** Searches for a query, and returns false if it is not finite. */
export function findFaces(tree: FaceTree, query: usize, rho: f64): bool {
  const point = Scratch.at + POINT;
  let exponent: u64 = 0;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    exponent = max(exponent, load<u64>(query + 8 * axis) & EXPONENT_BITS);
  }
  if (exponent == EXPONENT_BITS) return false;
  const pulledIn = reinterpret<f64>(exponent) * (1 / QUERY_REACH);
  Found.unit = pulledIn > tree.unit ? pulledIn : tree.unit;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    setFloat(point, axis, floatAt(query, axis) / Found.unit);
  }
  if (Fade.tree == 0) Found.limit = searchFaces(tree, point, rho, NOWHERE * NOWHERE);
  else findFadedFaces(tree, point, rho);
  return true;
}

/** Close to the mesh nothing fades, and the plain search is the faster. */
function findFadedFaces(tree: FaceTree, point: usize, rho: f64): void {
  const near = (NEAR / Fade.perShortest) * (NEAR / Fade.perShortest);
  Fade.applied = false;
  const bound = searchFaces(tree, point, rho, near);
  Found.limit = lesser(bound, SEARCH_SLACK * rhoAt(Candidates.nearest) * Candidates.nearest + TINY);
  if (!(Found.limit < near)) searchFadedFaces(point);
}

/** Finds the nearest face, if the candidates have faded. Returns whether they had. */
function findExact(tree: FaceTree): bool {
  if (!Fade.applied) return false;
  Fade.applied = false;
  searchFaces(tree, Scratch.at + POINT, 1, SEARCH_SLACK * Candidates.nearest);
  return true;
}

export function evaluateFaces(tree: FaceTree): void {
  const softmin = Reading.softmin;
  const wasFaded = Sign.pseudonormals != 0 && findExact(tree);
  const inside = isSigned() && Candidates.nearest > 0 && isInside(tree);
  const rho = inside && softmin && Reading.scale < 1 ? 1 : Reading.rho;
  if (rho == 1) findExact(tree);
  else if (wasFaded) searchFadedFaces(Scratch.at + POINT);
  const nearest = Candidates.nearest;
  if (rho == 1 || nearest < MIN_BLENDED) Ties.lone = nearestFace(tree);
  else if (!Fade.applied) keepTies<f64>(rho, Found.limit);
  blendTies(rho, softmin);

  const gain = inside ? -1 : Reading.scale;
  const root = sqrt(Blend.value);
  Found.value = gain * (Reading.squared ? Blend.value * Found.unit : root) * Found.unit;
  Found.followsNormal = isSigned() && !Reading.squared && nearest == 0;
  if (Found.followsNormal)
    Found.factor = facing(tree, Ties.lone) * (softmin ? Reading.scale * sqrt(rho) : 1);
  else Found.factor = nearest == 0 ? 0 : gain * (Reading.squared ? Found.unit : 0.5 / root);
}

/** ∂G/∂f for a pair of ties. */
// @inline
export function slopesAt(tie: usize): v128 {
  return slopesOf(tie, both(Blend.threshold), both(Blend.perV), both(Blend.constant));
}

/** Writes factor·Σ (∂G/∂f)·2(x − closest point), or the normal. */
export function writeGradient(out: usize): void {
  if (Ties.lone != 0) {
    const lane = locateFace(Ties.lone);
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      const term = 2 * Blend.constant * load<f64>(lane + 16 * axis, OFFSET);
      setFloat(out, axis, Found.factor * (Found.followsNormal ? normalOn(Ties.lone, axis) : term));
    }
    return;
  }
  let sumX = both(0);
  let sumY = sumX;
  let sumZ = sumX;
  for (let tie = Scratch.ties, end = Ties.end; tie < end; tie += TIE_BYTES) {
    const offsets = locatePair(load<usize>(tie, PAIR)) + OFFSET;
    const dx = v128.load(offsets);
    const dy = v128.load(offsets, 16);
    const dz = DIMENSION == 3 ? v128.load(offsets, 32) : both(0);
    let slopes = slopesAt(tie);
    if (Fade.applied) slopes = mul(slopes, ratesOf(tie));
    sumX = add(sumX, mul(slopes, dx));
    sumY = add(sumY, mul(slopes, dy));
    sumZ = add(sumZ, mul(slopes, dz));
  }
  setFloat(out, 0, 2 * Found.factor * sumOfLanes(sumX));
  setFloat(out, 1, 2 * Found.factor * sumOfLanes(sumY));
  if (DIMENSION == 3) setFloat(out, 2, 2 * Found.factor * sumOfLanes(sumZ));
}
