/**
 * Does smoothness help? Runs each task from the same starts with the exact distance, `blend` and
 * `softmin`, and scores the outcome exactly: npm run bench -- smoothness
 */
import { createRequire } from 'node:module';
import * as tf from '@tensorflow/tfjs';
import { checkChoice } from '../src/arguments/checks.ts';
import {
  chamferDistance,
  DistanceIndex,
  samplePoints,
  smoothDistance,
  type Method,
  type Target,
} from '../src/index.ts';

interface Variant {
  epsilon: number;
  method: Method;
}

/** Runs once, and returns its scores by name. */
type Task = (variant: Variant, seed: number) => Record<string, number>;

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];
const VARIANTS: Record<string, Variant> = {
  exact: { epsilon: 0, method: 'blend' },
  'blend 0.05': { epsilon: 0.05, method: 'blend' },
  'softmin 0.05': { epsilon: 0.05, method: 'softmin' },
  'blend 0.3': { epsilon: 0.3, method: 'blend' },
  'softmin 0.3': { epsilon: 0.3, method: 'softmin' },
};

tf.enableProdMode();
await tf.setBackend('cpu');

const bunny = createRequire(import.meta.url)('bunny');
const centered = (rows: tf.Tensor) => tf.tidy(() => rows.sub(tf.mean(bunny.positions, 0)).div(5));
const tensorOf = ({ data }: { data: Float64Array }) =>
  tf.tensor(Float32Array.from(data), [data.length / 3, 3]);

/** The Stanford bunny's vertices, and 100,000 points on its faces. It is about 2 units across. */
const scan = centered(tf.tensor(bunny.positions));
const denseScan = centered(
  tensorOf(samplePoints({ vertices: bunny.positions, faces: bunny.cells }, 100_000, { seed: 0 })),
);
const indexes = new Map<string, DistanceIndex>();

function scanFor({ epsilon }: Variant, cloud = scan): Target {
  if (epsilon === 0) return cloud;
  const key = `${cloud.id} ${epsilon}`;
  if (!indexes.has(key)) indexes.set(key, DistanceIndex.build(cloud, { epsilon }));
  return indexes.get(key)!;
}

const numberOf = (scalar: tf.Tensor): number => scalar.dataSync()[0];
const exactDistance = (x: tf.Tensor, cloud = scan): tf.Tensor =>
  smoothDistance(x, cloud, { epsilon: 0 });
const normal = (shape: number[], spread: number, seed: number): tf.Tensor =>
  tf.randomNormal(shape, 0, spread, 'float32', seed);

function minimize(
  loss: (x: tf.Tensor) => tf.Tensor,
  start: tf.Tensor,
  optimizer: tf.Optimizer,
  steps: number,
): tf.Tensor {
  const x = tf.variable(start);
  for (let step = 0; step < steps; step++) optimizer.minimize(() => loss(x).sum(), false, [x]);
  const end = x.clone();
  x.dispose();
  optimizer.dispose();
  return end;
}

/** Spreads 256 points from a blob over the scan with two-way Chamfer. */
const fit: Task = (variant, seed) => {
  const loss = (x: tf.Tensor) => chamferDistance(x, scanFor(variant), variant);
  const end = minimize(loss, normal([256, 3], 0.05, seed), tf.train.adam(0.02), 200);
  return { 'exact Chamfer × 1000': 1000 * numberOf(chamferDistance(end, scan)) };
};

/** Finds the rigid motion that puts 128 noisy samples back on the scan, from 8 wrong poses. */
const register: Task = (variant, seed) => {
  const rows = tf.randomUniform([128], 0, scan.shape[0], 'int32', seed);
  const samples = tf.gather(scan, rows).add(normal([128, 3], 0.01, seed + 100));
  const loss = (poses: tf.Tensor) =>
    smoothDistance(moved(samples, poses), scanFor(variant), { ...variant, squared: true });
  const start = tf.concat([normal([8, 3], 0.3, seed + 200), normal([8, 3], 0.2, seed + 300)], 1);
  const end = minimize(loss, start, tf.train.adam(0.03), 100);
  const errors = tf.norm(moved(samples, end).sub(samples), 2, -1).mean(1);
  return { 'poses recovered, %': 100 * numberOf(errors.less(0.02).mean()) };
};

/** Applies each pose: a rotation by the Gibbs vector g in its first half, then a shift. */
function moved(points: tf.Tensor, poses: tf.Tensor): tf.Tensor {
  // prettier-ignore
  const crossMatrices = [[0, 0, 0, 0, 0, 1, 0, -1, 0], [0, 0, -1, 0, 0, 0, 1, 0, 0], [0, 1, 0, -1, 0, 0, 0, 0, 0]];
  const [g, shift] = tf.split(poses, 2, 1);
  const cross = tf.matMul(g, crossMatrices).reshape([-1, 3, 3]);
  const scale = tf.div(2, g.square().sum(1).add(1)).reshape([-1, 1, 1]);
  const rotations = cross.add(tf.matMul(cross, cross)).mul(scale).add(tf.eye(3));
  const copies = tf.tile(points.expandDims(0), [poses.shape[0], 1, 1]);
  return tf.matMul(copies, rotations).add(shift.expandDims(1));
}

/** Pulls 500 points onto the scan by plain descent of the squared distance. */
const project: Task = (variant, seed) => {
  const loss = (x: tf.Tensor) => smoothDistance(x, scanFor(variant), { ...variant, squared: true });
  const end = minimize(loss, normal([500, 3], 0.7, seed), tf.train.sgd(0.1), 100);
  return { 'points that arrive, %': 100 * numberOf(exactDistance(end).less(1e-3).mean()) };
};

/** Pushes 64 points inside the scan away from it. The optimum is on a kink of the exact distance. */
const clearanceIn =
  (cloud: tf.Tensor): Task =>
  (variant, seed) => {
    const loss = (x: tf.Tensor) => smoothDistance(x, scanFor(variant, cloud), variant).neg();
    const start = normal([64, 3], 0.05, seed).add([0, -0.3, 0]);
    const end = minimize(loss, start, tf.train.sgd(0.01), 400);
    return {
      'exact clearance': numberOf(exactDistance(end, cloud).mean()),
      'last gradient norm': numberOf(tf.norm(tf.grad(loss)(end), 2, 1).mean()),
    };
  };

function summarize(values: number[]): string {
  const mean = values.reduce((a, b) => a + b) / values.length;
  const variance = values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1);
  return `${mean.toPrecision(4)} ± ${Math.sqrt(variance).toPrecision(2)}`;
}

const TASKS: Record<string, Task> = {
  fit,
  register,
  project,
  clearance: clearanceIn(scan),
  'dense clearance': clearanceIn(denseScan),
};
const names = Object.keys(TASKS);
const chosen = process.argv.slice(2).map((name) => checkChoice('the task', name, names));

for (const name of chosen.length > 0 ? chosen : names) {
  console.log(`${name}: mean ± standard deviation over ${SEEDS.length} seeds`);
  const table = Object.entries(VARIANTS).map(([label, variant]) => {
    const runs = SEEDS.map((seed) => tf.tidy(() => TASKS[name](variant, seed)));
    const scores = Object.keys(runs[0]).map((score) => [
      score,
      summarize(runs.map((run) => run[score])),
    ]);
    return [label, Object.fromEntries(scores)];
  });
  console.table(Object.fromEntries(table));
}
