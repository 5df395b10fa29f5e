/** Runs a batch of queries against a mesh, one at a time. A row that is not finite gives NaN. */
import type { Evaluation } from '../field/batch.ts';
import type { FloatArray } from '../queries.ts';
import { MeshEvaluator, type MeshReading } from './evaluate-point.ts';
import type { FaceTree } from './face-tree.ts';
import { FACE_CORNERS, FACE_ROW, FACE_STRIDE, FACE_TURN } from './layout.ts';
import { windingNumber, type Solid } from './winding.ts';

export interface NearestFaces {
  /** Rows of the faces, or −1 for a query that is not finite. */
  index: Int32Array;
  distance: Float64Array;
  /** The weight of each corner of the face in its closest point. */
  barycentric: Float64Array;
}

export const EXACT: MeshReading = {
  rho: 1,
  softmin: false,
  squared: false,
  scale: 1,
};

/** Fills `out`, skipping an empty gradient. */
export function evaluateFaces(
  evaluator: MeshEvaluator,
  queries: FloatArray,
  { distance, gradient }: Evaluation,
): void {
  const dimension = queries.length / distance.length;
  for (let row = 0, at = 0; row < distance.length; row++, at += dimension) {
    const isFinite = evaluator.find(queries, row);
    if (isFinite) evaluator.evaluate();
    distance[row] = isFinite ? evaluator.value : NaN;
    gradient.fill(isFinite ? 0 : NaN, at, at + dimension);
    if (!isFinite || gradient.length === 0) continue;
    evaluator.forEachTerm((_, term) => term.forEach((x, axis) => (gradient[at + axis] += x)));
  }
}

export function nearestFaces(tree: FaceTree, queries: FloatArray, out: NearestFaces): void {
  const { cornersPerFace, faces } = tree;
  const evaluator = new MeshEvaluator(tree, undefined, EXACT);
  const { ties, closest, point } = evaluator.search;
  for (let row = 0, at = 0; row < out.index.length; row++, at += cornersPerFace) {
    if (!evaluator.find(queries, row)) {
      out.index[row] = -1;
      out.distance[row] = NaN;
      out.barycentric.fill(NaN, at, at + cornersPerFace);
      continue;
    }
    const face = FACE_STRIDE * ties.nearestSite;
    out.index[row] = faces[face + FACE_ROW];
    out.distance[row] = Math.sqrt(closest.measure(ties.nearestSite, point)) * evaluator.unit;
    const { weights } = closest;
    for (let corner = 0; corner < cornersPerFace; corner++)
      out.barycentric[at + ((faces[face + FACE_TURN] + corner) % 3)] = weights[corner];
  }
}

export function windingsAt(solid: Solid<FaceTree>, queries: Float64Array, out: Float64Array): void {
  const { dimension, unit } = solid.faces;
  for (let row = 0; row < out.length; row++) {
    const query = queries.subarray(dimension * row, dimension * (row + 1));
    out[row] = windingNumber(
      solid,
      query.map((x) => x / unit),
    );
  }
}

/**
 * Adds the gradient of Σ scale·value for the vertices. Each tie pulls on its corners with minus its
 * term of the query's gradient, shared out by the barycentric weights of its closest point.
 */
export function pullVertices(
  { dimension, faces }: FaceTree,
  evaluator: MeshEvaluator,
  queries: FloatArray,
  scales: FloatArray,
  into: Float64Array,
): void {
  for (let row = 0; row < scales.length; row++) {
    if (scales[row] === 0 || !evaluator.find(queries, row)) continue;
    evaluator.evaluate();
    evaluator.forEachTerm((place, term) =>
      evaluator.search.closest.weights.forEach((weight, corner) => {
        const at = dimension * faces[FACE_STRIDE * place + FACE_CORNERS + corner];
        term.forEach((x, axis) => (into[at + axis] -= scales[row] * weight * x));
      }),
    );
  }
}
