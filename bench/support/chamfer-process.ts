/** Times two-way Chamfer with its gradient. Arguments: backend, `dense` | `tensor` | `index`, m, n. */
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { chamferDistance, DistanceIndex, setThreads } from 'tfjs-smooth-distance';
import { loadBackend } from '../../examples/backend.ts';
import { dragon, queriesFor, subsample } from './clouds.ts';
import { peakMegabytes } from './measure.ts';
import { bestOnNew, newTensorOf, stepOf } from './tensors.ts';

const [backend, kind, m, n] = process.argv.slice(2);
setThreads(1);
if (backend === 'tensorflow') await loadBackend();
if (!(await tf.setBackend(backend))) throw new Error(`The ${backend} backend did not start`);

const sites = subsample(dragon(22998), Number(n));
const queries = queriesFor(sites, 'near', Number(m));

function dense(x: tf.Tensor, y: tf.Tensor): tf.Tensor {
  const cross = tf.matMul(x, y, false, true).mul(-2);
  const squared = cross.add(x.square().sum(1, true)).add(y.square().sum(1));
  return squared.min(1).mean().add(squared.min(0).mean());
}

const before = process.memoryUsage.rss() / 2 ** 20;
const index = kind === 'index' ? DistanceIndex.build(sites) : undefined;
const step = bestOnNew(
  1,
  () => [queries, sites].map((cloud) => newTensorOf(cloud)),
  ([from, y]) =>
    stepOf(from, (x) => (kind === 'dense' ? dense(x, y) : chamferDistance(x, index ?? y))),
);
let seconds = Infinity;
for (let round = 0, spent = 0; round < 2 || (round < 40 && spent < 4); round++) {
  const taken = step();
  seconds = Math.min(seconds, taken);
  spent += taken;
}
console.log(JSON.stringify({ seconds, megabytes: peakMegabytes() - before }));
