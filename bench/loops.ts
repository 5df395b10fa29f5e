/** Long synchronous loops, in which no finalizer runs, and many live indexes. */
import * as tf from '@tensorflow/tfjs';
import { chamferDistance, DistanceIndex } from 'tfjs-smooth-distance';
import { queriesFor, sphere } from './support/clouds.ts';
import { figure, milliseconds, printTable, race, secondsOf, times } from './support/measure.ts';
import { atMost } from './support/targets.ts';
import { newTensorOf, tensorOf } from './support/tensors.ts';

const STEPS = 10_000;
const STRETCHES = 5;

tf.enableProdMode();
await tf.setBackend('cpu');
const sites = sphere(2048, 3);
const queries = queriesFor(sites, 'near', 2048);
const few = sphere(300, 2);
const y = tensorOf(sites);
const gradient = tf.grad((moving) => chamferDistance(moving, y));
const LOOPS = {
  'building, using and dropping an index of 300': () => DistanceIndex.build(few).evaluate(few),
  'a step of Chamfer on 2,048 × 2,048': () => tf.tidy(() => void gradient(newTensorOf(queries))),
};
const rows = Object.entries(LOOPS).map(([name, step]) => {
  const stretches = Array.from({ length: STRETCHES }, () => {
    const seconds = secondsOf(() => {
      for (let turn = 0; turn < STEPS / STRETCHES; turn++) step();
    });
    return { each: (seconds * STRETCHES) / STEPS, megabytes: process.memoryUsage.rss() / 2 ** 20 };
  });
  atMost(
    `${name}: the last stretch over the second`,
    stretches.at(-1)!.each / stretches[1].each,
    1.25,
  );
  return [
    name,
    ...stretches.map(
      ({ each, megabytes }) => `${milliseconds(each)}, ${figure(megabytes, 0, ' MB')}`,
    ),
  ];
});
printTable(
  'Time for a step, and resident memory',
  [
    'loop',
    ...Array.from({ length: STRETCHES }, (_, at) => `to ${figure(((at + 1) * STEPS) / STRETCHES)}`),
  ],
  rows,
);

const saved = DistanceIndex.build(sites).toBytes();
const indexes = Array.from({ length: 1000 }, () => DistanceIndex.fromBytes(saved));
const best = await race(5, {
  each: () => secondsOf(() => indexes.forEach((index) => index.evaluate(queries))),
  one: () => secondsOf(() => indexes.forEach(() => indexes[0].evaluate(queries))),
});
console.log(
  `\nA call on each of 1,000 live indexes takes ${times(best.each / best.one)} the time of 1,000 calls on one`,
);
