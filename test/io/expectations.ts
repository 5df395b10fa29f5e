import { parsePoints } from 'tfjs-smooth-distance/io';

/** Exact in float32 and in eighths, so every format can hold them. */
export const ROWS = [
  [1665.125, -2.5, 0.75],
  [2771.5, 3.25, 12],
  [-7, 0, 7.5],
];

export function rowsIn({ data, dimension }) {
  return Array.from({ length: data.length / dimension }, (_, row) => [
    ...data.subarray(row * dimension, (row + 1) * dimension),
  ]);
}

export const parseRows = (bytes, options?) => rowsIn(parsePoints(bytes, options));
