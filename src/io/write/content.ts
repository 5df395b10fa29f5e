/** Checks a shape, and the normals, colours and values that go with it. */
import { isList, mismatch, typeOfArray } from '../../arguments/checks.ts';
import { flattenMesh, isMesh } from '../../arguments/mesh.ts';
import {
  checkFinite,
  flattenCloud,
  flattenPoints,
  type FlatPoints,
  type Points,
} from '../../arguments/points.ts';
import { colorsOf, heatOf } from '../../color-scale.ts';
import { MeshIndex, meshOf } from '../../mesh/mesh-index.ts';
import { DistanceIndex } from '../../quadtree-evd/distance-index.ts';
import type { Content, WritableShape, WriteOptions } from './types.ts';

export const FULL_CHANNEL = 255;

export function countOf({ data, dimension }: FlatPoints): number {
  return data.length / dimension;
}

function flattenShape(shape: WritableShape): Content {
  if (shape instanceof DistanceIndex) return { points: shape.sites() };
  if (shape instanceof MeshIndex) {
    const { vertices, dimension, corners, cornersPerFace } = meshOf(shape);
    const faces = { corners, cornersPerFace: cornersPerFace as 2 | 3 };
    return { points: { data: vertices, dimension }, faces };
  }
  if (isMesh(shape)) {
    const { vertices, ...faces } = flattenMesh(shape, 'shape');
    return { points: vertices, faces };
  }
  const points = flattenCloud(shape, 'shape');
  checkFinite(points, 'shape');
  // An empty array has no dimension of its own.
  return {
    points: Array.isArray(shape) && shape.length === 0 ? { ...points, dimension: 3 } : points,
  };
}

function checkRows(rows: Points, name: string, dimension: number, count: number): FlatPoints {
  const flat = flattenPoints(rows, name, dimension);
  if (countOf(flat) === count) return flat;
  const expected = `${count}, one for each point or vertex`;
  throw new RangeError(mismatch(`the number of ${name}`, expected, countOf(flat)));
}

function chooseNormals(shape: WritableShape, { normals }: WriteOptions): Points | undefined {
  if (normals === false) return undefined;
  if (normals !== true && normals !== undefined) return normals;
  const own = shape as { normals?: Points; attributes?: { normal?: Points } };
  const found = own.normals ?? own.attributes?.normal;
  if (found || !normals) return found;
  throw new TypeError('normals is true, but the shape has none; pass the normals themselves');
}

function checkColors(colors: Points | ArrayLike<number>, count: number): Uint8Array {
  const isFlat = isList(colors) && typeof colors[0] === 'number';
  const rows = isFlat ? { array: colors as ArrayLike<number>, itemSize: 3 } : (colors as Points);
  const { data } = checkRows(rows, 'colors', 3, count);
  const isBytes = typeOfArray(colors)?.startsWith('Uint8') || data.some((channel) => channel > 1);
  const bytes = new Uint8Array(data.length);
  data.forEach((channel, at) => {
    bytes[at] = isBytes ? channel : Math.round(FULL_CHANNEL * channel);
    if (isBytes ? bytes[at] === channel : channel >= 0) return;
    const expected = 'an integer from 0 to 255, or a fraction where no colour is above 1';
    throw new RangeError(mismatch(`colors[${Math.floor(at / 3)}][${at % 3}]`, expected, channel));
  });
  return bytes;
}

/** With `paintsValues`, the values give the colours where the caller gives none. */
export function checkContent(
  shape: WritableShape,
  options: WriteOptions,
  paintsValues: boolean,
): Content {
  const content = flattenShape(shape);
  const count = countOf(content.points);
  const normals = chooseNormals(shape, options);
  const heat = heatOf(options, count);
  if (normals !== undefined)
    content.normals = checkRows(normals, 'normals', content.points.dimension, count);
  if (options.colors !== undefined) content.colors = checkColors(options.colors, count);
  else if (heat && paintsValues) content.colors = colorsOf(heat.values, heat.range);
  return { ...content, values: heat?.values };
}

/** For the formats that are always 3-D. The plane is z = 0. */
export function inSpace(content: Content, format: string): Content {
  const { points, normals } = content;
  if (points.dimension === 3) return content;
  if (points.dimension !== 2) {
    throw new RangeError(
      `${format} holds 2-D or 3-D points, but these are ${points.dimension}-D; write NPY or CSV`,
    );
  }
  const lifted = ({ data }: FlatPoints): FlatPoints => ({
    data: Float64Array.from({ length: 1.5 * data.length }, (_, at) =>
      at % 3 === 2 ? 0 : data[at - Math.floor(at / 3)],
    ),
    dimension: 3,
  });
  return { ...content, points: lifted(points), normals: normals && lifted(normals) };
}
