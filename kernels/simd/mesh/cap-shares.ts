/** The share of all directions that caps take up, two at a time. The reference's `addShare` explains it. */
import {
  CENTER,
  DIPOLE,
  INERTIA,
  MOMENT_STRIDE,
  SKEW,
  SPREAD,
  TINY,
} from '../../reference/mesh/layout';
import { DIMENSION } from '../host';
import { add, both, bothAt, mul, sub, sumOfLanes } from '../lanes';
import {
  boxesBelow,
  FaceTree,
  LEAF_FACES,
  leafAt,
  RECORD_BYTES,
  recordsOf,
  vertexOf,
} from './face-tree';
import { squaredToBoxes } from './measure';
import { pushPair, stackAt, takeTurn, turnAt } from './wide-walk';

const NODE_BYTES: usize = 8 * MOMENT_STRIDE;

export class Shares {
  /** A bound on how far off the last sum is. */
  static error: f64;
}

/**
 * A face's share is the angle of run + i·rise, over 2π. The angles are added by multiplying those
 * numbers, and counting the product's whole turns, so that only the product needs an arctangent.
 */
class Product {
  static real: v128;
  static imaginary: v128;
  static turns: v128;
}

/** Goes down two levels at a step, and leaves the division by 2π to the end. */
export function sumShares(caps: FaceTree, point: usize, tolerance: f64): f64 {
  const x = bothAt(point, 0);
  const y = bothAt(point, 1);
  const z = bothAt(point, 2);
  const limit = both(2 * Math.PI * tolerance);
  const bottom = stackAt();
  let dipoles = both(0);
  let errors = both(0);
  Product.real = both(1);
  Product.imaginary = both(0);
  Product.turns = both(0);
  store<i32>(bottom, caps.top);
  for (let top = bottom + 4; top > bottom;) {
    const bytes = takeTurn(top);
    top -= bytes;
    for (let at = turnAt(), end = at + bytes; at < end; at += 4) {
      const node = load<i32>(at);
      if (node >= caps.bottom) {
        multiplyByLeaf(caps, recordsOf(caps, leafAt(caps, node)), x, y, z);
        continue;
      }
      for (let child = 4 * node; child < 4 * node + 4; child += 2) {
        const moments = caps.moments + NODE_BYTES * child;
        const toX = sub(momentsOf(moments, CENTER), x);
        const toY = sub(momentsOf(moments, CENTER + 1), y);
        const toZ = sub(momentsOf(moments, CENTER + 2), z);
        const squared = dot(toX, toY, toZ, toX, toY, toZ);
        const falloff = f64x2.div(
          both(1.0 / (DIMENSION - 1)),
          DIMENSION == 2 ? squared : mul(squared, f64x2.sqrt(squared)),
        );
        const gap = f64x2.sqrt(
          squaredToBoxes(boxesBelow(caps.boxes, node) + 8 * (child & 2), x, y, z),
        );
        const perGap = f64x2.div(both(1), gap);
        const nearFalloff = mul(perGap, DIMENSION == 2 ? perGap : mul(perGap, perGap));
        const spread = momentsOf(moments, SPREAD);
        const remainder = mul(
          mul(mul(both(0.5 * DIMENSION), momentsOf(moments, INERTIA)), perGap),
          nearFalloff,
        );
        const error = f64x2.pmin(
          mul(spread, nearFalloff),
          add(mul(momentsOf(moments, SKEW), falloff), remainder),
        );
        const hasArea = f64x2.gt(spread, both(0));
        const isFar = v128.and(hasArea, f64x2.lt(error, limit));
        const isNear = i64x2.bitmask(v128.andnot(hasArea, isFar));
        top = pushPair(top, child, isNear);
        const flux = dot(
          toX,
          toY,
          toZ,
          momentsOf(moments, DIPOLE),
          momentsOf(moments, DIPOLE + 1),
          momentsOf(moments, DIPOLE + 2),
        );
        errors = add(errors, v128.and(isFar, error));
        dipoles = add(dipoles, v128.and(isFar, mul(flux, falloff)));
      }
    }
  }
  Shares.error = sumOfLanes(errors) / (2 * Math.PI);
  // Adding 0 turns −0 into the 0 that the count of turns took it for.
  const imaginary = add(Product.imaginary, both(0));
  const angle =
    Math.atan2(f64x2.extract_lane(imaginary, 0), f64x2.extract_lane(Product.real, 0)) +
    Math.atan2(f64x2.extract_lane(imaginary, 1), f64x2.extract_lane(Product.real, 1));
  return sumOfLanes(Product.turns) + (angle + sumOfLanes(dipoles)) / (2 * Math.PI);
}

