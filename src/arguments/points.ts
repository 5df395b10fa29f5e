import { readAttribute, type AttributePoints } from './attribute.ts';
import { checkInteger, isList, mismatch, typeOfArray } from './checks.ts';

export const MAX_DIMENSION = 64;
/** Squares of distances must stay within the range of float64. */
export const MAX_MAGNITUDE = 1e100;

/** Rows laid end to end: row i is `data[i * dimension]` to `data[(i + 1) * dimension - 1]`. */
export interface FlatPoints<Data = Float32Array | Float64Array> {
  readonly data: Data;
  readonly dimension: number;
  /** For a batch of clouds, how many of the rows belong to each. */
  readonly lengths?: readonly number[];
}

/** What is read of a `tf.Tensor2D`, spelt out so that geometry needs no TensorFlow.js. */
export interface TensorPoints {
  readonly shape: readonly number[];
  readonly dtype: string;
  dataSync(): ArrayLike<number>;
}

export interface NamedPoint {
  readonly x: number;
  readonly y: number;
  readonly z?: number;
}

export type Points =
  | readonly ArrayLike<number>[]
  | readonly NamedPoint[]
  | FlatPoints
  | AttributePoints
  | TensorPoints;

const FORMS = 'an array of rows, { data, dimension }, { array, itemSize } or a 2-D tensor';

/**
 * Checks the form of `points` and returns them flat, sharing the caller's memory where it can.
 * `dimension`, when given, is the one they must have.
 */
export function flattenPoints(points: Points, name: string, dimension?: number): FlatPoints {
  if (typeof points !== 'object' || points === null) {
    throw new TypeError(mismatch(name, FORMS, points));
  }
  let flat: FlatPoints;
  if (Array.isArray(points)) flat = fromRows(points, name, dimension);
  else if ('dataSync' in points) flat = fromTensor(points, name);
  // Before `data`, which an interleaved attribute has too.
  else if ('itemSize' in points) flat = fromAttribute(points, name);
  else if ('data' in points) flat = checkFlat(points, name);
  else throw new TypeError(mismatch(name, FORMS, points));

  if (dimension !== undefined && flat.dimension !== dimension) {
    const hint =
      'dataSync' in points ? transposeHint(transposeCall(name, points.shape, dimension)) : '';
    throw new RangeError(
      mismatch(`the dimension of ${name}`, String(dimension), flat.dimension) + hint,
    );
  }
  return flat;
}

/** As `flattenPoints`, where the items of a batch must not be run together. */
export function flattenCloud(points: Points, name: string): FlatPoints {
  const flat = flattenPoints(points, name);
  const count = lengthsOf(flat, name)?.length ?? 1;
  if (count <= 1) return flat;
  throw new RangeError(
    `${name} must be one cloud, but found a batch of ${count}; leave out its lengths to join them`,
  );
}

/** The checked sizes of a batch's items, or nothing for a single cloud. */
export function lengthsOf(points: FlatPoints, name: string): number[] | undefined {
  const { data, dimension, lengths } = points;
  if (lengths === undefined) return undefined;
  if (!isList(lengths)) throw new TypeError(mismatch(`${name}.lengths`, 'an array', lengths));
  const sizes = Array.from(lengths, (size, at) => checkInteger(`${name}.lengths[${at}]`, size, 0));
  const [total, rows] = [sizes.reduce((sum, size) => sum + size, 0), data.length / dimension];
  if (total === rows) return sizes;
  throw new RangeError(mismatch(`the sum of ${name}.lengths`, `its ${rows} rows`, total));
}

export function isNamedPoint(row: unknown): row is NamedPoint {
  return typeof row === 'object' && row !== null && 'x' in row;
}

/**
 * The call that would mend a tensor that looks like [..., d, n], or nothing. Its last axis but one
 * is then the `dimension` wanted or, where that is not known, is 2 or 3 and the shorter.
 */
export function transposeCall(
  name: string,
  shape: readonly (number | null)[],
  dimension?: number,
): string {
  const rank = shape.length;
  const [rows, columns] = [shape[rank - 2] ?? 0, shape[rank - 1] ?? 0];
  const likely = dimension ? rows === dimension : (rows === 2 || rows === 3) && columns > 3;
  if (!likely || rows === columns) return '';
  const axes = [...shape.keys()].slice(0, -2).concat(rank - 1, rank - 2);
  return `tf.transpose(${name}, [${axes.join(', ')}])`;
}

/** The end of an error message that advises those calls, if there are any. */
export function transposeHint(...calls: string[]): string {
  const advice = calls.filter(Boolean).join(' and ');
  return advice && `; if each point is a column, use ${advice}`;
}

