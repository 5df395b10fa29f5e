import {
  checkFinite,
  flattenPoints,
  lengthsOf,
  MAX_MAGNITUDE,
  type FlatPoints,
  type Points,
} from '../arguments/points.ts';

/** Turns one finite cloud, or each of a batch, into new rows of the same dimension. */
export function mapClouds(
  points: Points,
  change: (cloud: FlatPoints, name: string) => Float64Array,
): FlatPoints<Float64Array> {
  const flat = flattenPoints(points, 'points');
  const { dimension } = flat;
  checkFinite(flat, 'points', MAX_MAGNITUDE);
  const lengths = lengthsOf(flat, 'points');
  if (!lengths) return { data: change(flat, 'points'), dimension };

  let end = 0;
  const items = lengths.map((length, item) => {
    const data = flat.data.subarray(end, (end += length * dimension));
    return change({ data, dimension }, `item ${item} of points`);
  });
  const data = new Float64Array(items.reduce((sum, { length }) => sum + length, 0));
  items.reduce((at, item) => (data.set(item, at), at + item.length), 0);
  return { data, dimension, lengths: items.map(({ length }) => length / dimension) };
}
