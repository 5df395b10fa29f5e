/** The sign of a point that has been searched for. Each step is explained in the reference. */
import { INSIDE, LEAST_WEIGHT, nudge, PROBE, pseudonormalAt } from '../../reference/mesh/formulas';
import { FACE_ROW, FACE_TURN } from '../../reference/mesh/layout';
import { DIMENSION } from '../host';
import { floatAt, intAt, setFloat } from '../lanes';
import { DIRECTION, POINT, Scratch } from '../scratch';
import { Candidates } from '../ties/ties';
import { nearestFace } from './face-search';
import { FaceTree, recordOf, vertexOf } from './face-tree';
import { locateFace, normalOn, OFFSET, widthOf, writeWeights } from './measure';
import { windingNumber } from './winding';

/** What the call at hand takes its sign from. Each is 0 if it is not used. */
export class Sign {
  static solid: usize;
  static caps: usize;
  static pseudonormals: usize;
}

// @inline
export function isSigned(): bool {
  return (Sign.solid | Sign.pseudonormals) != 0;
}

export function isInside(tree: FaceTree): bool {
  if (Sign.solid != 0)
    return abs(windingNear(Scratch.at + POINT, sqrt(Candidates.nearest))) > INSIDE;
  const face = nearestFace(tree);
  const record = recordOf(tree, face);
  const lane = locateFace(face);
  const weights = Scratch.at + DIRECTION;
  writeWeights(face, lane, weights);
  let part = 0;
  for (let corner = 0; corner < 3; corner++) {
    const bit = 1 << ((intAt(record, FACE_TURN) + corner) % 3);
    part |= select(bit, 0, floatAt(weights, corner) > LEAST_WEIGHT);
  }
  let along: f64 = 0;
  for (let axis = 0; axis < DIMENSION; axis++)
    along += load<f64>(lane + 16 * axis, OFFSET) * pseudonormalOn(record, part, axis);
  return along < 0;
}

export function facing(tree: FaceTree, face: usize): f64 {
  if (Sign.solid == 0) {
    const whole = (1 << DIMENSION) - 1;
    let along: f64 = 0;
    for (let axis = 0; axis < DIMENSION; axis++)
      along += normalOn(face, axis) * pseudonormalOn(recordOf(tree, face), whole, axis);
    return along < 0 ? -1 : 1;
  }
  const step = PROBE * widthOf(face);
  const front = windingAt(tree, face, step);
  return front < -INSIDE || (front > INSIDE && abs(windingAt(tree, face, -step)) <= INSIDE)
    ? -1
    : 1;
}

// @inline
function pseudonormalOn(record: usize, part: i32, axis: i32): f64 {
  const at = <usize>pseudonormalAt(DIMENSION, intAt(record, FACE_ROW), part);
  return load<f32>(Sign.pseudonormals + 4 * (at + axis));
}

/** At a height above the middle of a face. */
function windingAt(tree: FaceTree, face: usize, height: f64): f64 {
  const probe = Scratch.at + DIRECTION;
  for (let axis = 0; axis < DIMENSION; axis++) {
    let sum: f64 = 0;
    for (let corner = 0; corner < DIMENSION; corner++)
      sum += floatAt(tree.points + vertexOf(recordOf(tree, face), corner), axis);
    setFloat(probe, axis, sum / DIMENSION + height * normalOn(face, axis));
  }
  return windingNear(probe, height);
}

function windingNear(point: usize, distance: f64): f64 {
  const nudged = Scratch.at + DIRECTION;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    setFloat(nudged, axis, floatAt(point, axis) + distance * nudge(axis));
  }
  return windingNumber(changetype<FaceTree>(Sign.solid), Sign.caps, nudged);
}