// @inline
function pairAt(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

// @inline
function momentsOf(moments: usize, entry: i32): v128 {
  return pairAt(moments + 8 * entry, moments + NODE_BYTES + 8 * entry);
}

// @inline
function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  const inPlane = add(mul(ax, bx), mul(ay, by));
  return DIMENSION == 2 ? inPlane : add(inPlane, mul(az, bz));
}

/** Rise and run are those of `triangleShare` and `segmentShare`. */
function multiplyByLeaf(caps: FaceTree, records: usize, x: v128, y: v128, z: v128): void {
  const zero = both(0);
  let real = Product.real;
  let imaginary = Product.imaginary;
  let turns = Product.turns;
  for (
    let record = records;
    record < records + RECORD_BYTES * LEAF_FACES;
    record += 2 * RECORD_BYTES
  ) {
    const ax = sub(cornersOn(caps, record, 0, 0), x);
    const ay = sub(cornersOn(caps, record, 0, 1), y);
    const bx = sub(cornersOn(caps, record, 1, 0), x);
    const by = sub(cornersOn(caps, record, 1, 1), y);
    let rise = sub(mul(ax, by), mul(ay, bx));
    let run = add(mul(ax, bx), mul(ay, by));
    if (DIMENSION == 3) {
      const az = sub(cornersOn(caps, record, 0, 2), z);
      const bz = sub(cornersOn(caps, record, 1, 2), z);
      const cx = sub(cornersOn(caps, record, 2, 0), x);
      const cy = sub(cornersOn(caps, record, 2, 1), y);
      const cz = sub(cornersOn(caps, record, 2, 2), z);
      const a = f64x2.sqrt(dot(ax, ay, az, ax, ay, az));
      const b = f64x2.sqrt(dot(bx, by, bz, bx, by, bz));
      const c = f64x2.sqrt(dot(cx, cy, cz, cx, cy, cz));
      rise = dot(sub(mul(ay, bz), mul(az, by)), sub(mul(az, bx), mul(ax, bz)), rise, cx, cy, cz);
      run = add(
        mul(add(mul(a, b), add(run, mul(az, bz))), c),
        add(mul(dot(bx, by, bz, cx, cy, cz), a), mul(dot(cx, cy, cz, ax, ay, az), b)),
      );
    }
    run = add(run, both(TINY));
    const shrink = f64x2.div(both(1), add(f64x2.abs(rise), f64x2.abs(run)));
    rise = mul(rise, shrink);
    run = mul(run, shrink);
    const wasBelow = f64x2.lt(imaginary, zero);
    const next = add(mul(imaginary, run), mul(real, rise));
    real = sub(mul(real, run), mul(imaginary, rise));
    imaginary = next;
    // It has passed the negative axis if it changed sides, to the one that it was turning away from.
    const isBelow = f64x2.lt(imaginary, zero);
    const passes = v128.and(v128.xor(wasBelow, isBelow), v128.xor(isBelow, f64x2.lt(rise, zero)));
    turns = add(turns, v128.and(passes, v128.bitselect(both(1), both(-1), isBelow)));
  }
  const size = add(f64x2.abs(real), f64x2.abs(imaginary));
  Product.real = f64x2.div(real, size);
  Product.imaginary = f64x2.div(imaginary, size);
  Product.turns = turns;
}

/** One coordinate of one corner, for a face and the next. */
// @inline
function cornersOn(caps: FaceTree, record: usize, corner: i32, axis: i32): v128 {
  const points = caps.points + 8 * axis;
  return pairAt(
    points + vertexOf(record, corner),
    points + vertexOf(record + RECORD_BYTES, corner),
  );
}
