import {
  checkFinite,
  flattenPoints,
  lengthsOf,
  type FlatPoints,
  type Points,
} from '../arguments/points.ts';
import { boxAround } from './box.ts';

/** A cloud centred and scaled into [−1, 1], with the way there and back. It is a `Points` itself. */
export interface Normalized extends FlatPoints<Float64Array> {
  /** The middle of the original bounding box. */
  readonly center: Float64Array;
  /** Half its longest side. Multiply a distance by this to get the original units. */
  readonly scale: number;
  /** Moves other points, such as queries, into the same frame. */
  apply(points: Points): FlatPoints<Float64Array>;
  /** Moves points, such as a model's output, back to the original coordinates. */
  restore(points: Points): FlatPoints<Float64Array>;
}

/**
 * Centres and scales a cloud in float64. Tensors are float32, which rounds survey coordinates to
 * half a metre; in this frame it keeps seven digits of the cloud's own size. The items of a batch
 * share one frame.
 *
 * ```js
 * const cloud = normalizePoints([[500000, 5600000], [500010, 5600000]]);
 * cloud.data; // [-1, 0, 1, 0]
 * cloud.restore([[0, 1]]).data; // [500005, 5600005]
 * ```
 */
export function normalizePoints(points: Points): Normalized {
  const flat = flattenPoints(points, 'points');
  const { data, dimension } = flat;
  if (data.length === 0)
    throw new RangeError('points must hold at least one point, but found it empty');
  checkFinite(flat, 'points');

  const { low, high } = boxAround(data, dimension);
  const center = low.map((x, axis) => x / 2 + high[axis] / 2);
  const scale = Math.max(...low.map((x, axis) => high[axis] / 2 - x / 2)) || 1;

  const mapper =
    (move: (x: number, axis: number) => number) =>
    (others: Points): FlatPoints<Float64Array> => {
      const given = flattenPoints(others, 'points', dimension);
      const lengths = lengthsOf(given, 'points');
      const moved = new Float64Array(given.data);
      for (let at = 0; at < moved.length; at++) moved[at] = move(moved[at], at % dimension);
      return { data: moved, dimension, ...(lengths && { lengths }) };
    };
  const apply = mapper((x, axis) => (x - center[axis]) / scale);
  const restore = mapper((x, axis) => x * scale + center[axis]);
  return { ...apply(flat), center, scale, apply, restore };
}
