/** `farthestPoints` and `sampleFarthest`, their trees' builds included, beside the plain loop. */
import { farthestPoints, sampleFarthest } from 'tfjs-smooth-distance';
import { cube, dragon, subsample, type Cloud } from './support/clouds.ts';
import { milliseconds, printTable, race, secondsOf, times, verdict } from './support/measure.ts';

const [COUNT, SIZE] = [4096, 100_000];

/** Unrolled for three dimensions, as a user would write it. */
function plainLoop({ data }: Cloud, count = COUNT): Int32Array {
  const size = data.length / 3;
  const gaps = new Float64Array(size).fill(Infinity);
  const chosen = new Int32Array(count);
  for (let taken = 1; taken < count; taken++) {
    const last = 3 * chosen[taken - 1];
    const [x, y, z] = [data[last], data[last + 1], data[last + 2]];
    for (let row = 0, widest = -1; row < size; row++) {
      const dx = x - data[3 * row];
      const dy = y - data[3 * row + 1];
      const dz = z - data[3 * row + 2];
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared < gaps[row]) gaps[row] = squared;
      if (gaps[row] <= widest) continue;
      widest = gaps[row];
      chosen[taken] = row;
    }
  }
  return chosen;
}

const rows: string[][] = [];
const clouds = { dragon: subsample(dragon(100250), SIZE), cube: cube(SIZE, 3) };
for (const [name, cloud] of Object.entries(clouds)) {
  if (String(farthestPoints(cloud, COUNT)) !== String(plainLoop(cloud))) {
    throw new Error(`farthestPoints and the plain loop differ on the ${name}`);
  }
  const { ours, plain } = await race(5, {
    ours: () => secondsOf(() => farthestPoints(cloud, COUNT)),
    plain: () => secondsOf(() => plainLoop(cloud)),
  });
  const ratio = plain / ours;
  rows.push([name, ...[ours, plain].map(milliseconds), times(ratio), verdict(ratio, ratio >= 10)]);
}

const batch = Array.from({ length: 32 }, (_, seed) => subsample(clouds.dragon, 1024, seed));
const { ours, plain } = await race(15, {
  ours: () => secondsOf(() => sampleFarthest(batch, 512).dispose()),
  plain: () => secondsOf(() => batch.map((cloud) => plainLoop(cloud, 512))),
});
rows.push(['32 × 512 of 1,024', ...[ours, plain].map(milliseconds), times(plain / ours), '']);
printTable(
  'Farthest points: 4,096 of 100,000, and a batch',
  ['cloud', 'ours', 'plain loop', 'speed-up', '10×'],
  rows,
);
