/** Faces that close a mesh. */
import type { FaceList } from '../../../kernels/reference/mesh/surface.ts';
import { nextCorner, type Topology } from './topology.ts';

/** For triangles, or for segments in 2-D, of which some edge has a balance. */
export function findCaps(mesh: FaceList, topology: Topology, balances: Int32Array): FaceList {
  const { dimension, cornersPerFace, vertices } = mesh;
  const vertexCount = vertices.length / dimension;
  const caps =
    cornersPerFace === 2
      ? joinEnds(balances, vertices)
      : fillLoops(openEdges(topology, balances, vertexCount), vertexCount);
  const own = new Float64Array(caps.length * dimension);
  for (let at = 0; at < own.length; at++)
    own[at] = vertices[caps[Math.floor(at / dimension)] * dimension + (at % dimension)];
  return { dimension, cornersPerFace, vertices: own, corners: Int32Array.from(caps.keys()) };
}

/** Segments from where lines end to where they start. Any pairing is right, and a short one is fast. */
function joinEnds(arrivals: Int32Array, vertices: Float64Array): number[] {
  const ends: number[] = [];
  const starts: number[] = [];
  arrivals.forEach((count, vertex) => {
    for (let left = Math.abs(count); left > 0; left--) (count > 0 ? ends : starts).push(vertex);
  });
  const leftToRight = (a: number, b: number): number =>
    vertices[2 * a] - vertices[2 * b] || vertices[2 * a + 1] - vertices[2 * b + 1];
  starts.sort(leftToRight);
  return ends.sort(leftToRight).flatMap((end, at) => [end, starts[at]]);
}

/** A list of numbers for each vertex. */
class VertexLists {
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly values: Int32Array;
  private length = 0;

  constructor(vertexCount: number, capacity: number) {
    this.heads = new Int32Array(vertexCount).fill(-1);
    this.links = new Int32Array(capacity);
    this.values = new Int32Array(capacity);
  }

  has(vertex: number): boolean {
    return this.heads[vertex] >= 0;
  }

  push(vertex: number, value: number): void {
    this.links[this.length] = this.heads[vertex];
    this.values[this.length] = value;
    this.heads[vertex] = this.length++;
  }

  pop(vertex: number): number {
    const entry = this.heads[vertex];
    this.heads[vertex] = this.links[entry];
    return this.values[entry];
  }
}

/** Where the edges lead, from each vertex, that no edge in the other direction cancels. */
function openEdges(topology: Topology, balances: Int32Array, vertexCount: number): VertexLists {
  const { corners, edges, directions } = topology;
  const left = balances.slice();
  const open = new VertexLists(
    vertexCount,
    left.reduce((sum, x) => sum + Math.abs(x), 0),
  );
  edges.forEach((edge, side) => {
    for (; edge >= 0 && left[edge] !== 0; left[edge] -= Math.sign(left[edge])) {
      const [from, to] = [corners[side], corners[nextCorner(side)]];
      if (left[edge] * directions[side] > 0) open.push(from, to);
      else open.push(to, from);
    }
  });
  return open;
}

/** As many open edges leave a vertex as reach it, so a path along them can only end in a loop. */
function fillLoops(open: VertexLists, vertexCount: number): number[] {
  const caps: number[] = [];
  const path: number[] = [];
  const placeOnPath = new Int32Array(vertexCount).fill(-1);
  // Halving keeps most caps as small as the edges. They run against the loop, to cancel it.
  const fill = (first: number, last: number): void => {
    if (last - first < 2) return;
    const middle = (first + last) >> 1;
    caps.push(path[last], path[middle], path[first]);
    fill(first, middle);
    fill(middle, last);
  };
  for (let start = 0; start < vertexCount; start++) {
    for (let vertex = start; open.has(vertex) || path.length > 0; vertex = open.pop(vertex)) {
      const seen = placeOnPath[vertex];
      if (seen >= 0) {
        fill(seen, path.length - 1);
        while (path.length > seen) placeOnPath[path.pop()!] = -1;
        if (!open.has(vertex)) break;
      }
      placeOnPath[vertex] = path.push(vertex) - 1;
    }
  }
  return caps;
}
