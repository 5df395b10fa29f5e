/** The reference's branch and bound, on two nodes or two sites at a time, with the same sums. */
import { XX, YX, YY, ZX, ZY, ZZ } from '../../reference/build/constants';
import { DIMENSION } from '../host';
import { add, addTo, both, bothAt, floatAt, mul, positivePart, setFloat, sub } from '../lanes';
import { Scratch } from '../scratch';
import {
  blockAt,
  blockOfLeaf,
  coordinatesOf,
  firstBlock,
  LINE,
  nodeBytes,
  Tree,
} from '../tree/site-tree';
import { EXCHANGE_POINT, EXCHANGE_REACHES, EXCHANGE_SPREAD, EXCHANGE_TO_NEAREST } from './exchange';

/** The queue of nodes takes the candidates' place. In it, no test waits for the one before. */
export function certify(tree: Tree, unit: f64, alpha: f64, beta: f64): void {
  const exchange = Scratch.at;
  let end = Scratch.candidates + 4;
  store<i32>(Scratch.candidates, 1);
  setReaches(alpha);
  for (let entry = Scratch.candidates; entry < end; entry += 4) {
    const node = load<i32>(entry);
    if (node >= tree.leafCount) {
      const block = blockOfLeaf(tree, node);
      for (let pair = block; pair < block + LINE; pair += 16)
        cutToPair(exchange, pair, unit, alpha, beta);
      continue;
    }
    cutToPair(exchange, blockAt(tree, firstBlock(tree, 2 * node + 1)), unit, alpha, beta);
    const doubtful = ~clearedChildren(
      exchange,
      tree.boxes + nodeBytes<f64>() * node,
      unit,
      alpha,
      beta,
    );
    store<i32>(end, 2 * node);
    end += 4 * (doubtful & 1);
    store<i32>(end, 2 * node + 1);
    end += 2 * (doubtful & 2);
  }
}

// @inline
function cutToPair(exchange: usize, pair: usize, unit: f64, alpha: f64, beta: f64): void {
  const x = fromCentre(exchange, coordinatesOf<f64>(pair, 0), 0, unit);
  const y = DIMENSION > 1 ? fromCentre(exchange, coordinatesOf<f64>(pair, 1), 1, unit) : both(0);
  const z = DIMENSION > 2 ? fromCentre(exchange, coordinatesOf<f64>(pair, 2), 2, unit) : both(0);
  const room = sub(mul(both(0.5 * beta), dot(x, y, z, x, y, z)), both(0.5));
  const limit = mul(room, room);
  const ax = normal(exchange, x, 0, alpha);
  const ay = normal(exchange, y, 1, alpha);
  const az = normal(exchange, z, 2, alpha);
  if (v128.any_true(f64x2.gt(formOf(exchange, ax, ay, az), limit)))
    cutInTurn(ax, ay, az, limit, alpha);
}

function cutInTurn(ax: v128, ay: v128, az: v128, limit: v128, alpha: f64): void {
  for (let lane = 0; lane < 2; lane++) {
    const first = lane == 0;
    const form = laneOf(formOf(Scratch.at, ax, ay, az), first);
    const excess = form - laneOf(limit, first);
    if (excess > 0)
      cut(laneOf(ax, first), laneOf(ay, first), laneOf(az, first), excess / (form * form));
  }
  setReaches(alpha);
}

/** α·√Sᵢᵢ */
function setReaches(alpha: f64): void {
  const exchange = Scratch.at;
  setFloat(exchange, EXCHANGE_REACHES, alpha * sqrt(floatAt(exchange, EXCHANGE_SPREAD + XX)));
  setFloat(exchange, EXCHANGE_REACHES + 1, alpha * sqrt(floatAt(exchange, EXCHANGE_SPREAD + YY)));
  setFloat(exchange, EXCHANGE_REACHES + 2, alpha * sqrt(floatAt(exchange, EXCHANGE_SPREAD + ZZ)));
}

