/** Trains a point-cloud autoencoder on stretched bunnies: npx tsx examples/autoencoder.ts */
import { createRequire } from 'node:module';
import * as tf from '@tensorflow/tfjs';
import { chamferDistance, chamferLoss } from 'tfjs-smooth-distance';
import { loadBackend } from './backend.ts';

const POINTS = 96;
const CODE_SIZE = 8;
const EPOCHS = 30;

console.log(`backend: ${await loadBackend()}`);
const bunny: { positions: number[][] } = createRequire(import.meta.url)('bunny');

/** Random samples of the scan, each stretched by its own factor along each axis. */
function stretchedBunnies(count: number, seed: number): tf.Tensor {
  return tf.tidy(() => {
    const scan = tf.tensor(bunny.positions);
    const centered = scan.sub(scan.mean(0)).div(5);
    const rows = tf.randomUniform([count, POINTS], 0, scan.shape[0], 'int32', seed);
    const stretch = tf.randomUniform([count, 1, 3], 0.3, 1.7, 'float32', seed + 1);
    return tf.gather(centered, rows).mul(stretch);
  });
}

function dense(units: number, activation: 'relu' | 'linear'): tf.layers.Layer {
  const kernelInitializer = tf.initializers.glorotUniform({ seed: units });
  return tf.layers.dense({ units, activation, kernelInitializer });
}

const model = tf.sequential({
  layers: [
    tf.layers.inputLayer({ inputShape: [POINTS, 3] }),
    // The encoder pools over the points, so their order does not matter to it or to the loss.
    dense(24, 'relu'),
    tf.layers.globalMaxPooling1d({}),
    dense(CODE_SIZE, 'linear'),
    dense(64, 'relu'),
    dense(POINTS * 3, 'linear'),
    tf.layers.reshape({ targetShape: [POINTS, 3] }),
  ],
});
model.compile({ optimizer: tf.train.adam(0.005), loss: chamferLoss() });

const training = stretchedBunnies(256, 1);
const unseen = stretchedBunnies(64, 3);
await model.fit(training, training, {
  epochs: EPOCHS,
  batchSize: 16,
  shuffle: false,
  validationData: [unseen, unseen],
  verbose: 0,
  callbacks: {
    onEpochEnd(epoch, logs) {
      if (epoch > 0 && (epoch + 1) % 5 !== 0) return;
      const losses = `training ${logs?.loss.toFixed(4)}   unseen ${logs?.val_loss.toFixed(4)}`;
      console.log(`epoch ${String(epoch + 1).padStart(2)}   ${losses}`);
    },
  },
});

// A model that ignored its input would do as well on another cloud as on its own.
const decoded = model.predict(unseen) as tf.Tensor;
const [own, other] = [unseen, unseen.reverse(0)].map((clouds) =>
  chamferDistance(decoded, clouds).dataSync()[0].toFixed(4),
);
console.log(`Chamfer from a decoded cloud to its input ${own}, to another input ${other}`);
