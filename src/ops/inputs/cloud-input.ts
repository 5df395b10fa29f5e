import type { FloatArray } from '../../../kernels/reference/queries.ts';
import { mismatch, typeOfArray } from '../../arguments/checks.ts';
import {
  flattenCloud,
  flattenPoints,
  isNamedPoint,
  isPlainlyFinite,
  lengthsOf,
  MAX_MAGNITUDE,
  type Points,
} from '../../arguments/points.ts';
import { nameOfEntry, readAsTensor, type HostArray, type TensorInput } from './tensor-arguments.ts';

/** A cloud or a batch: a tensor, nested arrays, `Points`, or an array of `Points` of any sizes. */
export type CloudInput = TensorInput | Points | readonly Points[];

const CLOUD_FORMS = 'a tensor or an array of numbers';

/** `Points` keep their precision. A batch of them is padded with zeros to its largest item. */
export function readCloud(value: unknown, name: string, forms = CLOUD_FORMS): HostArray {
  let array: HostArray;
  if (isPointsObject(value)) array = readPoints(value, name);
  else if (Array.isArray(value) && value.some(isPointsObject)) array = readItems(value, name);
  else array = readAsTensor(value, name, forms);
  checkMagnitudes(array, name);
  return array;
}

/** The forms of `Points` that `tf.tensor` does not take. */
function isPointsObject(value: unknown): value is Points {
  if (Array.isArray(value)) return isNamedPoint(value[0]);
  if (typeof value !== 'object' || value === null || 'dataSync' in value) return false;
  return 'data' in value || 'itemSize' in value;
}

function readPoints(points: Points, name: string): HostArray {
  const flat = flattenPoints(points, name);
  const { data, dimension } = flat;
  const lengths = lengthsOf(flat, name);
  if (!lengths) return { shape: [data.length / dimension, dimension], values: data };
  let end = 0;
  const items = lengths.map((length) => data.subarray(end, (end += length * dimension)));
  return padItems(items, dimension);
}

function readItems(list: readonly Points[], name: string): HostArray {
  const items = Array.from(list, (points, item) => {
    if (typeof points === 'object' && points !== null && 'dataSync' in points) {
      const expected = 'points other than a tensor, whose gradient would be lost';
      throw new TypeError(mismatch(`${name}[${item}]`, expected, points));
    }
    return flattenCloud(points, `${name}[${item}]`);
  });
  const { dimension } = items.find(({ data }) => data.length > 0) ?? items[0];
  items.forEach((own, item) => {
    if (own.dimension === dimension || own.data.length === 0) return;
    const place = `the dimension of ${name}[${item}]`;
    throw new RangeError(mismatch(place, String(dimension), own.dimension));
  });
  return padItems(
    items.map(({ data }) => data),
    dimension,
  );
}

function padItems(items: readonly FloatArray[], dimension: number): HostArray {
  const lengths = items.map((data) => data.length / dimension);
  const rows = lengths.reduce((most, length) => Math.max(most, length), 0);
  const precise = items.some((data) => typeOfArray(data) === 'Float64Array');
  const values = new (precise ? Float64Array : Float32Array)(items.length * rows * dimension);
  items.forEach((data, item) => values.set(data, item * rows * dimension));
  return { shape: [items.length, rows, dimension], values, lengths };
}

/** Only float64 can hold a number whose square overflows. */
function checkMagnitudes({ shape, values, tensor }: HostArray, name: string): void {
  if (tensor || values.BYTES_PER_ELEMENT === 4 || isPlainlyFinite(values)) return;
  for (let at = 0; at < values.length; at++) {
    const magnitude = Math.abs(values[at]);
    if (magnitude > MAX_MAGNITUDE && magnitude < Infinity) {
      const expected = `at most ${MAX_MAGNITUDE} in magnitude`;
      throw new RangeError(mismatch(nameOfEntry(name, shape, at), expected, values[at]));
    }
  }
}
