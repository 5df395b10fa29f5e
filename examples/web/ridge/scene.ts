/** The 2-D shapes that the points keep clear of. */
import { normalizePoints, samplePoints, type Points } from 'tfjs-smooth-distance';
import { rowsOf } from '../../shapes/rows.ts';
import type { Loaded } from '../files.ts';
import { formatCount } from '../page.ts';

const MAX_POINTS = 4000;
const SAMPLES = 200_000;
/** A slice of a 3-D shape holds this share of its points. */
const SLICED = 0.015;
const LEAST_SLICED = 300;

export interface Outline {
  name: string;
  /** Centred and scaled into [−1, 1]. */
  rows: number[][];
  notes: string;
}

const outlineOf = (name: string, points: Points, notes: string): Outline => ({
  name,
  rows: rowsOf(normalizePoints(points), MAX_POINTS),
  notes,
});

function loop(count: number, radiusAt: (angle: number) => number): number[][] {
  return Array.from({ length: count }, (_, at) => {
    const angle = (2 * Math.PI * at) / count;
    return [radiusAt(angle) * Math.sin(angle), radiusAt(angle) * Math.cos(angle)];
  });
}

const CORNERS = [
  [-1, -0.95],
  [1, -0.7],
  [0.75, 0.35],
  [-0.35, 1],
  [-0.9, 0.3],
];
const POINTS_PER_WALL = 300;

export function room(): Outline {
  const walls = CORNERS.flatMap((from, wall) =>
    Array.from({ length: POINTS_PER_WALL }, (_, at) =>
      from.map((x, axis) => x + (at / POINTS_PER_WALL) * (CORNERS.at(wall - 1)![axis] - x)),
    ),
  );
  return outlineOf('A room', walls, `${formatCount(walls.length)} points in 2-D`);
}

export const flower = (): Outline =>
  outlineOf(
    'A flower',
    [
      ...loop(1800, (angle) => 0.55 + 0.65 * Math.abs(Math.cos(2.5 * angle))),
      ...loop(200, () => 0.22),
    ],
    '2,000 points in 2-D',
  );

/** A 2-D file as it is, or a slice across z through the middle of a 3-D one. */
export function outlineIn({ name, shape, notes }: Loaded): Outline {
  const points = 'faces' in shape ? samplePoints(shape, SAMPLES, { seed: 0 }) : shape;
  if (points.dimension === 2) return outlineOf(name, points, notes);
  const { data } = points;
  const depths = data.filter((_, at) => at % 3 === 2).sort();
  const half = Math.max(LEAST_SLICED, SLICED * depths.length) / 2;
  const low = depths[Math.floor(depths.length / 2 - half)] ?? -Infinity;
  const high = depths[Math.floor(depths.length / 2 + half)] ?? Infinity;
  const slice = data.filter((_, at) => {
    const depth = data[at - (at % 3) + 2];
    return at % 3 < 2 && depth >= low && depth <= high;
  });
  return outlineOf(name, { data: slice, dimension: 2 }, `${notes}; a slice through the middle`);
}
