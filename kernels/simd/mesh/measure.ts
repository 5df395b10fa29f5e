/** From one point to two faces, or to two boxes. The formulas are derived in the reference. */
import { apexWeight, endWeight } from '../../reference/mesh/formulas';
import {
  ACROSS,
  ALONG,
  BOX_AXIS_STRIDE,
  BOX_HIGH,
  BOX_LOW,
  HEIGHT,
  LEFT,
  NORMAL,
  ORIGIN,
  RIGHT,
  TINY,
  TOUCH,
} from '../../reference/mesh/layout';
import { DIMENSION } from '../host';
import { add, both, bothAt, mul, setFloat, sub } from '../lanes';
import { PAIR_VECTOR, POINT, Scratch } from '../scratch';
import { LEAST, OCTET } from '../ties/ties';
import { entryOf, FRAME_LINE } from './face-tree';

// What `measurePair` can write, two lanes each: the query less the closest point, and the closest
// point in the face's own axes.
export const OFFSET: usize = 0;
const RIGHT_OF_APEX: usize = 48;
const ABOVE_BASE: usize = 64;

// @inline
function linesOf(pair: usize, line: i32): v128 {
  return v128.load(pair + FRAME_LINE * line);
}

// @inline
function project(pair: usize, direction: i32, x: v128, y: v128, z: v128): v128 {
  const inPlane = add(mul(x, linesOf(pair, direction)), mul(y, linesOf(pair, direction + 1)));
  return DIMENSION == 2 ? inPlane : add(inPlane, mul(z, linesOf(pair, direction + 2)));
}

// @inline
function clamp(value: v128, zero: v128, most: v128): v128 {
  return f64x2.pmin(f64x2.pmax(value, zero), most);
}

/** Returns f for a face and the next. Unless `out` is 0, it writes where their closest points are. */
// @inline
export function measurePair(pair: usize, x: v128, y: v128, z: v128, out: usize): v128 {
  const zero = both(0);
  const fromX = sub(x, linesOf(pair, ORIGIN));
  const fromY = sub(y, linesOf(pair, ORIGIN + 1));
  const fromZ = sub(z, linesOf(pair, ORIGIN + 2));
  const u = sub(project(pair, ALONG, fromX, fromY, fromZ), linesOf(pair, LEFT));
  const v = project(pair, ACROSS, fromX, fromY, fromZ);
  const h = DIMENSION == 2 ? zero : project(pair, NORMAL, fromX, fromY, fromZ);
  const isLeft = f64x2.lt(u, zero);
  const w = v128.bitselect(linesOf(pair, LEFT), linesOf(pair, RIGHT), isLeft);
  const s = f64x2.abs(u);
  let aside = f64x2.pmin(s, w);
  let up = zero;
  if (DIMENSION == 3) {
    const height = linesOf(pair, HEIGHT);
    const back = sub(w, s);
    const rise = mul(v, height);
    const isBeyond = v128.and(f64x2.gt(rise, zero), f64x2.gt(mul(v, w), mul(back, height)));
    const hypotenuse = add(add(mul(w, w), mul(height, height)), both(TINY));
    const share = clamp(f64x2.div(add(mul(back, w), rise), hypotenuse), zero, both(1));
    aside = v128.bitselect(sub(w, mul(share, w)), aside, isBeyond);
    up = v128.bitselect(mul(share, height), clamp(v, zero, height), isBeyond);
  }
  const du = sub(s, aside);
  const dv = sub(v, up);
  if (out != 0) {
    const sign = v128.and(isLeft, both(-0));
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      const along = mul(v128.xor(du, sign), linesOf(pair, ALONG + axis));
      const inPlane = add(along, mul(dv, linesOf(pair, ACROSS + axis)));
      v128.store(out + 16 * axis, add(inPlane, mul(h, linesOf(pair, NORMAL + axis))), OFFSET);
    }
    v128.store(out, v128.xor(aside, sign), RIGHT_OF_APEX);
    v128.store(out, up, ABOVE_BASE);
  }
  const f = add(add(mul(du, du), mul(dv, dv)), mul(h, h));
  return v128.and(f, f64x2.gt(f, linesOf(pair, TOUCH)));
}

/** Writes the closest points of a face and the next at `PAIR_VECTOR`, and returns that address. */
// @inline
export function locatePair(pair: usize): usize {
  const point = Scratch.at + POINT;
  const out = Scratch.at + PAIR_VECTOR;
  measurePair(pair, bothAt(point, 0), bothAt(point, 1), bothAt(point, 2), out);
  return out;
}

/** The same for one face, whose lane is returned. */
export function locateFace(face: usize): usize {
  return locatePair(face & ~15) + (face & 8);
}

/** The barycentric weights of a face's corners, from its lane of what `measurePair` wrote. */
export function writeWeights(face: usize, lane: usize, weights: usize): void {
  const left = entryOf(face, LEFT);
  const apex = apexWeight(load<f64>(lane, ABOVE_BASE), entryOf(face, HEIGHT));
  const end = endWeight(load<f64>(lane, RIGHT_OF_APEX), apex, left, left + entryOf(face, RIGHT));
  setFloat(weights, 0, 1 - apex - end);
  setFloat(weights, 1, end);
  setFloat(weights, 2, apex);
}

// @inline
export function widthOf(face: usize): f64 {
  return entryOf(face, DIMENSION == 3 ? HEIGHT : RIGHT);
}

// @inline
export function normalOn(face: usize, axis: i32): f64 {
  return entryOf(face, (DIMENSION == 3 ? NORMAL : ACROSS) + axis);
}

// @inline
export function lowEnds(boxes: usize, axis: i32): v128 {
  return v128.load(boxes + 8 * (BOX_AXIS_STRIDE * axis + BOX_LOW));
}

// @inline
export function highEnds(boxes: usize, axis: i32): v128 {
  return v128.load(boxes + 8 * (BOX_AXIS_STRIDE * axis + BOX_HIGH));
}

// @inline
function squaredToRanges(boxes: usize, axis: i32, x: v128): v128 {
  const gap = sub(x, f64x2.pmin(f64x2.pmax(x, lowEnds(boxes, axis)), highEnds(boxes, axis)));
  return mul(gap, gap);
}

// @inline
export function squaredToBoxes(boxes: usize, x: v128, y: v128, z: v128): v128 {
  if (DIMENSION == 1) return squaredToRanges(boxes, 0, x);
  const inPlane = add(squaredToRanges(boxes, 0, x), squaredToRanges(boxes, 1, y));
  return DIMENSION == 2 ? inPlane : add(inPlane, squaredToRanges(boxes, 2, z));
}

/** Writes a candidate, and returns its least f in each lane. */
// @inline
export function measureLeaf(leaf: usize, x: v128, y: v128, z: v128, candidate: usize): v128 {
  let least = both(Infinity);
  // @unroll
  for (let pair = 0; pair < 4; pair++) {
    const f = measurePair(leaf + 16 * pair, x, y, z, 0);
    v128.store(candidate + 16 * pair, f);
    least = f64x2.pmin(least, f);
  }
  v128.store(candidate, least, LEAST);
  store<usize>(candidate, leaf, OCTET);
  return least;
}
