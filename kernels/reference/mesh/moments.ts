/** How each node of a tree of caps looks from afar. In 2-D, area is length. */
import { nodeEnd, nodeStart } from '../tree/site-tree.ts';
import type { FaceTree } from './face-tree.ts';
import { cross, dot } from './frames.ts';
import {
  CENTER,
  DIPOLE,
  FACE_CORNERS,
  FACE_STRIDE,
  INERTIA,
  MOMENT_STRIDE,
  SKEW,
  SPREAD,
} from './layout.ts';

type Caps = Pick<FaceTree, 'dimension' | 'size' | 'leafCount' | 'points' | 'faces' | 'moments'>;

// While they are summed, a node's moments are followed by its area and by ∫n ⊗ (y − c) dA.
const AREA = MOMENT_STRIDE;
const TENSOR = AREA + 1;
const SUM_STRIDE = TENSOR + 9;

/** This serves the SIMD kernels too. As with the boxes, the root has none, and the lowest level is full. */
export function writeMoments(tree: Caps): void {
  const { dimension, leafCount, moments } = tree;
  const face = new Float64Array(SUM_STRIDE);
  const edges = [new Float64Array(3), new Float64Array(3), new Float64Array(3)];
  const levels = Array.from({ length: 32 }, () => new Float64Array(SUM_STRIDE));
  const sumOf = (node: number): Float64Array => {
    const sums = levels[Math.clz32(node)].fill(0);
    if (node < leafCount) {
      addMoments(sums, sumOf(2 * node));
      addMoments(sums, sumOf(2 * node + 1));
    } else {
      for (let place = nodeStart(tree, node), end = nodeEnd(tree, node); place < end; place++) {
        measureFace(tree, place, edges, face);
        addMoments(sums, face);
      }
    }
    // Both by Cauchy and Schwarz. The field's derivative has eigenvalues 2, −1, −1, or in 2-D 1, −1.
    sums[SPREAD] = Math.sqrt(sums[AREA]) * Math.sqrt(sums[INERTIA]);
    let squares = 0;
    for (let at = TENSOR; at < SUM_STRIDE; at++) squares += sums[at] * sums[at];
    sums[SKEW] = Math.sqrt(dimension * (dimension - 1) * squares);
    const at = MOMENT_STRIDE * node;
    for (let entry = 0; entry < MOMENT_STRIDE && node > 1; entry++)
      moments[at + entry] = sums[entry];
    if (node >= leafCount) moments.copyWithin(2 * at, at, at + MOMENT_STRIDE);
    return sums;
  };
  moments.fill(0);
  sumOf(1);
}

/** About its centre, a face of k corners has the inertia A·Σ|corner − c|² / k(k + 1). */
function measureFace(
  { dimension, points, faces }: Caps,
  place: number,
  [base, side, normal]: Float64Array[],
  out: Float64Array,
): void {
  const corners = FACE_STRIDE * place + FACE_CORNERS;
  let squares = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const first = points[dimension * faces[corners] + axis];
    base[axis] = points[dimension * faces[corners + 1] + axis] - first;
    side[axis] = points[dimension * faces[corners + 2] + axis] - first;
    const mean = (base[axis] + side[axis]) / dimension;
    out[CENTER + axis] = first + mean;
    squares += base[axis] ** 2 + side[axis] ** 2 - dimension * mean ** 2;
  }
  // A segment's normal is that of a wall of height 2 standing on it.
  if (dimension === 2) side[2] = 2;
  cross(base, side, normal);
  for (let axis = 0; axis < 3; axis++) out[DIPOLE + axis] = normal[axis] / 2;
  out[AREA] = Math.sqrt(dot(normal, normal)) / 2;
  out[INERTIA] = (out[AREA] * squares) / (dimension * (dimension + 1));
}

/** The inertias add, with A₁A₂/(A₁ + A₂) times the squared distance between the centres. */
function addMoments(sums: Float64Array, part: Float64Array): void {
  const before = sums[AREA];
  sums[AREA] += part[AREA];
  const share = before > 0 ? part[AREA] / sums[AREA] : 1;
  sums[INERTIA] += part[INERTIA];
  for (let axis = 0; axis < 3; axis++) {
    const step = part[CENTER + axis] - sums[CENTER + axis];
    sums[CENTER + axis] += share * step;
    sums[INERTIA] += before * share * step * step;
    for (let row = 0, at = TENSOR + axis; row < 3; row++, at += 3)
      sums[at] += part[at] + step * ((1 - share) * part[DIPOLE + row] - share * sums[DIPOLE + row]);
  }
  for (let axis = 0; axis < 3; axis++) sums[DIPOLE + axis] += part[DIPOLE + axis];
}
