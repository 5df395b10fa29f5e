/** Never run: `npm run typecheck` checks that result types follow the arguments. */
import * as tf from '@tensorflow/tfjs';
import {
  chamferDistance,
  DistanceIndex,
  edgeLengthLoss,
  faceNormalLoss,
  gatherRows,
  hausdorffDistance,
  laplacianLoss,
  normalConsistency,
  normalizePoints,
  pointDistances,
  sampleSurface,
  smoothDistance,
  type ChamferOptions,
} from 'tfjs-smooth-distance';

declare const x: tf.Variable;
declare const cloud: tf.Tensor2D;
declare const batch: tf.Tensor3D;
declare const options: ChamferOptions;
const index = DistanceIndex.build([{ x: 0, y: 0 }]);
const optimizer = tf.train.sgd(0.1);

optimizer.minimize(() => chamferDistance(x, index));
optimizer.minimize(() => chamferDistance(batch, normalizePoints(cloud), { keep: 0.5, norm: 1 }));
optimizer.minimize(() => hausdorffDistance(x, index));
optimizer.minimize(() => hausdorffDistance(batch, index, { batchReduction: 'sum' }));
optimizer.minimize(() => normalConsistency(cloud, x, index, cloud));
optimizer.minimize(() => smoothDistance(cloud, index, { bound: 'lower' }).mean());
optimizer.minimize(() => pointDistances(x, index).xToY.mean());
optimizer.minimize(() => gatherRows(x, Int32Array.of(0)).sum());
optimizer.minimize(() => edgeLengthLoss({ vertices: x, segments: [0, 1] }, { target: 1 }));
optimizer.minimize(() => {
  const mesh = { vertices: batch, faces: [[0, 1, 2]] };
  return laplacianLoss(mesh, { method: 'cot' }).add(faceNormalLoss(mesh).mul(0.1));
});
const loss = () => chamferDistance(x, index);
optimizer.minimize(loss);
optimizer.minimize(() => tf.tidy(loss));

// @ts-expect-error One value for each item is not a scalar.
optimizer.minimize(() => chamferDistance(batch, index, { batchReduction: 'none' }));
// @ts-expect-error That is Hausdorff's default.
optimizer.minimize(() => hausdorffDistance(batch, index));
// @ts-expect-error Nor is one value for each point.
optimizer.minimize(() => smoothDistance(cloud, index));
// @ts-expect-error A misspelt option.
chamferDistance(x, index, { maxDistanse: 1 });

export const value: number = chamferDistance(x, index).arraySync();
export const perPoint: tf.Tensor1D = smoothDistance(cloud, index);
export const perPointOfBatch: tf.Tensor2D = smoothDistance(batch, index);
export const oneWay: tf.Tensor = pointDistances(x, index, { direction: 'xToY' }).xToY;
// @ts-expect-error The other direction is not computed.
export const otherWay = pointDistances(x, index, { direction: 'xToY' }).yToX;
export const normals: tf.Tensor = sampleSurface({ vertices: x, faces: [[0, 1, 2]] }, 9).normals;
// @ts-expect-error Segments may have no normals.
export const none: tf.Tensor = sampleSurface({ vertices: x, segments: [[0, 1]] }, 9).normals;

// Programs from when every result was a plain `Tensor`.
optimizer.minimize(() => chamferDistance(x, index) as tf.Scalar);
optimizer.minimize(() => chamferDistance(x, index, options) as tf.Scalar);
export const cast = [
  chamferDistance(x, index).arraySync() as number,
  smoothDistance(cloud, index).arraySync() as number[],
];
export let total = chamferDistance(x, index);
total = total.add(1);
total = smoothDistance(x, index);
export let distances = smoothDistance(cloud, index);
distances = smoothDistance(x, index);
export const losses: ((a: tf.Tensor, b: tf.Tensor) => tf.Tensor)[] = [
  chamferDistance,
  hausdorffDistance,
  smoothDistance,
];
export const gradient: tf.Tensor = tf.grad((own) => chamferDistance(own, index))(x);
export const both = tf.valueAndGrad((own: tf.Tensor2D) => chamferDistance(own, index))(cloud);
