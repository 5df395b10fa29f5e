import { readAttribute, type AttributePoints } from './attribute.ts';
import { isGeometry, readGeometry, type GeometryMesh } from './buffer-geometry.ts';
import { checkInteger, isList, mismatch } from './checks.ts';
import {
  checkFinite,
  flattenCloud,
  MAX_MAGNITUDE,
  type FlatPoints,
  type Points,
  type TensorPoints,
} from './points.ts';

/**
 * The vertex numbers of each face, counted from 0: in rows, end to end, in a tensor of rows, or in an
 * attribute such as three.js's `geometry.index`.
 */
export type Faces =
  readonly ArrayLike<number>[] | ArrayLike<number> | TensorPoints | AttributePoints;

/** Triangles in 3-D, or segments in 2-D or 3-D. */
export type PlainMesh<Vertices = Points> =
  | { readonly vertices: Vertices; readonly faces: Faces }
  | { readonly vertices: Vertices; readonly segments: Faces };

/** Vertices with their faces or segments, or a three.js `BufferGeometry`. */
export type Mesh<Vertices = Points> = PlainMesh<Vertices> | GeometryMesh;

export interface FlatFaces {
  /** A fresh copy of the vertex numbers, `cornersPerFace` to a face. There is at least one face. */
  readonly corners: Int32Array;
  readonly cornersPerFace: 2 | 3;
}

export interface FlatMesh extends FlatFaces {
  /** All finite. They may share the caller's memory. */
  readonly vertices: FlatPoints;
}

/** Whether a value is meant as a mesh, well formed or not. */
export function isMesh(value: unknown): value is Mesh<unknown> {
  return typeof value === 'object' && value !== null && ('vertices' in value || isGeometry(value));
}

/** Any form of mesh, as vertices and faces that are still to be checked. */
export function checkMesh<Vertices>(
  mesh: Mesh<Vertices>,
  name: string,
): PlainMesh<Vertices | AttributePoints> {
  if (isMesh(mesh)) return isGeometry(mesh) ? readGeometry(mesh, name) : mesh;
  const forms = '{ vertices, faces } or { vertices, segments }, or a BufferGeometry';
  const advice = isMesh(Object(mesh).geometry) ? `; pass ${name}.geometry` : '';
  throw new TypeError(mismatch(name, forms, mesh) + advice);
}

export function flattenMesh(mesh: Mesh, name: string): FlatMesh {
  const plain = checkMesh(mesh, name);
  const vertices = flattenCloud(plain.vertices, `${name}.vertices`);
  const { data, dimension } = vertices;
  checkFinite(vertices, `${name}.vertices`, MAX_MAGNITUDE);
  return { vertices, ...flattenFaces(plain, name, data.length / dimension, dimension) };
}

/** The faces alone, for a caller that reads the vertices itself. */
export function flattenFaces(
  mesh: Mesh<unknown>,
  name: string,
  vertexCount: number,
  dimension: number,
): FlatFaces {
  const { faces, segments } = checkMesh(mesh, name) as { faces?: unknown; segments?: unknown };
  if ((faces === undefined) === (segments === undefined)) {
    const found = faces === undefined ? 'neither' : 'both';
    throw new TypeError(`${name} must have faces or segments, but found ${found}`);
  }
  const [key, cornersPerFace] =
    faces === undefined ? (['segments', 2] as const) : (['faces', 3] as const);
  checkInteger(`the number of ${name}.vertices`, vertexCount, 1);
  if (dimension < cornersPerFace || dimension > 3) {
    const expected = `${cornersPerFace === 2 ? '2 or 3' : '3'} for ${key}`;
    throw new RangeError(mismatch(`the dimension of ${name}.vertices`, expected, dimension));
  }

  const listName = `${name}.${key}`;
  const numbers = listCorners(faces === undefined ? segments : faces, listName, cornersPerFace);
  checkInteger(`the number of ${listName}`, numbers.length, 1);
  const corners = new Int32Array(numbers.length);
  for (let at = 0; at < corners.length; at++) {
    const vertex = numbers[at] as number;
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount)) {
      const place = `${listName}[${Math.floor(at / cornersPerFace)}][${at % cornersPerFace}]`;
      throw new RangeError(mismatch(place, `a vertex from 0 to ${vertexCount - 1}`, vertex));
    }
    corners[at] = vertex;
  }
  return { corners, cornersPerFace };
}

function listCorners(faces: unknown, name: string, cornersPerFace: number): ArrayLike<unknown> {
  if (typeof faces === 'object' && faces !== null && 'dataSync' in faces) {
    const tensor = faces as TensorPoints;
    if (tensor.shape.length === 2 && tensor.shape[1] === cornersPerFace) return tensor.dataSync();
    const found = tensor.shape.join(', ');
    throw new RangeError(`${name} must have shape [n, ${cornersPerFace}], but found [${found}]`);
  }
  if (typeof faces === 'object' && faces !== null && 'itemSize' in faces) {
    const attribute = faces as AttributePoints;
    const { itemSize } = attribute;
    if (itemSize === 1 || itemSize === cornersPerFace)
      return listCorners(readAttribute(attribute, name), name, cornersPerFace);
    throw new RangeError(mismatch(`${name}.itemSize`, `1 or ${cornersPerFace}`, itemSize));
  }
  if (!isList(faces)) {
    const advice = faces === null ? '; pass a BufferGeometry that has no index whole' : '';
    const forms = 'an array of rows or a flat array of integers';
    throw new TypeError(mismatch(name, forms, faces) + advice);
  }
  if (isList(faces[0])) return joinRows(faces, name, cornersPerFace);
  if (faces.length % cornersPerFace === 0) return faces;
  throw new RangeError(mismatch(`${name}.length`, `a multiple of ${cornersPerFace}`, faces.length));
}

function joinRows(rows: ArrayLike<unknown>, name: string, cornersPerFace: number): unknown[] {
  const numbers = new Array<unknown>(rows.length * cornersPerFace);
  for (let face = 0, at = 0; face < rows.length; face++) {
    const row = rows[face];
    if (!isList(row) || row.length !== cornersPerFace) {
      throw new TypeError(mismatch(`${name}[${face}]`, `${cornersPerFace} vertex numbers`, row));
    }
    for (let corner = 0; corner < cornersPerFace; corner++) numbers[at++] = row[corner];
  }
  return numbers;
}
