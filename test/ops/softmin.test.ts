import * as tf from '@tensorflow/tfjs';
import { smoothDistance } from '../../src/index.ts';
import { bruteForceDistance } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import './setup.ts';

const random = seededRandom(2);
const onSphere = (count, dimension) =>
  rowsOf(count, dimension, random.gaussian).map((row) => row.map((x) => x / Math.hypot(...row)));

const TARGETS = {
  'a circle': rowsOf(64, 2, (row, axis) => Math.cos((row * Math.PI) / 32 - (axis * Math.PI) / 2)),
  'a sphere': onSphere(200, 3),
  'a grid': rowsOf(125, 3, (row, axis) => (Math.floor(row / 5 ** axis) % 5) / 2 - 1),
  'clusters with duplicates': rowsOf(
    120,
    2,
    (row, axis) => Math.sin((row % 4) + 2 * axis) + (row < 60 ? 0 : 0.01 * random.gaussian()),
  ),
  'a cloud in 5 dimensions': rowsOf(100, 5, random.gaussian),
};

function fieldAt(points, sites, epsilon) {
  return tf.tidy(() => {
    const f = (x) => smoothDistance(x, sites, { method: 'softmin', epsilon });
    const { value, grad } = tf.valueAndGrad(f)(tf.tensor(points));
    return { values: value.arraySync(), gradients: grad.arraySync() };
  });
}

describe.each(Object.entries(TARGETS))('softmin towards %s as a tensor', (_, sites) => {
  const starts = [0.05, 0.5, 2, 50].flatMap((spread) =>
    rowsOf(500, sites[0].length, () => spread * random.gaussian()),
  );

  test.each([0.01, 0.05, 0.5])('has slope at most 1 + ε for ε = %f', (epsilon) => {
    const slopes = fieldAt(starts, sites, epsilon).gradients.map((row) => Math.hypot(...row));
    expect(Math.max(...slopes)).toBeLessThan((1 + epsilon) * (1 + 1e-6));
  });

  test.each([0.05, 0.3])('descends to a site from 2,000 starts for ε = %f', (epsilon) => {
    // A step is kept only if it goes down, so a walk could not climb out of a false minimum.
    let walks = starts.map((point) => ({ point, trial: point, value: Infinity, share: 0.25 }));
    const ends = [];
    for (let step = 0; step < 300 && walks.length > 0; step++) {
      const { values, gradients } = fieldAt(
        walks.map(({ trial }) => trial),
        sites,
        epsilon,
      );
      walks.forEach((walk, row) => {
        if (values[row] < walk.value) {
          Object.assign(walk, { point: walk.trial, value: values[row], gradient: gradients[row] });
        } else {
          walk.share /= 2;
        }
        const scale = (walk.share * walk.value) / Math.hypot(...walk.gradient);
        walk.trial = walk.point.map((x, axis) => x - scale * walk.gradient[axis]);
      });
      ends.push(...walks.filter(({ value }) => value < 1e-4));
      walks = walks.filter(({ value }) => !(value < 1e-4));
    }
    expect(ends).toHaveLength(starts.length);
    expect(Math.max(...ends.map(({ point }) => bruteForceDistance(sites, point)))).toBeLessThan(
      1.01e-4,
    );
  });
});
