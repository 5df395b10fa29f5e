/** The backend suite's cases for `sampleFarthest`, and for `radius`. */
import * as tf from '@tensorflow/tfjs';
import { nearestNeighbors, sampleFarthest } from '../../src/index.ts';
import { plainFarthestPoints } from '../support/plain-farthest-points.ts';
import { ITEMS, raggedBatch } from './batches.ts';
import { assert, assertClose, assertMatches } from './compare.ts';

async function arrayOf(make) {
  const tensor = tf.tidy(make);
  return tensor.array().finally(() => tensor.dispose());
}

export const GROUPING_CASES = {
  async 'sampleFarthest on a padded batch vs the plain loop'() {
    const { y, sites, yLengths: lengths } = raggedBatch(80);
    const count = Math.min(...lengths) + 3;
    const start = lengths.map((length) => length >> 1);
    const expected = sites.map((rows, item) => {
      const taken = Math.min(count, rows.length);
      const chosen = plainFarthestPoints({ data: rows.flat(), dimension: 3 }, taken, start[item]);
      return [...chosen, ...new Array(count - taken).fill(-1)];
    });
    const found = tf.tidy(() => sampleFarthest(tf.tensor(y), count, { lengths, start }));
    assert(found.dtype === 'int32', `the dtype is ${found.dtype}`);
    assertClose(found.shape, [ITEMS, count], 'shape', 0);
    assertClose(await found.array(), expected, 'rows', 0);
    found.dispose();
  },

  async 'nearestNeighbors with a radius vs the masked result without one'() {
    const { x, y, xLengths, yLengths } = raggedBatch(81, { shortest: 8 });
    const radius = 1.2;
    for (const field of [{}, { squared: true }, { norm: 1 }, { k: 1 }]) {
      const options = { k: 4, xLengths, yLengths, ...field };
      const unsquared = { ...options, squared: false };
      const distances = await arrayOf(() => nearestNeighbors(x, y, unsquared).distances);
      const mask = distances.map((rows) => rows.map((row) => row.map((own) => +(own <= radius))));
      const within = mask.flat(2);
      assert(within.includes(0) && within.includes(1), 'the radius decides nothing');
      const all = await arrayOf(() => nearestNeighbors(x, y, options).indices);
      assertClose(
        await arrayOf(() => nearestNeighbors(x, y, { ...options, radius }).indices),
        all.flat(2).map((row, at) => (within[at] ? row : -1)),
        'indices',
        0,
      );
      await assertMatches(
        JSON.stringify(field),
        (x, y) => nearestNeighbors(x, y, { ...options, radius }).distances,
        (x, y) => tf.mul(nearestNeighbors(x, y, options).distances, mask),
        [x, y],
      );
    }
  },
};
