import * as tf from '@tensorflow/tfjs-core';
import { checkInteger, mismatch } from '../../arguments/checks.ts';
import { checkFinite, dimensionOf, transposeCall, transposeHint } from '../../arguments/points.ts';
import { MeshIndex } from '../../mesh/mesh-index.ts';
import { DistanceIndex } from '../../quadtree-evd/distance-index.ts';
import { readCloud, type CloudInput } from './cloud-input.ts';
import { IndexCloud, isFiniteCloud, TensorCloud, type Cloud } from './cloud.ts';
import {
  isMeshTarget,
  notPoints,
  readMeshTarget,
  type MeshItems,
  type MeshTarget,
} from './mesh-target.ts';
import { readList, shapeMismatch, type HostArray } from './tensor-arguments.ts';

/**
 * What distances are measured to: an index, one index per batch item, points of shape [n, d] or
 * [B, n, d], or a mesh. An index is fixed and brings its own ε. A tensor may move, and gets a gradient.
 */
export type Target = DistanceIndex | readonly DistanceIndex[] | CloudInput | MeshTarget;

export interface PaddingOptions {
  /** How many rows of each item of `x` are points. The rest is padding, and may hold anything. */
  xLengths?: readonly number[] | tf.Tensor;
  /** The same for `y`, unless it is an index. */
  yLengths?: readonly number[] | tf.Tensor;
}

export const PADDING_OPTIONS = ['xLengths', 'yLengths'] as const;

/** Which of the two clouds of a pair: x is 0 and y is 1. */
export type Side = 0 | 1;

export interface CloudPair {
  readonly x: Cloud;
  readonly y: Cloud;
}

/** The two arguments of an op, checked, read once, and cut into one pair of clouds per item. */
export interface Batch {
  readonly x: HostArray;
  /** Absent when the target is made of indexes. */
  readonly y?: HostArray;
  /** For each side, its tensor if it is one. */
  readonly tensors: readonly (tf.Tensor | undefined)[];
  readonly pairs: CloudPair[];
  /** Whether one target serves every item. */
  readonly shared: boolean;
  /** The rows of an item of y with its padding. Indexes count as padded to the largest. */
  readonly yRows: number;
  /** Whether the target is made of meshes, whose vertices are then y. */
  readonly toMesh: boolean;
}

type TargetForm = {
  readonly dimension: number;
  /** The number of items, unless one target serves them all. */
  readonly count?: number;
} & (
  | { readonly points: HostArray; readonly indexes?: undefined }
  | { readonly points?: undefined; readonly indexes: readonly DistanceIndex[] }
  | MeshItems
);

const TARGET_FORMS = 'a DistanceIndex, an array of them, a tensor or an array of points';

/** For ops that answer each point of `x`, which has any leading shape. */
export function batchOfQueries(x: CloudInput, y: Target, yName: string): Batch {
  const target = checkTarget(y, yName);
  const queries = checkQueries(x, target, yName);
  return pairUp(queries, target, yName, queries.lengths?.length ?? target.count ?? 1, {});
}

/**
 * For ops that take `x` as a cloud [m, d] or a batch of clouds [B, m, d].
 *
 * @param xIsTarget Whether `y` is measured against `x` too, which must then have a point.
 */
export function batchOfClouds(
  x: CloudInput,
  y: Target,
  padding: PaddingOptions,
  xIsTarget: boolean,
): Batch {
  if (xIsTarget && isMeshTarget(y)) {
    throw notPoints('y', 'a mesh is measured to, never from', "direction: 'xToY', or ");
  }
  const target = checkTarget(y, 'y');
  const clouds = checkQueries(x, target, 'y');
  const { shape } = clouds;
  if (shape.length !== 3 && (shape.length !== 2 || target.count !== undefined)) {
    const expected = target.count === undefined ? '[m, d] or [B, m, d]' : `[${target.count}, m, d]`;
    throw shapeMismatch('x', expected, shape);
  }
  if (xIsTarget && padding.xLengths === undefined) checkNotEmpty(clouds, 'x');
  return pairUp(clouds, target, 'y', shape.length === 3 ? shape[0] : 1, padding);
}

/** For ops that need the points of `y`, in either direction. */
export function refuseMesh(y: Target, op: string): void {
  if (isMeshTarget(y)) throw notPoints('y', `${op} needs points`);
}

export function checkAnyIndex(name: string, value: unknown): DistanceIndex | MeshIndex {
  if (value instanceof DistanceIndex || value instanceof MeshIndex) return value;
  throw new TypeError(`${mismatch(name, 'a DistanceIndex', value)}; a MeshIndex will do too`);
}

function checkIndex(name: string, value: unknown): DistanceIndex {
  if (value instanceof DistanceIndex) return value;
  throw new TypeError(mismatch(name, 'a DistanceIndex', value));
}

function checkTarget(target: unknown, name: string): TargetForm {
  if (isMeshTarget(target)) return readMeshTarget(target, name);
  if (target instanceof DistanceIndex) return { indexes: [target], dimension: target.dimension };
  if (Array.isArray(target) && target.some((entry) => entry instanceof DistanceIndex)) {
    const indexes = Array.from(target, (entry, item) => checkIndex(`${name}[${item}]`, entry));
    const { dimension } = indexes[0];
    indexes.forEach((index, item) => {
      if (index.dimension === dimension) return;
      const place = `the dimension of ${name}[${item}]`;
      throw new RangeError(mismatch(place, String(dimension), index.dimension));
    });
    return { indexes, dimension, count: indexes.length };
  }
  const points = readCloud(target, name, TARGET_FORMS);
  const { shape } = points;
  const rank = shape.length;
  if (rank !== 2 && rank !== 3) throw shapeMismatch(name, '[n, d] or [B, n, d]', shape);
  const dimension = dimensionOf(shape, name);
  return { points, dimension, count: rank === 3 ? shape[0] : undefined };
}