// @inline
function clearedChildren(exchange: usize, boxes: usize, unit: f64, alpha: f64, beta: f64): i32 {
  const S = exchange + 8 * EXCHANGE_SPREAD;
  const reaches = exchange + 8 * EXCHANGE_REACHES;
  const x = middleOf(exchange, boxes, 0, unit);
  const y = middleOf(exchange, boxes, 1, unit);
  const z = middleOf(exchange, boxes, 2, unit);
  const room = positivePart(sub(mul(both(0.5 * beta), dot(x, y, z, x, y, z)), both(0.5)));
  const ax = normal(exchange, x, 0, alpha);
  const ay = normal(exchange, y, 1, alpha);
  const az = normal(exchange, z, 2, alpha);
  const imageX = dot(bothAt(S, XX), bothAt(S, YX), bothAt(S, ZX), ax, ay, az);
  const imageY = dot(bothAt(S, YX), bothAt(S, YY), bothAt(S, ZY), ax, ay, az);
  const imageZ = dot(bothAt(S, ZX), bothAt(S, ZY), bothAt(S, ZZ), ax, ay, az);
  const form = dot(ax, ay, az, imageX, imageY, imageZ);
  const growth = mul(both(beta), room);
  const slopeX = f64x2.abs(sub(mul(both(alpha), imageX), mul(growth, x)));
  const slopeY = f64x2.abs(sub(mul(both(alpha), imageY), mul(growth, y)));
  const slopeZ = f64x2.abs(sub(mul(both(alpha), imageZ), mul(growth, z)));
  const halfX = halfSideOf(boxes, 0, unit);
  const halfY = halfSideOf(boxes, 1, unit);
  const halfZ = halfSideOf(boxes, 2, unit);
  const linear = dot(halfX, halfY, halfZ, slopeX, slopeY, slopeZ);
  const reach = dot(
    halfX,
    halfY,
    halfZ,
    bothAt(reaches, 0),
    bothAt(reaches, 1),
    bothAt(reaches, 2),
  );
  const most = add(add(form, add(linear, linear)), mul(reach, reach));
  return i64x2.bitmask(f64x2.le(most, mul(room, room)));
}

// @inline
function fromCentre(exchange: usize, coordinates: v128, axis: i32, unit: f64): v128 {
  return mul(sub(coordinates, bothAt(exchange, EXCHANGE_POINT + axis)), both(unit));
}

// @inline
function middleOf(exchange: usize, boxes: usize, axis: i32, unit: f64): v128 {
  if (axis >= DIMENSION) return both(0);
  const centre = bothAt(exchange, EXCHANGE_POINT + axis);
  const twice = add(
    sub(v128.load(boxes + 32 * axis), centre),
    sub(v128.load(boxes + 32 * axis, 16), centre),
  );
  return mul(twice, both(0.5 * unit));
}

// @inline
function halfSideOf(boxes: usize, axis: i32, unit: f64): v128 {
  if (axis >= DIMENSION) return both(0);
  return mul(sub(v128.load(boxes + 32 * axis, 16), v128.load(boxes + 32 * axis)), both(0.5 * unit));
}

/** a = αv − w */
// @inline
function normal(exchange: usize, v: v128, axis: i32, alpha: f64): v128 {
  return sub(mul(both(alpha), v), bothAt(exchange, EXCHANGE_TO_NEAREST + axis));
}

// @inline
function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  const plane = add(mul(ax, bx), mul(ay, by));
  return DIMENSION < 3 ? plane : add(plane, mul(az, bz));
}

/** aᵀSa */
// @inline
function formOf(exchange: usize, x: v128, y: v128, z: v128): v128 {
  const S = exchange + 8 * EXCHANGE_SPREAD;
  const twiceX = add(x, x);
  const fromY = mul(y, add(mul(bothAt(S, YX), twiceX), mul(bothAt(S, YY), y)));
  const plane = add(mul(x, mul(bothAt(S, XX), x)), fromY);
  if (DIMENSION < 3) return plane;
  const across = add(mul(bothAt(S, ZX), twiceX), mul(bothAt(S, ZY), add(y, y)));
  return add(plane, mul(z, add(across, mul(bothAt(S, ZZ), z))));
}

// @inline
function laneOf(pair: v128, first: bool): f64 {
  return first ? f64x2.extract_lane(pair, 0) : f64x2.extract_lane(pair, 1);
}

/** S ← S − share·(Sa)(Sa)ᵀ */
function cut(ax: f64, ay: f64, az: f64, share: f64): void {
  const S = Scratch.at + 8 * EXCHANGE_SPREAD;
  const x = floatAt(S, XX) * ax + floatAt(S, YX) * ay + floatAt(S, ZX) * az;
  const y = floatAt(S, YX) * ax + floatAt(S, YY) * ay + floatAt(S, ZY) * az;
  const z = floatAt(S, ZX) * ax + floatAt(S, ZY) * ay + floatAt(S, ZZ) * az;
  addTo(S, XX, -share * (x * x));
  addTo(S, YX, -share * (y * x));
  addTo(S, YY, -share * (y * y));
  addTo(S, ZX, -share * (z * x));
  addTo(S, ZY, -share * (z * y));
  addTo(S, ZZ, -share * (z * z));
}
