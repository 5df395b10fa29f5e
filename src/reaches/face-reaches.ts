/** A point of a face is a convex combination of its corners, so faces are thinned by theirs. */
import { MESH_REACH } from '../../kernels/reference/mesh/layout.ts';
import type { Surface } from '../../kernels/reference/mesh/surface.ts';
import { LAST_LEVEL } from '../../kernels/reference/reach/reach-tree.ts';
import { runToEnd } from '../../kernels/reference/steps.ts';
import { coverLevels } from './cover.ts';
import { coverBudget, needsReaches, shortestReach, USUAL_RUN } from './find-reaches.ts';

/** One face in this many shows how dense they are. */
const STRIDE = 4;
/** A face this many times as long as it is wide is a sliver. */
const SLIVER = 16;
const RECENT_CORNERS = 2 ** 14;
/** For faces that share a centre. It is in the mesh's unit. */
const LEAST_REACH = MESH_REACH * 2 ** -100;
const GOLDEN_RATIO = 0.6180339887498949;

/** A face reaches as far as the points that it is given, and until it is narrow beside the distance. */
export function withReaches(surface: Surface, epsilon: number): Surface {
  const { dimension, order, unit } = surface;
  if (!needsReaches(order.length, epsilon)) return surface;
  const budget = coverBudget(epsilon);
  const centers = { data: someCenters(surface), dimension };
  const shortest = Math.max(LEAST_REACH, shortestReach(centers, epsilon, USUAL_RUN, STRIDE));
  const levels = new Uint8Array(order.length);
  const { data, owners, gaps, count } = sampleFaces(surface, shortest * Math.sqrt(budget), levels);
  const samples = { data: data.subarray(0, dimension * count), dimension };
  const ofSamples = runToEnd(coverLevels(samples, gaps, shortest, budget));
  for (let at = 0; at < count; at++)
    levels[owners[at]] = Math.max(levels[owners[at]], ofSamples[at]);
  // The shortest reach of a mesh near the end of float64's range may not survive in its own units.
  return (shortest * unit) / unit === shortest
    ? { ...surface, reaches: { shortest: shortest * unit, levels } }
    : surface;
}

/** Writes a face's corners in the mesh's unit, three coordinates apart. */
function loadFace(surface: Surface, place: number, face: Float64Array): void {
  const { dimension, cornersPerFace, vertices, corners, order } = surface;
  const scale = 1 / surface.unit;
  for (let corner = 0; corner < cornersPerFace; corner++) {
    const from = dimension * corners[cornersPerFace * order[place] + corner];
    for (let axis = 0; axis < dimension; axis++)
      face[3 * corner + axis] = scale * vertices[from + axis];
  }
}

function someCenters(surface: Surface): Float64Array {
  const { dimension, cornersPerFace, order } = surface;
  const centers = new Float64Array(dimension * Math.ceil(order.length / STRIDE));
  const face = new Float64Array(9);
  for (let place = 0, at = 0; place < order.length; place += STRIDE) {
    loadFace(surface, place, face);
    for (let axis = 0; axis < dimension; axis++)
      centers[at++] = (face[axis] + face[3 + axis] + face[6 + axis]) / cornersPerFace;
  }
  return centers;
}

/** Points that stand for the faces, each with the place of the one that it is given to. */
class Samples {
  count = 0;
  readonly data: Float64Array;
  readonly owners: Int32Array;
  /** The width of that face, or 0 if it is small. */
  readonly gaps: Float64Array;
  private readonly words: Int32Array;
  private readonly recent = new Int32Array(RECENT_CORNERS).fill(-1);

  constructor(
    private readonly dimension: number,
    capacity: number,
  ) {
    this.data = new Float64Array(dimension * capacity);
    this.words = new Int32Array(this.data.buffer);
    this.gaps = new Float64Array(capacity);
    this.owners = new Int32Array(capacity);
  }

  /** Skips a point that was added a short while ago, as most are where vertices are not merged. */
  add(face: Float64Array, from: number, owner: number): void {
    const { dimension, data, words, recent } = this;
    const first = dimension * this.count;
    let hash = 0;
    for (let at = first; at < first + dimension; at++) {
      data[at] = face[from + at - first];
      hash = Math.imul(hash ^ words[2 * at] ^ words[2 * at + 1], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const slot = hash & (RECENT_CORNERS - 1);
    let isNew = recent[slot] < 0;
    for (let axis = 0; axis < dimension && !isNew; axis++)
      isNew = data[dimension * recent[slot] + axis] !== data[first + axis];
    if (isNew) this.owners[(recent[slot] = this.count++)] = owner;
  }
}

/**
 * Gives each vertex to its first face, and a level to the faces that are wider than `small`. Slivers lie in
 * bundles whose corners may all go to other faces, so each also gets a point somewhere along it.
 */
function sampleFaces(surface: Surface, small: number, levels: Uint8Array): Samples {
  const { dimension, cornersPerFace, vertices, corners, order } = surface;
  const isTaken = new Uint8Array(vertices.length / dimension);
  const samples = new Samples(dimension, isTaken.length + order.length);
  const face = new Float64Array(9);
  for (let place = 0; place < order.length; place++) {
    const first = samples.count;
    loadFace(surface, place, face);
    for (let corner = 0; corner < cornersPerFace; corner++) {
      const vertex = corners[cornersPerFace * order[place] + corner];
      if (!isTaken[vertex]) samples.add(face, 3 * corner, place);
      isTaken[vertex] = 1;
    }
    const ab = squaredEdge(face, 0, 3);
    const ca = cornersPerFace === 3 ? squaredEdge(face, 6, 0) : 0;
    if (Math.max(ab, ca) <= small * small) continue;
    const bc = cornersPerFace === 3 ? squaredEdge(face, 3, 6) : 0;
    const length = Math.sqrt(Math.max(ab, bc, ca));
    const width = cornersPerFace === 3 ? twiceArea(face) / length : length;
    if (width > small) levels[place] = Math.min(LAST_LEVEL, Math.ceil(Math.log2(width / small)));
    samples.gaps.fill(width, first, samples.count);
    if (length <= SLIVER * width) continue;
    const along = (place * GOLDEN_RATIO) % 1;
    for (let axis = 0; axis < 3; axis++)
      face[axis] += along * (face[(ab > ca ? 3 : 6) + axis] - face[axis]);
    samples.add(face, 0, place);
  }
  return samples;
}

function squaredEdge(face: Float64Array, a: number, b: number): number {
  return (
    (face[b] - face[a]) ** 2 + (face[b + 1] - face[a + 1]) ** 2 + (face[b + 2] - face[a + 2]) ** 2
  );
}

function twiceArea(face: Float64Array): number {
  let squared = 0;
  for (let i = 0, j = 2; i < 3; j = i++)
    squared +=
      ((face[3 + i] - face[i]) * (face[6 + j] - face[j]) -
        (face[3 + j] - face[j]) * (face[6 + i] - face[i])) **
      2;
  return Math.sqrt(squared);
}
