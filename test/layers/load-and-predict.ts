/** Run as a child process: loads the models on standard input and prints their predictions. */
import { json } from 'node:stream/consumers';
import * as tf from '@tensorflow/tfjs';
import '../../src/index.ts';

tf.enableProdMode();
const { saved, x } = await json(process.stdin);
const predictions = [];
for (const artifacts of saved) {
  const weightData = Uint8Array.from(artifacts.weightData).buffer;
  const model = await tf.loadLayersModel(tf.io.fromMemory({ ...artifacts, weightData }));
  predictions.push(model.predict(tf.tensor(x)).arraySync());
}
console.log(JSON.stringify(predictions));
