import type { FloatArray } from '../../../kernels/reference/queries.ts';

/**
 * One face at a time, as two edges u and v from its first corner and their product n = u × v. A
 * segment in the plane has v = (0, 0, 1), so n points to its right and is as long as it is.
 */
export class FaceFrame {
  private readonly u = new Float64Array(3);
  private readonly v = Float64Array.of(0, 0, 1);
  readonly n = new Float64Array(3);
  private readonly slope = new Float64Array(3);
  private readonly edgeSlope = new Float64Array(3);
  private readonly vertices: FloatArray;
  private readonly dimension: number;
  private readonly cornersPerFace: number;

  constructor(vertices: FloatArray, dimension: number, cornersPerFace: number) {
    this.vertices = vertices;
    this.dimension = dimension;
    this.cornersPerFace = cornersPerFace;
  }

  /** Loads the face whose vertex rows begin at `corners[at]`. Returns its length, or twice its area. */
  load(corners: Int32Array, at: number, firstRow = 0): number {
    const { u, v, n, vertices, dimension } = this;
    const triangle = this.cornersPerFace === 3;
    const a = (firstRow + corners[at]) * dimension;
    const b = (firstRow + corners[at + 1]) * dimension;
    const c = triangle ? (firstRow + corners[at + 2]) * dimension : a;
    for (let axis = 0; axis < dimension; axis++) {
      u[axis] = vertices[b + axis] - vertices[a + axis];
      if (triangle) v[axis] = vertices[c + axis] - vertices[a + axis];
    }
    cross(u, v, n);
    return lengthOf(triangle ? n : u);
  }

  /** Adds the gradient of dy·n/|n| for the vertices, where dy begins at `dy[from]`. */
  addNormalGradient(
    corners: Int32Array,
    at: number,
    dy: FloatArray,
    from: number,
    into: Float64Array,
  ): void {
    const { u, v, n, slope, edgeSlope, dimension } = this;
    const length = this.load(corners, at);
    // The slope for n is the part of dy across n, over |n|. For u it is v × that, for v that × u.
    let along = 0;
    for (let axis = 0; axis < dimension; axis++) along += (dy[from + axis] * n[axis]) / length;
    for (let axis = 0; axis < dimension; axis++) {
      slope[axis] = (dy[from + axis] - (along * n[axis]) / length) / length;
    }
    for (let corner = 1; corner < this.cornersPerFace; corner++) {
      if (corner === 1) cross(v, slope, edgeSlope);
      else cross(slope, u, edgeSlope);
      for (let axis = 0; axis < dimension; axis++) {
        into[corners[at + corner] * dimension + axis] += edgeSlope[axis];
        into[corners[at] * dimension + axis] -= edgeSlope[axis];
      }
    }
  }
}

function cross(a: Float64Array, b: Float64Array, into: Float64Array): void {
  into[0] = a[1] * b[2] - a[2] * b[1];
  into[1] = a[2] * b[0] - a[0] * b[2];
  into[2] = a[0] * b[1] - a[1] * b[0];
}

function lengthOf(a: Float64Array): number {
  const squared = a[0] * a[0] + a[1] * a[1] + a[2] * a[2];
  // `Math.hypot` is slow, and needed only where the squares leave the range of float64.
  return squared > 1e-300 && squared < Infinity ? Math.sqrt(squared) : Math.hypot(a[0], a[1], a[2]);
}
