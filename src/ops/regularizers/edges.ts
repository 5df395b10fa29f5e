import type { FlatFaces } from '../../arguments/mesh.ts';

/** The distinct edges of a mesh. Side i of a face runs from its corner i to the next. */
export interface Edges {
  /** The two vertices of each edge, the lower first. */
  readonly ends: Int32Array;
  /** The edge that each side lies on, or −1 for a side from a vertex to itself. */
  readonly edgeOfSide: Int32Array;
}

/** Vertex v has the entries from `starts[v]` up to `starts[v + 1]` of the other two lists. */
export interface VertexNeighbors {
  readonly starts: Int32Array;
  readonly neighbors: Int32Array;
  readonly edgeToNeighbor: Int32Array;
}

export function endOfSide({ corners, cornersPerFace }: FlatFaces, side: number): number {
  return corners[(side + 1) % cornersPerFace ? side + 1 : side + 1 - cornersPerFace];
}

/** Takes linear time, however many edges meet at a vertex. */
export function findEdges(faces: FlatFaces, vertexCount: number): Edges {
  const { corners } = faces;
  // The sides between each vertex and higher ones, as linked lists.
  const firstSide = new Int32Array(vertexCount).fill(-1);
  const nextSide = new Int32Array(corners.length);
  const higherEnd = new Int32Array(corners.length);
  for (let side = corners.length - 1; side >= 0; side--) {
    const from = corners[side];
    const to = endOfSide(faces, side);
    if (from === to) continue;
    const lower = Math.min(from, to);
    higherEnd[side] = Math.max(from, to);
    nextSide[side] = firstSide[lower];
    firstSide[lower] = side;
  }

  const ends = new Int32Array(2 * corners.length);
  const edgeOfSide = new Int32Array(corners.length).fill(-1);
  const latestEdgeTo = new Int32Array(vertexCount).fill(-1);
  let edgeCount = 0;
  for (let lower = 0; lower < vertexCount; lower++) {
    const firstEdge = edgeCount;
    for (let side = firstSide[lower]; side >= 0; side = nextSide[side]) {
      const higher = higherEnd[side];
      if (latestEdgeTo[higher] < firstEdge) {
        ends[2 * edgeCount] = lower;
        ends[2 * edgeCount + 1] = higher;
        latestEdgeTo[higher] = edgeCount++;
      }
      edgeOfSide[side] = latestEdgeTo[higher];
    }
  }
  return { ends: ends.subarray(0, 2 * edgeCount), edgeOfSide };
}

export function listNeighbors(ends: Int32Array, vertexCount: number): VertexNeighbors {
  const starts = new Int32Array(vertexCount + 1);
  for (let end = 0; end < ends.length; end++) starts[ends[end]]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  const neighbors = new Int32Array(ends.length);
  const edgeToNeighbor = new Int32Array(ends.length);
  for (let end = ends.length - 1; end >= 0; end--) {
    const entry = --starts[ends[end]];
    neighbors[entry] = ends[end ^ 1];
    edgeToNeighbor[entry] = end >> 1;
  }
  return { starts, neighbors, edgeToNeighbor };
}
