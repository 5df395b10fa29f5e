/** A mesh's order, and its tables, which are made when they are first needed. */
import type { FaceTree } from '../../reference/mesh/face-tree.ts';
import { fillTree, tableLengths } from '../../reference/mesh/fill-tree.ts';
import { FRAME_LINES } from '../../reference/mesh/layout.ts';
import { writeMoments } from '../../reference/mesh/moments.ts';
import type { Sheet } from '../../reference/mesh/sign.ts';
import {
  centersOf,
  orderOf,
  unitOf,
  type FaceList,
  type Surface,
} from '../../reference/mesh/surface.ts';
import { runToEnd } from '../../reference/steps.ts';
import { arrangeRows, type Arrangement } from '../../reference/tree/build-tree.ts';
import { leafCountFor } from '../../reference/tree/site-tree.ts';
import { NO_LISTS, onEngine, type CallScope } from '../call-scope.ts';
import { cachedReaches } from './cached-reaches.ts';
import { buildTrees, loadTree, type Rows } from './site-trees.ts';

/** A cached mesh starts with its record, then the box that its queries are sorted around. */
export const BOUNDS_AT = 64;
const TABLES_AT = 128;
/** In the order of the kernels' `FaceTree`. */
const TABLES = ['points', 'faces', 'boxes', 'frames', 'moments'] as const;
/** The box is around this many faces, which an outlier is seldom among. */
const BOUNDS_SAMPLES = 256;

const referenceTrees = new WeakMap<Surface, FaceTree>();

/** Orders the faces. The arrays of `list` become the surface's, and must not change. */
export function arrangeFaces(list: FaceList, unit = unitOf(list)): Surface {
  const { dimension, cornersPerFace, vertices, corners } = list;
  const centers = { data: centersOf(list), dimension };
  const arrangement = onEngine(
    dimension,
    (scope) => arrangeInHeap(scope, centers),
    () => runToEnd(arrangeRows(centers.data, dimension)),
  );
  return { dimension, cornersPerFace, vertices, corners, order: orderOf(arrangement), unit };
}

/** Makes the tables now, so that the first query does not wait for them. */
export function prepareSurface(surface: Surface): void {
  onEngine<unknown>(
    surface.dimension,
    (scope) => [cachedTree(scope, surface), reachesOf(scope, surface)],
    () => referenceTree(surface),
  );
}

export function referenceTree(surface: Surface): FaceTree {
  if (!referenceTrees.has(surface)) referenceTrees.set(surface, fillTree(surface));
  return referenceTrees.get(surface)!;
}

/** The address of a surface's tables in the heap. */
export function cachedTree(scope: CallScope, surface: Surface): number {
  return scope.cached(surface, (take) => {
    const lengths = tableLengths(surface);
    let end = TABLES_AT;
    const offsets = TABLES.map((name) => {
      const start = end;
      end += 64 * Math.ceil(((name === 'faces' ? 4 : 8) * lengths[name]) / 64);
      return start;
    });
    const at = take(end);
    fillTables(
      scope,
      surface,
      at,
      offsets.map((offset, table) => (lengths[TABLES[table]] > 0 ? at + offset : 0)),
    );
  });
}

/** The address of a surface's reaches in the heap, or 0 if it has none. */
export function reachesOf(scope: CallScope, surface: Surface): number {
  if (!surface.reaches) return 0;
  const tree = cachedTree(scope, surface);
  const [at, boxes] = [scope.kernel.framesOfTree(tree) >>> 0, scope.kernel.boxesOfTree(tree)];
  return cachedReaches(scope, surface.reaches, {
    at,
    lines: FRAME_LINES,
    unit: surface.unit,
    boxes,
  });
}

/** The address of a sheet's pseudonormals in the heap. */
export function cachedSheet(scope: CallScope, sheet: Sheet): number {
  const { pseudonormals } = sheet;
  return scope.cached(sheet, (take) => {
    const at = take(pseudonormals.byteLength);
    scope.view(Float32Array, at, pseudonormals.length).set(pseudonormals);
  });
}

function fillTables(scope: CallScope, surface: Surface, at: number, tables: number[]): void {
  const { dimension, cornersPerFace, vertices, corners, order, unit } = surface;
  const size = order.length;
  const leafCount = leafCountFor(size);
  const lists = [corners, order].map((list) => scope.put(Int32Array, list));
  scope.scratchFor(NO_LISTS);
  const [pointsAt, facesAt, , , momentsAt] = tables;
  const points = scope.view(Float64Array, pointsAt, vertices.length);
  points.set(vertices);
  writeBounds(surface, scope.view(Float64Array, at + BOUNDS_AT, 2 * dimension));
  scope.kernel.describeFaceTree(at, unit, cornersPerFace, leafCount, ...tables);
  scope.kernel.fillFaceTree(at, vertices.length / dimension, ...lists, size);
  if (surface.role !== 'caps') return;
  const lengths = tableLengths(surface);
  const faces = scope.view(Int32Array, facesAt, lengths.faces);
  const moments = scope.view(Float64Array, momentsAt, lengths.moments);
  writeMoments({ dimension, size, leafCount, points, faces, moments });
}

function writeBounds({ dimension, vertices, corners }: Surface, box: Float64Array): void {
  box.fill(Infinity, 0, dimension).fill(-Infinity, dimension);
  for (let at = 0; at < corners.length; at += Math.ceil(corners.length / BOUNDS_SAMPLES)) {
    for (let axis = 0; axis < dimension; axis++) {
      const x = vertices[corners[at] * dimension + axis];
      box[axis] = Math.min(box[axis], x);
      box[dimension + axis] = Math.max(box[dimension + axis], x);
    }
  }
}

function arrangeInHeap(scope: CallScope, centers: Rows): Arrangement {
  const { kernel } = scope;
  const count = centers.data.length / centers.dimension;
  const tree = loadTree(scope, centers, true);
  buildTrees(scope, [tree], scope.threadsFor(count));
  const size = kernel.sizeOfTree(tree);
  return {
    rows: scope.view(Int32Array, kernel.rowsOfTree(tree), size).slice(),
    repeats: scope.view(Int32Array, kernel.repeatsOfTree(tree), size < count ? count : 0).slice(),
  };
}
