import * as tf from '@tensorflow/tfjs-core';
import { checkInteger, checkOptions } from '../arguments/checks.ts';
import { checkFinite, dimensionOf, MAX_MAGNITUDE } from '../arguments/points.ts';
import { farthestPoints } from '../clouds/farthest-points.ts';
import { splitItems } from './inputs/batch.ts';
import { readCloud, type CloudInput } from './inputs/cloud-input.ts';
import { readList, shapeMismatch } from './inputs/tensor-arguments.ts';

export interface SampleFarthestOptions {
  /** How many rows of each item are points. The rest is padding, and may hold anything. */
  lengths?: readonly number[] | tf.Tensor;
  /** The row that is chosen first: one for all items, or one for each. Default 0. */
  start?: number | readonly number[] | tf.Tensor;
}

/** 2²⁸, as a literal, which bundlers drop when it is unused. */
const MAX_ROWS = 0x1000_0000;

/**
 * `count` rows that cover each cloud evenly, as `farthestPoints` chooses them: int32, of shape
 * [count] or [B, count]. An item with fewer points ends in −1. Look the rows up with `gatherRows`.
 *
 * ```js
 * sampleFarthest([[0], [1], [4], [9]], 3).print(); // [0, 3, 2]
 * ```
 */
export function sampleFarthest(
  x: CloudInput,
  count: number,
  options: SampleFarthestOptions = {},
): tf.Tensor {
  checkOptions(options, ['lengths', 'start']);
  const { lengths, start = 0 } = options;
  const clouds = readCloud(x, 'x');
  const { shape } = clouds;
  const batched = shape.length === 3;
  if (!batched && shape.length !== 2) throw shapeMismatch('x', '[n, d] or [B, n, d]', shape);
  dimensionOf(shape, 'x');
  const items = splitItems(clouds, batched ? shape[0] : 1, false, lengths, 'lengths');
  checkInteger('count', count, 0, Math.floor(MAX_ROWS / items.length));
  items.forEach((cloud, item) => checkFinite(cloud, batched ? `x[${item}]` : 'x', MAX_MAGNITUDE));

  // An empty item has no row to start from, so any will do.
  const checkStart = (name: string, row: unknown, item: number): number =>
    checkInteger(name, row, 0, (items[item].size || Infinity) - 1);
  const starts =
    typeof start === 'object'
      ? readList(start, 'start', items.length, checkStart)
      : items.map((_, item) =>
          checkStart(batched ? `start, for x[${item}],` : 'start', start, item),
        );

  const rows = new Int32Array(items.length * count).fill(-1);
  items.forEach(({ data, dimension, size }, item) => {
    if (size === 0) return;
    const taken = Math.min(count, size);
    rows.set(farthestPoints({ data, dimension }, taken, { start: starts[item] }), item * count);
  });
  return tf.tensor(rows, [...shape.slice(0, -2), count], 'int32');
}
