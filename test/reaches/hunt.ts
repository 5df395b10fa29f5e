import { seededRandom } from '../support/random.ts';
import { diameterOf, direction } from '../support/site-sets.ts';
import { reachesOf } from './shapes.ts';

/** Points from well within the shortest reach to a thousand diameters away. */
export function atEveryDistance(index, rows, count, seed = 1) {
  const random = seededRandom(seed);
  const [near, far] = [reachesOf(index).shortest / 8, 1000 * diameterOf(rows)];
  return Array.from({ length: count }, (_, at) => {
    const most = at % 2 ? far : 64 * near;
    const distance = near * (most / near) ** random();
    const step = direction(index.dimension, random);
    return rows[Math.floor(random() * rows.length)].map((x, axis) => x + distance * step[axis]);
  });
}

/** A score that meets its bound may pass it by this much. */
export const ROUNDING = 1e-7;

/** Each is at most 1 under the contract. */
const SCORES = {
  tooHigh: (ratio, _, epsilon) => (ratio - 1) / epsilon,
  tooLow: (ratio, _, epsilon) => 1 + (1 - ratio) / epsilon,
  tooSteep: (_, slope, epsilon) => (slope - 1) / epsilon,
};

/** Climbs each score from many starts, by random steps of every size, and returns the highest of each. */
export function hunt(index, rows, { method = 'softmin', starts = 40, steps = 25 } = {}) {
  const random = seededRandom(2);
  const { dimension, epsilon } = index;
  const measure = (points, score) => {
    const { distance, gradient } = index.evaluate(points, { method });
    const exact = index.nearest(points, { exact: true }).distance;
    return points.map((point, row) => {
      const slope = Math.hypot(...gradient.subarray(dimension * row, dimension * (row + 1)));
      return { point, exact: exact[row], score: score(distance[row] / exact[row], slope, epsilon) };
    });
  };
  const highest = Object.entries(SCORES).map(([name, score]) => {
    let climbers = measure(atEveryDistance(index, rows, starts), score);
    for (let step = 0; step < steps; step++) {
      const tries = climbers.map(({ point, exact }) => {
        const [way, length] = [
          direction(dimension, random),
          0.5 * exact * epsilon ** (1.5 * random()),
        ];
        return point.map((x, axis) => x + length * way[axis]);
      });
      // NaN wins, so that it is seen.
      climbers = measure(tries, score).map((own, at) =>
        own.score <= climbers[at].score || Number.isNaN(climbers[at].score) ? climbers[at] : own,
      );
    }
    return [name, Math.max(...climbers.map((climber) => climber.score))];
  });
  return Object.fromEntries(highest);
}
