/** Which of a cloud's points an alignment works on. All are in 3-D. */
import { runToEnd } from '../../kernels/reference/steps.ts';
import { distinctRows } from '../../kernels/reference/tree/distinct-rows.ts';
import { columnOf, takeRows } from './rows.ts';
import { uniformNumbers } from './sampling/random.ts';
import { quantile } from './sorted.ts';
import type { Vector } from './motion.ts';

/** Where most of a cloud is, whatever its outliers. */
export interface Ball {
  readonly center: Vector;
  readonly radius: number;
}

const RADII_AROUND = 3;
const LEAST_KEPT = 100;

export function distinct(points: Float64Array): Float64Array {
  const { rows, repeats } = runToEnd(distinctRows(points, 3));
  return repeats.length === 0 ? points : takeRows(points, 3, rows.sort());
}

/** At most `count` points: one from each of as many equal runs of rows. */
export function pickAtRandom(points: Float64Array, count: number): Float64Array {
  const size = points.length / 3;
  if (size <= count) return points;
  const random = uniformNumbers(0, count);
  const start = (run: number): number => Math.floor((run * size) / count);
  const rows = new Int32Array(count).map(
    (_, run) => start(run) + random[run] * (start(run + 1) - start(run)),
  );
  return takeRows(points, 3, rows);
}

export function keepWhere(points: Float64Array, holds: (row: number) => boolean): Float64Array {
  const rows = new Int32Array(points.length / 3);
  let count = 0;
  for (let row = 0; row < rows.length; row++) if (holds(row)) rows[count++] = row;
  return takeRows(points, 3, rows.subarray(0, count));
}

export function distanceFrom(center: Vector, points: Float64Array, row: number): number {
  const x = points[3 * row] - center[0];
  const y = points[3 * row + 1] - center[1];
  const z = points[3 * row + 2] - center[2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The mean of the points that are not far out, and the radius that holds three quarters of all. */
export function ballOf(points: Float64Array): Ball {
  const some = pickAtRandom(points, 1000);
  const radiusAbout = (center: Vector): number =>
    quantile(
      new Float64Array(some.length / 3).map((_, row) => distanceFrom(center, some, row)),
      0.75,
    );
  const median = [0, 1, 2].map((axis) => quantile(columnOf(some, 3, axis), 0.5));
  const reach = 3 * radiusAbout(median);
  const near = keepWhere(some, (row) => distanceFrom(median, some, row) <= reach);
  const center = median.map(
    (x, axis) =>
      x + (3 * columnOf(near, 3, axis).reduce((sum, own) => sum + (own - x), 0)) / near.length,
  );
  return { center, radius: radiusAbout(center) };
}

/** Where one cloud is a small part of the other, as an object is of a scene, drops the far points of the larger. */
export function aroundSmaller(...clouds: Float64Array[]): Float64Array[] {
  const balls = clouds.map(ballOf);
  return clouds.map((points, side) => {
    const { center, radius } = balls[1 - side];
    const reach = RADII_AROUND * radius;
    if (balls[side].radius < reach) return points;
    const near = keepWhere(points, (row) => distanceFrom(center, points, row) < reach);
    return near.length >= 3 * LEAST_KEPT ? near : points;
  });
}
