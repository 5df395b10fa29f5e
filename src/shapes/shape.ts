/** Points, meshes and indexes, read into the two forms that the whole jobs work on. */
import type { FaceList } from '../../kernels/reference/mesh/surface.ts';
import { mismatch } from '../arguments/checks.ts';
import { flattenMesh, isMesh, type Mesh } from '../arguments/mesh.ts';
import {
  checkFinite,
  flattenCloud,
  flattenPoints,
  MAX_MAGNITUDE,
  type FlatPoints,
  type Points,
} from '../arguments/points.ts';
import { boxAround, type Box } from '../clouds/box.ts';
import { MeshIndex, meshOf } from '../mesh/mesh-index.ts';
import { DistanceIndex } from '../quadtree-evd/distance-index.ts';

export type Shape = Points | (Points & { normals?: Points }) | Mesh | DistanceIndex | MeshIndex;

/** At least one point, all finite. It shares no memory with the caller. */
export interface FlatCloud extends FlatPoints<Float64Array> {
  /** One for each point, of any length. One that is zero or not finite says nothing. */
  readonly normals?: Float64Array;
}

export interface FlatSurface extends FaceList {
  /** An index of these faces, if one came with them. For a union, it measures to only a part. */
  readonly index?: MeshIndex;
}

export type FlatShape = FlatCloud | FlatSurface;

export const isSurface = (shape: FlatShape): shape is FlatSurface => 'corners' in shape;

/** Vertices that no face uses are left out. */
export const boxOf = (shape: FlatShape): Box =>
  isSurface(shape)
    ? boxAround(shape.vertices, shape.dimension, shape.corners)
    : boxAround(shape.data, shape.dimension);

export function flattenShape(shape: Shape, name: string): FlatShape {
  if (shape instanceof DistanceIndex) return shape.sites();
  if (shape instanceof MeshIndex || isMesh(shape)) return flattenSurface(shape as Mesh, name);
  if (typeof shape !== 'object' || shape === null || 'then' in shape) {
    throw new TypeError(mismatch(name, 'points, a mesh or an index', shape));
  }
  const cloud = copyCloud(shape, name);
  const { data, dimension } = cloud;
  if (data.length === 0) {
    throw new RangeError(`${name} must hold at least one point, but found it empty`);
  }
  const { normals } = shape as { normals?: Points };
  if (normals === undefined) return cloud;
  const own = flattenPoints(normals, `${name}.normals`, dimension).data;
  if (own.length === data.length) return { ...cloud, normals: new Float64Array(own) };
  const expected = `${data.length / dimension}, one for each point`;
  throw new RangeError(mismatch(`the number of ${name}.normals`, expected, own.length / dimension));
}

/** Two shapes that must have one dimension. */
export function flattenPair(shapes: Record<string, Shape>): FlatShape[] {
  const names = Object.keys(shapes);
  const [first, second] = names.map((name) => flattenShape(shapes[name], name));
  if (first.dimension === second.dimension) return [first, second];
  const expected = `${second.dimension}, like that of ${names[1]}`;
  throw new RangeError(mismatch(`the dimension of ${names[0]}`, expected, first.dimension));
}

export function flattenSurface(mesh: Mesh | MeshIndex, name: string): FlatSurface {
  if (mesh instanceof MeshIndex) {
    const { dimension, cornersPerFace, vertices, corners } = meshOf(mesh);
    return { dimension, cornersPerFace, vertices, corners, index: mesh };
  }
  const { vertices, corners, cornersPerFace } = flattenMesh(mesh, name);
  const { data, dimension } = vertices;
  return { dimension, cornersPerFace, vertices: new Float64Array(data), corners };
}

/** One cloud of finite points, which may be empty, in float64 and in memory of its own. */
export function copyCloud(points: Points, name: string): FlatPoints<Float64Array> {
  const { data, dimension } = flattenCloud(points, name);
  checkFinite({ data, dimension }, name, MAX_MAGNITUDE);
  return { data: new Float64Array(data), dimension };
}
