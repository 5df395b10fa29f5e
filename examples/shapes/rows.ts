/** Small helpers for points that are kept as arrays of coordinates. */
import { farthestPoints, type FlatPoints } from 'tfjs-smooth-distance/geometry';

/** The rows of a cloud, thinned evenly over its shape if there are more than `most`. */
export function rowsOf(cloud: FlatPoints, most = Infinity): number[][] {
  const { data, dimension } = cloud;
  const size = data.length / dimension;
  const chosen = size > most ? farthestPoints(cloud, most) : Array(size).keys();
  return Array.from(chosen, (row) => [...data.subarray(row * dimension, (row + 1) * dimension)]);
}

export function flatOf(rows: number[][]): FlatPoints {
  return { data: Float64Array.from(rows.flat()), dimension: rows[0].length };
}

/** Cuts a row, or pads it with zeros. */
export function resized(row: number[], length: number): number[] {
  return Array.from({ length }, (_, axis) => row[axis] ?? 0);
}

export function between(a: number[], b: number[]): number {
  return Math.sqrt(a.reduce((sum, x, axis) => sum + (x - b[axis]) ** 2, 0));
}

export function unit(vector: number[]): number[] {
  const length = Math.hypot(...vector) || 1;
  return vector.map((x) => x / length);
}
