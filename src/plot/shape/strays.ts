import type { FlatPoints } from '../../arguments/points.ts';

const SAMPLE_SIZE = 2000;
/** This share of a cloud at each end of each axis may be strays. */
const TRIMMED = 0.01;
/** A stray lies this many times the length of the bulk away from it. */
const STRAY_LENGTHS = 2;

/** The rows that a picture makes room for. One far point would shrink the rest of a scan to a dot. */
export function rowsWithoutStrays({ data, dimension }: FlatPoints): Int32Array {
  const count = data.length / dimension;
  const size = Math.min(count, SAMPLE_SIZE);
  const skipped = Math.floor(TRIMMED * size);
  const bulk = Array.from({ length: Math.min(3, dimension) }, (_, axis) => {
    const sample = new Float64Array(size)
      .map((_, at) => data[dimension * Math.floor((at * count) / size) + axis])
      .sort();
    return { low: sample[skipped], high: sample[size - 1 - skipped] };
  });
  const margin = STRAY_LENGTHS * Math.max(...bulk.map(({ low, high }) => high - low)) || Infinity;
  const isNear = (row: number): boolean =>
    bulk.every(({ low, high }, axis) => {
      const x = data[dimension * row + axis];
      return x >= low - margin && x <= high + margin;
    });
  return new Int32Array(count).map((_, row) => row).filter(isNear);
}
