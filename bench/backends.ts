/** One training step of two whole models on each backend that runs in Node. */
import * as tf from '@tensorflow/tfjs';
import { chamferDistance } from 'tfjs-smooth-distance';
import { loadBackends } from './support/backends.ts';
import { milliseconds, printTable, race, secondsOf, times } from './support/measure.ts';

const dense = (units: number, activation?: 'relu') => tf.layers.dense({ units, activation });

const MODELS = {
  'a network that moves 2,048 points': {
    shape: [1, 2048, 3],
    layers: () => [dense(64, 'relu'), dense(64, 'relu'), dense(3)],
  },
  'an autoencoder, on 8 clouds of 512 points': {
    shape: [8, 512, 3],
    layers: () => [
      dense(32, 'relu'),
      dense(64, 'relu'),
      tf.layers.globalMaxPooling1d({}),
      dense(128, 'relu'),
      dense(512 * 3),
      tf.layers.reshape({ targetShape: [512, 3] }),
    ],
  },
};

const backends = await loadBackends(['cpu', 'wasm', 'tensorflow']);
const rows: string[][] = [];
for (const [name, { shape, layers }] of Object.entries(MODELS)) {
  const contenders: Record<string, () => Promise<number>> = {};
  for (const backend of backends) {
    await tf.setBackend(backend);
    const input = tf.layers.inputLayer({ inputShape: shape.slice(1) });
    const model = tf.sequential({ layers: [input, ...layers()] });
    const weights = model.trainableWeights.map((weight) => weight.read() as tf.Variable);
    const clouds = tf.randomNormal(shape, 0, 1, 'float32', 1);
    const optimizer = tf.train.adam();
    const loss = () => chamferDistance(model.apply(clouds) as tf.Tensor, clouds);
    contenders[backend] = async () => {
      await tf.setBackend(backend);
      return secondsOf(() => optimizer.minimize(loss, false, weights));
    };
  }
  const seconds = await race(15, contenders);
  const cells = backends.map((backend) => milliseconds(seconds[backend]));
  rows.push([name, ...cells, times(seconds.cpu / seconds.wasm)]);
}
printTable('A step of Adam with Chamfer', ['model', ...backends, 'wasm over cpu'], rows);
