import { longestEdge } from '../../kernels/reference/mesh/fill-tree.ts';
import { powerOfTwoBelow, type FaceList } from '../../kernels/reference/mesh/surface.ts';

/** The rounding of a coordinate below 2, after a few steps of arithmetic. */
export const ROUNDING = 2 ** -49;
const LEAST_SCALE = 2 ** -1000;

/** Triangles, or segments in 2-D, with their normals. Both get three axes, so one formula serves. */
export interface FacePlanes {
  readonly dimension: number;
  readonly corners: Int32Array;
  /** The vertices divided by `scale`, a power of two that brings the corners below 2. */
  readonly points: Float64Array;
  readonly scale: number;
  /** Unit vectors, to the right of a segment. A face that is no wider than rounding has 0. */
  readonly normals: Float64Array;
  /** In 2-D, lengths. */
  readonly areas: Float64Array;
  /** The length of each face's longest edge. */
  readonly lengths: Float64Array;
}

export function planesOf({ dimension, vertices, corners }: FaceList): FacePlanes {
  let largest = 0;
  for (let at = 0; at < corners.length; at++) {
    for (let axis = 0; axis < dimension; axis++)
      largest = Math.max(largest, Math.abs(vertices[dimension * corners[at] + axis]));
  }
  const scale = Math.max(LEAST_SCALE, powerOfTwoBelow(largest));
  const points = new Float64Array((3 * vertices.length) / dimension);
  for (let from = 0, to = 0; from < vertices.length; from += dimension, to += 3) {
    for (let axis = 0; axis < dimension; axis++) points[to + axis] = vertices[from + axis] / scale;
  }
  const count = corners.length / dimension;
  const [normals, areas, lengths] = [3, 1, 1].map((width) => new Float64Array(width * count));
  const planes = { dimension, corners, points, scale, normals, areas, lengths };
  for (let face = 0; face < count; face++)
    (dimension === 3 ? measureTriangle : measureSegment)(planes, face);
  return planes;
}

/** Of any face's corner, above the plane of a face. */
export function heightOf(planes: FacePlanes, corner: number, face: number): number {
  const { dimension, corners, points, normals } = planes;
  const at = 3 * corners[corner];
  const origin = 3 * corners[dimension * face];
  return (
    (points[at] - points[origin]) * normals[3 * face] +
    (points[at + 1] - points[origin + 1]) * normals[3 * face + 1] +
    (points[at + 2] - points[origin + 2]) * normals[3 * face + 2]
  );
}

function measureSegment(planes: FacePlanes, face: number): void {
  const { corners, points, normals, areas, lengths } = planes;
  const a = 3 * corners[2 * face];
  const b = 3 * corners[2 * face + 1];
  const x = points[b + 1] - points[a + 1];
  const y = points[a] - points[b];
  const length = (lengths[face] = Math.sqrt(x * x + y * y));
  if (length <= ROUNDING) return;
  areas[face] = length;
  normals[3 * face] = x / length;
  normals[3 * face + 1] = y / length;
}

/** The base times the height, whose product stays square to the base however thin the face is. */
function measureTriangle(planes: FacePlanes, face: number): void {
  const { corners, points, normals, areas, lengths } = planes;
  const first = longestEdge(points, corners, 3 * face);
  const a = 3 * corners[3 * face + first];
  const b = 3 * corners[3 * face + ((first + 1) % 3)];
  const c = 3 * corners[3 * face + ((first + 2) % 3)];
  const ux = points[b] - points[a];
  const uy = points[b + 1] - points[a + 1];
  const uz = points[b + 2] - points[a + 2];
  let vx = points[c] - points[a];
  let vy = points[c + 1] - points[a + 1];
  let vz = points[c + 2] - points[a + 2];
  const squared = ux * ux + uy * uy + uz * uz;
  const foot = (ux * vx + uy * vy + uz * vz) / squared;
  vx -= foot * ux;
  vy -= foot * uy;
  vz -= foot * uz;
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const twice = Math.sqrt(x * x + y * y + z * z);
  lengths[face] = Math.sqrt(squared);
  if (!(twice > ROUNDING * lengths[face])) return;
  areas[face] = twice / 2;
  normals[3 * face] = x / twice;
  normals[3 * face + 1] = y / twice;
  normals[3 * face + 2] = z / twice;
}