function checkQueries(x: unknown, target: TargetForm, yName: string): HostArray {
  if (isMeshTarget(x)) throw notPoints('x', 'a mesh is measured to, never from');
  const { dimension, count } = target;
  const noRows = Array.isArray(x) && x.length === 0;
  const queries = noRows
    ? { shape: [0, dimension], values: new Float32Array(0) }
    : readCloud(x, 'x');
  const { shape } = queries;
  const batchFits = count === undefined || (shape.length > 1 && shape[0] === count);
  if (shape.at(-1) === dimension && batchFits) return queries;
  const [leading, matched] = count === undefined ? ['', ''] : [`${count}, `, 'batch size and '];
  const expected = `[${leading}..., ${dimension}] to match the ${matched}dimension of ${yName}`;
  throw shapeMismatch('x', expected, shape, batchFits ? hintFor(shape, target, yName) : '');
}

/** Where the dimensions differ, either argument or both may have their points in columns. */
function hintFor(xShape: number[], { points, dimension }: TargetForm, yName: string): string {
  const xDimension = xShape[xShape.length - 1];
  const ofX = transposeCall('x', xShape, dimension);
  if (!points) return transposeHint(ofX);
  const ofY = transposeCall(yName, points.shape, xDimension);
  // Where either would do, the smaller dimension is the likelier.
  if (ofX || ofY) return transposeHint(xDimension < dimension ? ofY || ofX : ofX || ofY);
  if (xShape.at(-2) !== points.shape.at(-2)) return '';
  const both = [transposeCall('x', xShape), transposeCall(yName, points.shape)];
  return both.every(Boolean) ? transposeHint(...both) : '';
}

function pairUp(
  x: HostArray,
  target: TargetForm,
  yName: string,
  count: number,
  { xLengths, yLengths }: PaddingOptions,
): Batch {
  const y = target.points;
  const shared = target.count === undefined;
  const toMesh = 'meshes' in target;
  const xClouds = splitItems(x, count, false, xLengths, 'xLengths');
  let yClouds: Cloud[];
  if (toMesh) yClouds = wholeItems(target.meshes, count, shared, yLengths, 'a mesh');
  else if (target.points) yClouds = splitTarget(target.points, yName, count, shared, yLengths);
  else yClouds = wholeItems(target.indexes.map(IndexCloud.of), count, shared, yLengths, 'an index');
  const pairs = xClouds.map((cloud, item) => ({ x: cloud, y: yClouds[item] }));
  const wholes = toMesh ? target.meshes : target.indexes;
  const yRows = y
    ? y.shape.at(-2)!
    : [...wholes!].reduce((most, { size }) => Math.max(most, size), 0);
  return { x, y, tensors: [x.tensor, y?.tensor], pairs, shared, yRows, toMesh };
}

/** Indexes and meshes have no padding. */
function wholeItems(
  clouds: readonly Cloud[],
  count: number,
  shared: boolean,
  lengths: unknown,
  kind: string,
): Cloud[] {
  if (lengths !== undefined) {
    throw new TypeError(mismatch('yLengths', `left out when y is ${kind}`, lengths));
  }
  return Array.from({ length: count }, (_, item) => clouds[shared ? 0 : item]);
}

function splitTarget(
  y: HostArray,
  name: string,
  count: number,
  shared: boolean,
  lengths: unknown,
): Cloud[] {
  if (lengths === undefined) checkNotEmpty(y, name);
  const clouds = splitItems(y, count, shared, lengths, 'yLengths');
  clouds.forEach((cloud, item) => {
    if (cloud === clouds[item - 1] || isFiniteCloud(cloud)) return;
    checkFinite(cloud, shared ? name : `${name}[${item}]`);
  });
  return clouds;
}

function checkNotEmpty({ shape, lengths }: HostArray, name: string): void {
  if (shape.at(-2) !== 0 || lengths) return;
  throw new RangeError(mismatch(`the number of points in ${name}`, 'at least 1', 0));
}

/** The points of each item, without the padding that `lengths` or the array itself marks. */
export function splitItems(
  { values, shape, lengths: ownLengths }: HostArray,
  count: number,
  shared: boolean,
  lengths: unknown,
  lengthsName: string,
): Cloud[] {
  const dimension = shape[shape.length - 1];
  const rows = values.length / dimension / (shared ? 1 : count);
  if (lengths === undefined && shared) {
    // The same object for every item, so that its tree is built once.
    return new Array<Cloud>(count).fill(new TensorCloud(values, dimension, 0, rows));
  }
  const held = ownLengths ?? new Array<number>(count).fill(rows);
  const sizes =
    lengths === undefined
      ? held
      : readList(lengths, lengthsName, count, (name, size, item) =>
          checkInteger(name, size, 0, held[item]),
        );
  return sizes.map(
    (size, item) => new TensorCloud(values, dimension, shared ? 0 : item * rows, size),
  );
}
