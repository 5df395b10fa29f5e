/** The generalised winding number. The method is explained in the reference. */
import {
  edgeCrossing,
  FIRST_TOLERANCE,
  nextTolerance,
  triangleCrossing,
} from '../../reference/mesh/formulas';
import { DIMENSION } from '../host';
import { both, bothAt, floatAt, leastLane, sub } from '../lanes';
import { Shares, sumShares } from './cap-shares';
import {
  boxesBelow,
  FaceTree,
  LEAF_FACES,
  leafAt,
  RECORD_BYTES,
  recordsOf,
  vertexOf,
} from './face-tree';
import { highEnds, lowEnds } from './measure';
import { pushPair, stackAt, takeTurn, turnAt } from './wide-walk';

/** The ray at hand. `along` is the byte offset of its axis in a point, and the others follow in a circle. */
class Ray {
  static along: usize;
  static second: usize;
  static third: usize;
  /** 1 up the axis, and −1 down it. */
  static way: f64;
}

/** w, closely enough to be on the right side of ±`INSIDE`. `caps` is 0 for a closed mesh. */
export function windingNumber(tree: FaceTree, caps: usize, point: usize): f64 {
  aimRay(tree, point);
  let closed = countCrossings(tree, point);
  if (caps == 0) return closed;
  closed += countCrossings(changetype<FaceTree>(caps), point);
  let winding = closed;
  for (let tolerance = FIRST_TOLERANCE; tolerance >= 0;) {
    winding = closed - sumShares(changetype<FaceTree>(caps), point, tolerance);
    tolerance = nextTolerance(tolerance, winding, Shares.error);
  }
  return winding;
}

/** Every ray counts the same, so this takes the shortest way out of the boxes of nodes 2 and 3. */
// @inline
function aimRay(tree: FaceTree, point: usize): void {
  let shortest = Infinity;
  let best = 0;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const x = bothAt(point, axis);
    const up = -leastLane<f64>(sub(x, highEnds(tree.boxes + 16, axis)));
    const down = -leastLane<f64>(sub(lowEnds(tree.boxes + 16, axis), x));
    const length = select(up, down, up < down);
    best = select(2 * axis + <i32>(up >= down), best, length < shortest);
    shortest = select(length, shortest, length < shortest);
  }
  Ray.along = 8 * (best >> 1);
  Ray.second = (Ray.along + 8) % (8 * DIMENSION);
  Ray.third = (Ray.second + 8) % (8 * DIMENSION);
  Ray.way = 1 - 2 * (best & 1);
}

function countCrossings(tree: FaceTree, point: usize): f64 {
  const lowX = rayEnd(point, 0, -1);
  const lowY = rayEnd(point, 1, -1);
  const lowZ = rayEnd(point, 2, -1);
  const highX = rayEnd(point, 0, 1);
  const highY = rayEnd(point, 1, 1);
  const highZ = rayEnd(point, 2, 1);
  const bottom = stackAt();
  let count: f64 = 0;
  store<i32>(bottom, tree.top);
  for (let top = bottom + 4; top > bottom;) {
    const bytes = takeTurn(top);
    top -= bytes;
    for (let at = turnAt(), end = at + bytes; at < end; at += 4) {
      const node = load<i32>(at);
      if (node >= tree.bottom) {
        count += crossLeaf(tree, leafAt(tree, node), point);
        continue;
      }
      // @unroll
      for (let pair = 0; pair < 2; pair++) {
        const boxes = boxesBelow(tree.boxes, node) + 16 * pair;
        const inPlane = v128.and(meet(boxes, 0, lowX, highX), meet(boxes, 1, lowY, highY));
        const met = i64x2.bitmask(
          DIMENSION == 2 ? inPlane : v128.and(inPlane, meet(boxes, 2, lowZ, highZ)),
        );
        top = pushPair(top, 4 * node + 2 * pair, met);
      }
    }
  }
  // The formulas are for a ray along x. To reverse an axis, or to swap the two of a plane, mirrors them.
  return (DIMENSION == 2 && Ray.along != 0 ? -Ray.way : Ray.way) * count;
}

/** The low end of the ray's own box on an axis, for a way of −1, or the high end. */
// @inline
function rayEnd(point: usize, axis: i32, way: f64): v128 {
  const isOpen = i32(Ray.along == <usize>(8 * axis)) & i32(Ray.way == way);
  return both(select(way * Infinity, floatAt(point, axis), isOpen));
}

// @inline
function meet(boxes: usize, axis: i32, low: v128, high: v128): v128 {
  return v128.and(f64x2.le(lowEnds(boxes, axis), high), f64x2.le(low, highEnds(boxes, axis)));
}

/** A point's two coordinates across the ray, or in 2-D the one twice. */
// @inline
function acrossRay(point: usize, second: usize, third: usize): v128 {
  const twice = v128.load64_splat(point + second);
  return DIMENSION == 2 ? twice : v128.load64_lane(point + third, twice, 1);
}

/** Only a face with corners on both sides of the ray, on each other axis, can be crossed. */
// @inline
function crossLeaf(tree: FaceTree, leaf: i32, point: usize): f64 {
  const points = tree.points;
  const second = Ray.second;
  const third = Ray.third;
  const ray = acrossRay(point, second, third);
  const records = recordsOf(tree, leaf);
  let straddling = 0;
  for (let face = 0; face < LEAF_FACES; face++) {
    const record = records + RECORD_BYTES * face;
    const a = f64x2.gt(acrossRay(points + vertexOf(record, 0), second, third), ray);
    const b = f64x2.gt(acrossRay(points + vertexOf(record, 1), second, third), ray);
    const c = f64x2.gt(acrossRay(points + vertexOf(record, 2), second, third), ray);
    straddling |= (<i32>(i64x2.bitmask(v128.or(v128.xor(a, b), v128.xor(a, c))) == 3)) << face;
  }
  let count: f64 = 0;
  for (; straddling != 0; straddling &= straddling - 1)
    count += crossFace(tree, records + RECORD_BYTES * ctz(straddling), point);
  return count;
}

// @inline
function crossFace(tree: FaceTree, record: usize, point: usize): f64 {
  const a = tree.points + vertexOf(record, 0);
  const b = tree.points + vertexOf(record, 1);
  const c = tree.points + vertexOf(record, 2);
  const ax = Ray.way * offsetOf(a, point, Ray.along);
  const bx = Ray.way * offsetOf(b, point, Ray.along);
  const ay = offsetOf(a, point, Ray.second);
  const by = offsetOf(b, point, Ray.second);
  if (DIMENSION == 2) return edgeCrossing(ax, ay, bx, by);
  const cx = Ray.way * offsetOf(c, point, Ray.along);
  const cy = offsetOf(c, point, Ray.second);
  const az = offsetOf(a, point, Ray.third);
  const bz = offsetOf(b, point, Ray.third);
  return triangleCrossing(ax, ay, az, bx, by, bz, cx, cy, offsetOf(c, point, Ray.third));
}

// @inline
function offsetOf(corner: usize, point: usize, axisAt: usize): f64 {
  return load<f64>(corner + axisAt) - load<f64>(point + axisAt);
}
