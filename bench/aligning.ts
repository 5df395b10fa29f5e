/** `alignShapes` with no options, beside Open3D's point-to-plane ICP with its thresholds tuned to each scene. */
import { alignShapes, type Alignment } from 'tfjs-smooth-distance/geometry';
import { scanPair, tableScene } from '../test/shapes/scans.ts';
import { cloudOf } from './support/clouds.ts';
import { bestOnCopies } from './support/fresh.ts';
import { figure, milliseconds, printTable } from './support/measure.ts';
import { dragonMesh } from './support/meshes.ts';
import { runOpen3d } from './support/open3d.ts';
import { atLeast, atMost } from './support/targets.ts';

const PAIRS = 5;
const ROUNDS = 3;
/** A larger error than this share of the diagonal is a failure. */
const FAILURE = 0.005;

// In metres. Each of Open3D's levels is a largest distance and the width of Tukey's loss, from a search on these pairs.
const dragon = {
  name: 'dragon',
  mesh: dragonMesh('_res2'),
  noise: 0.0001,
  rough: [
    [0.02, 0.02],
    [0.005, 0.0025],
  ],
};
const table = {
  name: 'table',
  mesh: tableScene(),
  noise: 0.001,
  rough: [
    [0.04, 0.2],
    [0.02, 0.01],
  ],
};
const scenes = [
  { ...dragon, size: 10_000, fine: [0.002, 0.001] },
  { ...dragon, size: 50_000, fine: [0.0015, 0.0007] },
  { ...table, size: 10_000, fine: [0.01, 0.004] },
  { ...table, size: 50_000, fine: [0.005, 0.003] },
];

const mean = (values: number[]) => values.reduce((sum, x) => sum + x, 0) / values.length;

const rows: string[][] = [];
for (const { name, mesh, rough, fine, ...options } of scenes) {
  const levels = [...rough, fine];
  const runs = Array.from({ length: PAIRS }, (_, pair) => {
    const { errorOf, diagonal, ...scans } = scanPair(mesh, { ...options, seed: pair + 1 });
    const [moving, fixed] = [scans.moving, scans.fixed].map((own) =>
      cloudOf(own.length, 3, (row) => own[row]),
    );
    let ours!: Alignment;
    const seconds = bestOnCopies(ROUNDS, [moving, fixed], (a, b) => (ours = alignShapes(a, b)));
    const theirs = runOpen3d(
      'align',
      { moving: moving.data, fixed: fixed.data },
      { levels },
      ROUNDS,
    );
    return [
      { seconds, error: errorOf(ours.matrix) },
      { seconds: theirs.seconds, error: theirs.result ? errorOf(theirs.result) : NaN },
    ].map((run) => ({ ...run, isAligned: run.error < FAILURE * diagonal }));
  });
  const [ours, theirs] = ['ours', 'Open3D'].map((who, side) => {
    const aligned = runs.map((run) => run[side]).filter(({ isAligned }) => isAligned);
    const [errors, seconds] = [aligned.map((run) => run.error), aligned.map((run) => run.seconds)];
    rows.push([
      `${name}, ${figure(options.size)} points`,
      who,
      `${aligned.length} of ${PAIRS}`,
      ...[mean(errors), Math.max(...errors)].map((error) => figure(1000 * error, 3, ' mm')),
      ...[mean(seconds), Math.max(...seconds)].map(milliseconds),
    ]);
    return { error: mean(errors), seconds: mean(seconds) };
  });
  atMost(
    `alignShapes' error over Open3D's: ${name}, ${options.size}`,
    ours.error / theirs.error,
    2,
  );
  atLeast(
    `alignShapes' speed over Open3D's: ${name}, ${options.size}`,
    theirs.seconds / ours.seconds,
    1,
  );
}
printTable(
  'Two scans with 65% overlap and 10% outliers, 30° apart. Errors and times are of the pairs that were aligned',
  ['scene', 'by', 'aligned', 'mean error', 'worst', 'mean time', 'worst'],
  rows,
);
