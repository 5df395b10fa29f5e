/** Where a grid of rays along y crosses some meshes. It takes one pass over the faces, and no tree. */
import { firstAbove } from '../sorted.ts';

/** Triangles, or segments at z = 0. Either way a vertex has three coordinates. */
export interface RayMesh {
  readonly vertices: Float64Array;
  readonly corners: Int32Array;
  readonly cornersPerFace: number;
}

export interface Crossing {
  readonly y: number;
  /** Which of the meshes. */
  readonly mesh: number;
  /** ±1: what it adds to that mesh's winding number. */
  readonly turn: number;
}

/** Ray number `row · xs.length + column` runs through `xs[column]` and `zs[row]`, which both rise. */
export class Crossings {
  private count = 0;
  private readonly xs: Float64Array;
  private readonly zs: Float64Array;
  /** Each ray has a chain of crossings, from its latest. */
  private readonly latest: Int32Array;
  private readonly earlier: Int32Array;
  private readonly ys: Float64Array;
  /** The turn, times one more than the mesh's number. */
  private readonly kinds: Int8Array;

  constructor(xs: Float64Array, zs: Float64Array, capacity: number) {
    this.xs = xs;
    this.zs = zs;
    this.latest = new Int32Array(xs.length * zs.length).fill(-1);
    this.earlier = new Int32Array(capacity);
    this.ys = new Float64Array(capacity);
    this.kinds = new Int8Array(capacity);
  }

  /** False if its crossings are more than the capacity. */
  add({ vertices, corners, cornersPerFace }: RayMesh, mesh: number): boolean {
    const { xs, zs } = this;
    const [columns, rows] = [xs, zs].map(() => new Int32Array(vertices.length / 3));
    for (let vertex = 0; vertex < rows.length; vertex++) {
      columns[vertex] = firstAbove(xs, vertices[3 * vertex]);
      rows[vertex] = firstAbove(zs, vertices[3 * vertex + 2]);
    }
    /** The x and y of the start and of the end of a face's cut along one row. */
    const cut = new Float64Array(4);
    for (let at = 0; at < corners.length && this.count <= this.ys.length; at += cornersPerFace) {
      const a = corners[at];
      const b = corners[at + 1];
      const c = corners[at + cornersPerFace - 1];
      if (columns[a] === columns[b] && columns[a] === columns[c]) continue;
      if (cornersPerFace === 2) {
        cut.set([vertices[3 * a], vertices[3 * a + 1], vertices[3 * b], vertices[3 * b + 1]]);
        this.addCut(cut, 0, mesh);
        continue;
      }
      const end = Math.max(rows[a], rows[b], rows[c]);
      for (let row = Math.min(rows[a], rows[b], rows[c]); row < end; row++) {
        for (let edge = 0; edge < 3; edge++) {
          const from = corners[at + edge];
          const to = corners[at + ((edge + 1) % 3)];
          if (rows[from] <= row && row < rows[to]) cutEdge(vertices, from, to, zs[row], cut, 0);
          if (rows[to] <= row && row < rows[from]) cutEdge(vertices, to, from, zs[row], cut, 2);
        }
        this.addCut(cut, row, mesh);
      }
    }
    return this.count <= this.ys.length;
  }

  /** In order. */
  along(ray: number): Crossing[] {
    const found: Crossing[] = [];
    for (let at = this.latest[ray]; at >= 0; at = this.earlier[at]) {
      const kind = this.kinds[at];
      found.push({ y: this.ys[at], mesh: Math.abs(kind) - 1, turn: Math.sign(kind) });
    }
    return found.sort((a, b) => a.y - b.y);
  }

  private addCut(cut: Float64Array, row: number, mesh: number): void {
    const { xs } = this;
    const start = firstAbove(xs, cut[0]);
    const end = firstAbove(xs, cut[2]);
    const slope = (cut[3] - cut[1]) / (cut[2] - cut[0]);
    for (let column = Math.min(start, end); column < Math.max(start, end); column++) {
      const ray = row * xs.length + column;
      this.ys[this.count] = cut[1] + slope * (xs[column] - cut[0]);
      this.kinds[this.count] = Math.sign(end - start) * (mesh + 1);
      this.earlier[this.count] = this.latest[ray];
      this.latest[ray] = this.count++;
    }
  }
}

/** Always from the lower end, so that the two faces of an edge find the same point and no ray slips between. */
function cutEdge(
  vertices: Float64Array,
  low: number,
  high: number,
  z: number,
  into: Float64Array,
  at: number,
): void {
  const share = (z - vertices[3 * low + 2]) / (vertices[3 * high + 2] - vertices[3 * low + 2]);
  for (let axis = 0; axis < 2; axis++) {
    const start = vertices[3 * low + axis];
    into[at + axis] = start + share * (vertices[3 * high + axis] - start);
  }
}
