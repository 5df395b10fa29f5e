import type { FlatFaces } from '../../arguments/mesh.ts';

/** The faces of a mesh with its distinct edges. Side i of a face runs from corner i to the next. */
export interface Edges extends FlatFaces {
  readonly vertexCount: number;
  /** The two vertices of each edge, the lower first. */
  readonly ends: Int32Array;
  /** The edge that each side lies on, or −1 for a side from a vertex to itself. */
  readonly edgeOfSide: Int32Array;
  /** How many edges meet at each vertex. */
  readonly degrees: Float64Array;
  /** How many pairs of triangles share an edge. One that names a vertex twice is in no pair. */
  readonly facePairs: number;
}

const known = new WeakMap<object, Edges>();

/** The edges are kept for as long as `owner` lives, and found again if the faces have changed. */
export function edgesOf(faces: FlatFaces, vertexCount: number, owner: object): Edges {
  const kept = known.get(owner);
  if (kept?.vertexCount === vertexCount && sameFaces(kept, faces)) return kept;
  const edges = findEdges(faces, vertexCount);
  known.set(owner, edges);
  return edges;
}

function sameFaces({ corners, cornersPerFace }: FlatFaces, other: FlatFaces): boolean {
  const others = other.corners;
  if (cornersPerFace !== other.cornersPerFace || corners.length !== others.length) return false;
  for (let at = 0; at < corners.length; at++) if (corners[at] !== others[at]) return false;
  return true;
}

/** Takes linear time, however many edges meet at a vertex. */
function findEdges({ corners, cornersPerFace }: FlatFaces, vertexCount: number): Edges {
  // The sides of each vertex to higher ones, as linked lists.
  const firstSide = new Int32Array(vertexCount).fill(-1);
  const nextSide = new Int32Array(corners.length);
  const higherEnd = new Int32Array(corners.length);
  for (let side = corners.length - 1; side >= 0; side--) {
    const from = corners[side];
    const to = corners[(side + 1) % cornersPerFace ? side + 1 : side + 1 - cornersPerFace];
    if (from === to) continue;
    const lower = Math.min(from, to);
    higherEnd[side] = Math.max(from, to);
    nextSide[side] = firstSide[lower];
    firstSide[lower] = side;
  }

  const ends = new Int32Array(2 * corners.length);
  const edgeOfSide = new Int32Array(corners.length).fill(-1);
  const degrees = new Float64Array(vertexCount);
  const latestEdgeTo = new Int32Array(vertexCount).fill(-1);
  let edgeCount = 0;
  for (let lower = 0; lower < vertexCount; lower++) {
    const firstEdge = edgeCount;
    for (let side = firstSide[lower]; side >= 0; side = nextSide[side]) {
      const higher = higherEnd[side];
      if (latestEdgeTo[higher] < firstEdge) {
        ends[2 * edgeCount] = lower;
        ends[2 * edgeCount + 1] = higher;
        degrees[lower]++;
        degrees[higher]++;
        latestEdgeTo[higher] = edgeCount++;
      }
      edgeOfSide[side] = latestEdgeTo[higher];
    }
  }
  return {
    corners,
    cornersPerFace,
    vertexCount,
    ends: ends.slice(0, 2 * edgeCount),
    edgeOfSide,
    degrees,
    facePairs: cornersPerFace === 3 ? countFacePairs(edgeOfSide, edgeCount) : 0,
  };
}

function countFacePairs(edgeOfSide: Int32Array, edgeCount: number): number {
  const facesSoFar = new Int32Array(edgeCount);
  let pairs = 0;
  for (let first = 0; first < edgeOfSide.length; first += 3) {
    if (Math.min(edgeOfSide[first], edgeOfSide[first + 1], edgeOfSide[first + 2]) < 0) continue;
    for (let side = first; side < first + 3; side++) pairs += facesSoFar[edgeOfSide[side]]++;
  }
  return pairs;
}