/** A quick pass with no branch. If it holds, every number is finite and at most `MAX_MAGNITUDE`. */
export function isPlainlyFinite(data: Float32Array | Float64Array): boolean {
  let even = 0;
  let odd = 0;
  let at = 0;
  for (const end = data.length - 3; at < end; at += 4) {
    even += Math.abs(data[at]) + Math.abs(data[at + 2]);
    odd += Math.abs(data[at + 1]) + Math.abs(data[at + 3]);
  }
  for (; at < data.length; at++) even += Math.abs(data[at]);
  return even + odd <= MAX_MAGNITUDE;
}

/** Refuses a coordinate that is not finite, or whose magnitude is above `limit`. */
export function checkFinite({ data, dimension }: FlatPoints, name: string, limit?: number): void {
  const largest = limit ?? Number.MAX_VALUE;
  if (largest >= MAX_MAGNITUDE && isPlainlyFinite(data)) return;
  for (let at = 0; at < data.length; at++) {
    if (Math.abs(data[at]) <= largest) continue;
    const expected = Number.isFinite(data[at]) ? `at most ${limit} in magnitude` : 'finite';
    const place = `${name}[${Math.floor(at / dimension)}][${at % dimension}]`;
    throw new RangeError(mismatch(place, expected, data[at]));
  }
}

/** The last axis of a tensor of points. */
export function dimensionOf(shape: readonly number[], name: string): number {
  const dimension = shape[shape.length - 1];
  if (dimension >= 1 && dimension <= MAX_DIMENSION) return dimension;
  const message = mismatch(
    `the dimension of ${name}`,
    `an integer from 1 to ${MAX_DIMENSION}`,
    dimension,
  );
  throw new RangeError(message + transposeHint(transposeCall(name, shape)));
}

function checkDimension(dimension: unknown, name: string): number {
  return checkInteger(`the dimension of ${name}`, dimension, 1, MAX_DIMENSION);
}

function checkRow(row: unknown, name: string, index: number): ArrayLike<unknown> {
  if (isList(row)) return row;
  if (isNamedPoint(row)) return row.z === undefined ? [row.x, row.y] : [row.x, row.y, row.z];
  throw new TypeError(mismatch(`${name}[${index}]`, 'an array of coordinates', row));
}

function fromRows(rows: readonly unknown[], name: string, expected?: number): FlatPoints {
  if (rows.length === 0) return { data: new Float64Array(0), dimension: expected ?? 1 };
  const dimension = expected ?? checkDimension(checkRow(rows[0], name, 0).length, name);
  const data = new Float64Array(rows.length * dimension);
  for (let index = 0; index < rows.length; index++) {
    const row = checkRow(rows[index], name, index);
    if (row.length !== dimension) {
      const place = `the dimension of ${name}[${index}]`;
      throw new RangeError(mismatch(place, String(dimension), row.length));
    }
    for (let axis = 0; axis < dimension; axis++) {
      const x = row[axis];
      if (typeof x !== 'number') {
        const key = row === rows[index] ? `[${axis}]` : `.${'xyz'[axis]}`;
        throw new TypeError(mismatch(`${name}[${index}]${key}`, 'a number', x));
      }
      data[index * dimension + axis] = x;
    }
  }
  return { data, dimension };
}

function fromTensor(tensor: TensorPoints, name: string): FlatPoints {
  if (tensor.shape.length !== 2) {
    throw new RangeError(`${name} must have shape [n, d], but found [${tensor.shape.join(', ')}]`);
  }
  if (tensor.dtype !== 'float32' && tensor.dtype !== 'int32') {
    throw new TypeError(mismatch(`the dtype of ${name}`, 'float32 or int32', tensor.dtype));
  }
  const dimension = dimensionOf(tensor.shape, name);
  const values = tensor.dataSync();
  return { data: isFloatArray(values) ? values : new Float64Array(values), dimension };
}

function fromAttribute(attribute: AttributePoints, name: string): FlatPoints {
  const dimension = checkDimension(attribute.itemSize, name);
  return { data: readAttribute(attribute, name), dimension };
}

function checkFlat(points: FlatPoints, name: string): FlatPoints {
  const { data, dimension } = points;
  if (!isFloatArray(data)) {
    throw new TypeError(mismatch(`${name}.data`, 'a Float32Array or a Float64Array', data));
  }
  if (!(Number.isInteger(dimension) && dimension >= 1 && dimension <= MAX_DIMENSION)) {
    checkDimension(dimension, name);
  }
  if (data.length % dimension !== 0) {
    const expected = `a multiple of the dimension ${dimension}`;
    throw new RangeError(mismatch(`${name}.data.length`, expected, data.length));
  }
  return points;
}

function isFloatArray(value: unknown): value is Float32Array | Float64Array {
  const tag = typeOfArray(value);
  return tag === 'Float64Array' || tag === 'Float32Array';
}
