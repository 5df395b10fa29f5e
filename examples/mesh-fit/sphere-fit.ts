import * as tf from '@tensorflow/tfjs';
import icomesh from 'icomesh';
import {
  chamferDistance,
  edgeLengthLoss,
  faceNormalLoss,
  laplacianLoss,
  sampleSurface,
} from 'tfjs-smooth-distance';

const SAMPLES = 2500;
const EDGE_WEIGHT = 0.3;
const LAPLACIAN_WEIGHT = 0.02;
const NORMAL_WEIGHT = 0.001;
const RATE = 40;
/** A sliver's normal turns fast, and its steep gradient would throw a vertex far out. */
const STEEPEST = 0.01 / RATE;

export interface SphereFit {
  mesh: { vertices: tf.Variable; faces: Uint16Array };
  step(seed: number): void;
}

/** A sphere of 2,562 vertices, stretched to the spread of `target`. Each step moves it closer. */
export function sphereFit(target: tf.Tensor): SphereFit {
  const sphere = icomesh(4);
  const vertices = tf.tidy(() => {
    const { mean, variance } = tf.moments(target, 0);
    const radii = variance.mul(3).sqrt().maximum(0.05);
    return tf.variable(tf.tensor(sphere.vertices).reshape([-1, 3]).mul(radii).add(mean));
  });
  const mesh = { vertices, faces: sphere.triangles };
  const loss = (seed: number): tf.Scalar =>
    chamferDistance(sampleSurface(mesh, SAMPLES, { seed }).points, target)
      .add(edgeLengthLoss(mesh).mul(EDGE_WEIGHT))
      .add(laplacianLoss(mesh).mul(LAPLACIAN_WEIGHT))
      .add(faceNormalLoss(mesh).mul(NORMAL_WEIGHT));
  const optimizer = tf.train.momentum(RATE, 0.9);
  const step = (seed: number): void =>
    tf.tidy(() => {
      const gradient = tf
        .grad(() => loss(seed))(vertices)
        .clipByValue(-STEEPEST, STEEPEST);
      optimizer.setLearningRate(RATE / (1 + seed / 100));
      optimizer.applyGradients([{ name: vertices.name, tensor: gradient }]);
    });
  return { mesh, step };
}
