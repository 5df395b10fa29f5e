/** The ops on tensors: their overhead, and Chamfer against the dense matrix on each backend. */
import * as tf from '@tensorflow/tfjs';
import { DistanceIndex, smoothDistance } from 'tfjs-smooth-distance';
import { dragon, queriesFor, QUERY_KINDS } from './support/clouds.ts';
import {
  figure,
  inNewProcess,
  printTable,
  race,
  secondsOf,
  times,
  verdict,
} from './support/measure.ts';

tf.env().set('PROD', true);
await tf.setBackend('cpu');
const sites = dragon(100250);
const index = DistanceIndex.build(sites);
const overheads: string[][] = [];
for (const kind of QUERY_KINDS) {
  const data = Float32Array.from(queriesFor(sites, kind, 100_000).data);
  const x = tf.tensor2d(data, [100_000, 3]);
  const withGradient = tf.valueAndGrad((x) => smoothDistance(x, index));
  const { bare, op } = await race(20, {
    bare: () => secondsOf(() => index.evaluate({ data, dimension: 3 })),
    op: () => secondsOf(() => tf.tidy(() => void withGradient(x).grad.dataSync())),
  });
  overheads.push([
    kind,
    figure(1e3 * bare, 1, ' ms'),
    figure(1e3 * op, 1, ' ms'),
    times(op / bare),
    verdict(op, op / bare <= 1.3),
  ]);
}
printTable(
  'smoothDistance with gradient on cpu',
  ['queries', 'evaluate', 'op', 'ratio', 'target of 1.3×'],
  overheads,
);

const CASES = [
  ['cpu', 2048, 2048],
  ['wasm', 2048, 2048],
  ['tensorflow', 2048, 2048],
  ['tensorflow', 4096, 22998],
] as const;
const rows: string[][] = [];
for (const [backend, m, n] of CASES) {
  let dense;
  try {
    dense = inNewProcess('chamfer-process.ts', backend, 'dense', m, n);
  } catch {
    console.log(`Skipping the ${backend} backend: dense Chamfer did not run on it.`);
    continue;
  }
  const cost = ({ seconds, megabytes }: typeof dense) =>
    `${figure(1e3 * seconds, 1, ' ms')}, ${figure(megabytes, 0, ' MB')}`;
  const ours = ['tensor', 'index'].map((kind) =>
    inNewProcess('chamfer-process.ts', backend, kind, m, n),
  );
  const ratio = dense.seconds / ours[1].seconds;
  const target = n === 22998 ? verdict(ratio, ratio >= 20 && ours[1].megabytes < 100) : '';
  rows.push([
    backend,
    `${figure(m)} × ${figure(n)}`,
    cost(dense),
    ...ours.map(cost),
    times(ratio),
    target,
  ]);
}
printTable(
  'Two-way Chamfer with gradient: time, and rise in peak memory',
  [
    'backend',
    'points',
    'dense',
    'ours, tensor',
    'ours, index',
    'index against dense',
    'target of 20× and 100 MB',
  ],
  rows,
);
