import { isList } from '../../arguments/checks.ts';
import { flattenFaces, type FlatFaces, type PlainMesh } from '../../arguments/mesh.ts';
import { findEdges, listNeighbors, type VertexNeighbors } from './edges.ts';
import { pairFaces, type FacePairs } from './face-pairs.ts';

/** All that the mesh losses need and that does not change as the vertices move. */
export interface Topology extends FlatFaces, VertexNeighbors {
  readonly vertexCount: number;
  readonly dimension: number;
  readonly edgeCount: number;
  readonly edgeOfSide: Int32Array;
  readonly pairs: FacePairs;
}

/** By the caller's list of faces, so that it goes when that does. */
const known = new WeakMap<object, Topology>();

/** Checks the faces and finds their edges, unless the same list comes again unchanged. */
export function topologyOf(
  mesh: PlainMesh<unknown>,
  vertexCount: number,
  dimension: number,
): Topology {
  const { faces: triangles, segments } = mesh as { faces?: object; segments?: object };
  const list = (triangles ?? segments)!;
  const kept = known.get(list);
  const fits =
    kept?.vertexCount === vertexCount &&
    kept.dimension === dimension &&
    (kept.cornersPerFace === 3 ? segments : triangles) === undefined;
  if (fits && isList(list) && holdsFaces(list, kept)) return kept;
  const faces = flattenFaces(mesh, 'mesh', vertexCount, dimension);
  // A tensor or an attribute can be compared only now that it is read.
  if (fits && holdsFaces(faces.corners, kept)) return kept;

  const edges = findEdges(faces, vertexCount);
  const topology = {
    ...faces,
    ...listNeighbors(edges.ends, vertexCount),
    vertexCount,
    dimension,
    edgeCount: edges.ends.length / 2,
    edgeOfSide: edges.edgeOfSide,
    pairs: pairFaces(faces, edges),
  };
  known.set(list, topology);
  return topology;
}

function holdsFaces(list: ArrayLike<unknown>, faces: FlatFaces): boolean {
  return isList(list[0]) ? holdsRows(list, faces) : holdsCorners(list, faces);
}

// Both compare a face at a time, which is faster. A segment's last corner is its second.

function holdsCorners(list: ArrayLike<unknown>, { corners, cornersPerFace }: FlatFaces): boolean {
  if (list.length !== corners.length) return false;
  for (let at = 0, last = cornersPerFace - 1; at < corners.length; at += cornersPerFace) {
    if (list[at] !== corners[at] || list[at + 1] !== corners[at + 1]) return false;
    if (list[at + last] !== corners[at + last]) return false;
  }
  return true;
}

function holdsRows(rows: ArrayLike<unknown>, { corners, cornersPerFace }: FlatFaces): boolean {
  if (rows.length * cornersPerFace !== corners.length) return false;
  const last = cornersPerFace - 1;
  for (let face = 0, at = 0; at < corners.length; face++, at += cornersPerFace) {
    const row = rows[face] as ArrayLike<unknown> | undefined;
    if (row?.length !== cornersPerFace || row[0] !== corners[at]) return false;
    if (row[1] !== corners[at + 1] || row[last] !== corners[at + last]) return false;
  }
  return true;
}
