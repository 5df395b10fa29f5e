import { longestEdge } from '../../../kernels/reference/mesh/fill-tree.ts';
import type { FacePlanes } from '../face-planes.ts';

/** One face at a time, in axes of its own: u along its longest edge, and v to the left of that. */
export class FaceAxes {
  private readonly origin = new Float64Array(3);
  private readonly along = new Float64Array(3);
  private readonly across = new Float64Array(3);

  constructor(private readonly planes: FacePlanes) {}

  load(face: number): void {
    const { dimension, corners, points, normals, lengths } = this.planes;
    const { origin, along, across } = this;
    const base = dimension === 3 ? longestEdge(points, corners, 3 * face) : 0;
    const from = 3 * corners[dimension * face + base];
    const to = 3 * corners[dimension * face + ((base + 1) % dimension)];
    for (let axis = 0; axis < 3; axis++) {
      origin[axis] = points[from + axis];
      along[axis] = (points[to + axis] - origin[axis]) / lengths[face];
    }
    if (dimension === 2) return;
    for (let x = 0, y = 1, z = 2; x < 3; y = z, z = x++)
      across[x] = normals[3 * face + y] * along[z] - normals[3 * face + z] * along[y];
  }

  /** Of any face's corner. */
  uOf(corner: number): number {
    return this.project(corner, this.along);
  }

  vOf(corner: number): number {
    return this.project(corner, this.across);
  }

  /** One coordinate of the point at (u, v). */
  place(u: number, v: number, axis: number): number {
    return this.origin[axis] + (u * this.along[axis] + v * this.across[axis]);
  }

  private project(corner: number, direction: Float64Array): number {
    const { corners, points } = this.planes;
    const { origin } = this;
    const at = 3 * corners[corner];
    return (
      (points[at] - origin[0]) * direction[0] +
      (points[at + 1] - origin[1]) * direction[1] +
      (points[at + 2] - origin[2]) * direction[2]
    );
  }
}
