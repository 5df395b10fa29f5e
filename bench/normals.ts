/** `estimateNormals` and `voxelDownsample` beside Open3D's. */
import { estimateNormals, voxelDownsample } from 'tfjs-smooth-distance/geometry';
import { cloudOf, dragon, lidarSweep, sizeOf, withOutliers, type Cloud } from './support/clouds.ts';
import {
  bestOf,
  figure,
  milliseconds,
  percent,
  printTable,
  race,
  times,
} from './support/measure.ts';
import { bestOnCopies } from './support/fresh.ts';
import { runOpen3d } from './support/open3d.ts';
import { atLeast } from './support/targets.ts';

const [TURNS, ROUNDS] = [3, 2];
/** One normal in this many is compared. */
const STEP = 200;

const few = dragon(22998);
const clouds: Record<string, [Cloud, number]> = {
  dragon: [dragon(100250), 0.003],
  'the full dragon': [dragon(437645), 0.003],
  'with far outliers': [withOutliers(dragon(100250)), 0.003],
  'a lidar sweep': [lidarSweep(100_000, 1), 0.2],
  'each point 4 times': [
    cloudOf(4 * 22998, 3, (row) => [...few.data.subarray(3 * (row >> 2), 3 * (row >> 2) + 3)]),
    0.003,
  ],
};

const rows: string[][] = [];
for (const [name, [cloud, size]] of Object.entries(clouds)) {
  const points = { points: cloud.data };
  let normals!: ReturnType<typeof runOpen3d<number[][]>>;
  const { ours, theirs } = await race(TURNS, {
    ours: () => bestOnCopies(ROUNDS, [cloud], estimateNormals),
    theirs: () => (normals = runOpen3d('normals', points, { k: 16, step: STEP }, ROUNDS)).seconds,
  });
  const voxelSeconds = bestOf(TURNS * ROUNDS, () => voxelDownsample(cloud, size))();
  const voxels = runOpen3d('voxels', points, { size }, TURNS * ROUNDS);

  const { data } = estimateNormals(cloud);
  const cosines =
    normals.result?.map((normal, at) =>
      Math.abs(normal.reduce((sum, x, axis) => sum + x * data[3 * STEP * at + axis], 0)),
    ) ?? [];
  rows.push([
    name,
    figure(sizeOf(cloud)),
    milliseconds(ours),
    times(theirs / ours),
    percent(cosines.filter((cosine) => cosine > 1 - 1e-6).length / cosines.length),
    milliseconds(voxelSeconds),
    times(voxels.seconds / voxelSeconds),
  ]);
  atLeast(`estimateNormals over Open3D: ${name}`, theirs / ours, 1.5);
}
printTable(
  'Normals from 16 neighbors, and voxels. Open3D counts a repeated point as several neighbors',
  ['cloud', 'points', 'normals', 'speed-up', 'same normals', 'voxels', 'speed-up'],
  rows,
);
