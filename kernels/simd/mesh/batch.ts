/** Runs the queries from `first` to `end` of a sorted batch against a mesh. */
import { FACE_ROW, FACE_TURN } from '../../reference/mesh/layout';
import { DIMENSION } from '../host';
import { addTo, floatAt, intAt, setFloat, setInt } from '../lanes';
import {
  GRADIENT,
  heartbeat,
  PAIR_VECTOR,
  POINT,
  Scratch,
  TIE_BYTES,
  WEIGHT_GRADIENT,
} from '../scratch';
import { useFade } from '../reach/fade';
import { Candidates, PAIR, Ties } from '../ties/ties';
import {
  evaluateFaces,
  findFaces,
  Found,
  Reading,
  slopesAt,
  writeGradient,
} from './evaluate-point';
import { nearestFace } from './face-search';
import { FaceTree, recordOf, vertexOf } from './face-tree';
import { locateFace, locatePair, OFFSET, writeWeights } from './measure';
import { Sign } from './sign';
import { windingNumber } from './winding';

/** Where the barycentric weights of the face at hand are. */
const WEIGHTS = WEIGHT_GRADIENT;

/**
 * Writes values, and gradients unless `gradient` is 0. Or, unless `scales` is 0, it adds the gradient
 * of Σ scale·value for the vertices to `gradient`.
 */
export function evaluateMeshPart(
  tree: FaceTree,
  queries: usize,
  order: usize,
  first: i32,
  end: i32,
  solid: usize,
  caps: usize,
  pseudonormals: usize,
  reaches: usize,
  rho: f64,
  softmin: bool,
  squared: bool,
  scale: f64,
  distance: usize,
  gradient: usize,
  scales: usize,
): void {
  Sign.solid = solid;
  Sign.caps = caps;
  Sign.pseudonormals = pseudonormals;
  useFade(rho, reaches);
  Reading.rho = rho;
  Reading.softmin = softmin;
  Reading.squared = squared;
  Reading.scale = scale;
  for (let place = first; place < end; place++) {
    const row = intAt(order, place);
    const at = <usize>row * 8 * DIMENSION;
    if (scales == 0)
      evaluateRow(tree, queries + at, distance + 8 * row, gradient ? gradient + at : 0);
    else pullRow(tree, queries + at, floatAt(scales, row), gradient);
  }
}

export function nearestMeshPart(
  tree: FaceTree,
  queries: usize,
  order: usize,
  first: i32,
  end: i32,
  index: usize,
  distance: usize,
  barycentric: usize,
): void {
  const weights = Scratch.at + WEIGHTS;
  const count = tree.cornersPerFace;
  useFade(1, 0);
  for (let place = first; place < end; place++) {
    const row = intAt(order, place);
    if (!findFaces(tree, queries + <usize>row * 8 * DIMENSION, 1)) {
      setInt(index, row, -1);
      setFloat(distance, row, NaN);
      for (let corner = 0; corner < count; corner++)
        setFloat(barycentric, count * row + corner, NaN);
      continue;
    }
    const face = nearestFace(tree);
    const record = recordOf(tree, face);
    setInt(index, row, intAt(record, FACE_ROW));
    setFloat(distance, row, sqrt(Candidates.nearest) * Found.unit);
    writeWeights(face, locateFace(face), weights);
    for (let corner = 0; corner < count; corner++) {
      const given = (intAt(record, FACE_TURN) + corner) % 3;
      setFloat(barycentric, count * row + given, floatAt(weights, corner));
    }
  }
}

export function windingPart(
  tree: FaceTree,
  queries: usize,
  order: usize,
  first: i32,
  end: i32,
  caps: usize,
  windings: usize,
): void {
  const point = Scratch.at + POINT;
  for (let place = first; place < end; place++) {
    const row = intAt(order, place);
    heartbeat();
    for (let axis = 0; axis < DIMENSION; axis++)
      setFloat(point, axis, floatAt(queries, DIMENSION * row + axis) / tree.unit);
    setFloat(windings, row, windingNumber(tree, caps, point));
  }
}

// @inline
function evaluateRow(tree: FaceTree, query: usize, distance: usize, gradient: usize): void {
  if (findFaces(tree, query, Reading.rho)) {
    evaluateFaces(tree);
    store<f64>(distance, Found.value);
    if (gradient != 0) writeGradient(gradient);
    return;
  }
  store<f64>(distance, NaN);
  for (let axis = 0; axis < DIMENSION && gradient != 0; axis++) setFloat(gradient, axis, NaN);
}

function pullRow(tree: FaceTree, query: usize, scale: f64, pulls: usize): void {
  if (scale == 0 || !findFaces(tree, query, Reading.rho)) return;
  evaluateFaces(tree);
  const term = Scratch.at + GRADIENT;
  if (Ties.lone != 0) {
    writeGradient(term);
    pullCorners(tree, Ties.lone, scale, pulls);
    return;
  }
  for (let tie = Scratch.ties; tie < Ties.end; tie += TIE_BYTES) {
    const pair = load<usize>(tie, PAIR);
    const offsets = locatePair(pair) + OFFSET;
    const slopes = slopesAt(tie);
    for (let lane: usize = 0; lane < 16; lane += 8) {
      const slope = lane == 0 ? f64x2.extract_lane(slopes, 0) : f64x2.extract_lane(slopes, 1);
      if (slope == 0) continue;
      for (let axis = 0; axis < DIMENSION; axis++)
        setFloat(term, axis, 2 * Found.factor * slope * load<f64>(offsets + lane + 16 * axis));
      pullCorners(tree, pair + lane, scale, pulls);
    }
  }
}

/** Shares out minus the term at `GRADIENT` among the corners of a face that has just been located. */
function pullCorners(tree: FaceTree, face: usize, scale: f64, pulls: usize): void {
  const weights = Scratch.at + WEIGHTS;
  writeWeights(face, Scratch.at + PAIR_VECTOR + (face & 8), weights);
  for (let corner = 0; corner < 3; corner++) {
    const vertex = pulls + vertexOf(recordOf(tree, face), corner);
    const pull = -scale * floatAt(weights, corner);
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      addTo(vertex, axis, pull * floatAt(Scratch.at + GRADIENT, axis));
    }
  }
}
