/** The backend suite's cases for `gatherRows` and `sampleSurface`. */
import * as tf from '@tensorflow/tfjs';
import { gatherRows, nearestNeighbors, sampleSurface } from '../../src/index.ts';
import { rowsOf } from '../support/random.ts';
import { eachItem, fullBatch, ITEMS, raggedBatch, X_ROWS } from './batches.ts';
import { assert, assertClose, assertMatches } from './compare.ts';
import { cross, itemOf, pick, unit } from './dense.ts';

function denseNormals([a, b, c]) {
  if (c) return unit(cross(tf.sub(b, a), tf.sub(c, a)));
  const [x, y] = tf.unstack(tf.sub(b, a), 1);
  return unit(tf.stack([y, tf.neg(x)], 1));
}

/** The weights of a face's corners that give `point`, by least squares along its edges. */
function barycentric(point, [a, ...others]) {
  const dot = (p, q) => p.reduce((sum, x, axis) => sum + (x - a[axis]) * (q[axis] - a[axis]), 0);
  const [b, c] = others;
  if (!c) return [1 - dot(point, b) / dot(b, b), dot(point, b) / dot(b, b)];
  const determinant = dot(b, b) * dot(c, c) - dot(b, c) ** 2;
  const v = (dot(c, c) * dot(point, b) - dot(b, c) * dot(point, c)) / determinant;
  const w = (dot(b, b) * dot(point, c) - dot(b, c) * dot(point, b)) / determinant;
  return [1 - v - w, v, w];
}

export const MESH_CASES = {
  async 'gatherRows vs a product with one-hot rows'() {
    const [x] = fullBatch(60, 3);
    const indices = rowsOf(ITEMS, 8, (item, at) => ((5 * item + 3 * at * at) % (X_ROWS + 1)) - 1);
    await assertMatches(
      'one matrix',
      (x) => gatherRows(x, tf.tensor(indices, undefined, 'int32')),
      (x) => eachItem((item) => pick(x, indices[item])),
      [x[0]],
    );
    for (const own of [indices, [indices[0]]]) {
      await assertMatches(
        `a batch with ${own.length} lists`,
        (x) => gatherRows(x, own),
        (x) => eachItem((item) => pick(itemOf(x, item), own[item] ?? own[0])),
        [x],
      );
    }
    const cubes = (gather) =>
      tf.grad((x) => tf.mul(gather(x, indices[0]), tf.square(gather(x, indices[1]))));
    await assertMatches('the second derivative', cubes(gatherRows), cubes(pick), [x[0]]);
  },

  async 'gatherRows looks up the indices of nearestNeighbors, padding included'() {
    const { x, y, xLengths, yLengths } = raggedBatch(61);
    const found = tf.tidy(() => {
      const { indices, distances } = nearestNeighbors(x, y, { k: 2, xLengths, yLengths });
      return { indices, distances, neighbors: gatherRows(y, indices) };
    });
    const [indices, neighbors] = await Promise.all([
      found.indices.array(),
      found.neighbors.array(),
    ]);
    assert(indices.flat(2).includes(-1), 'no neighbor is missing');
    const expected = indices.map((rows, item) =>
      rows.flat().map((row) => y[item][row] ?? [0, 0, 0]),
    );
    assertClose(found.neighbors.shape, [ITEMS, X_ROWS, 2, 3], 'shape', 0);
    assertClose(neighbors, expected, 'neighbors', 0);
    tf.dispose(found);
  },

  async 'sampleSurface vs interpolation and cross products in tf ops'() {
    for (const [key, size, dimension] of [
      ['faces', 3, 3],
      ['segments', 2, 2],
      ['segments', 2, 3],
    ]) {
      const [batch] = fullBatch(62, dimension);
      const faces = rowsOf(12, size, (face, corner) => face + 2 * corner);
      const sample = (vertices) => sampleSurface({ vertices, [key]: faces }, 15, { seed: 1 });
      const drawn = sample(batch);
      const [points, indices] = await Promise.all([drawn.points.array(), drawn.indices.array()]);
      assert('normals' in drawn === (size === dimension), `${key} in ${dimension}-D`);
      tf.dispose(drawn);

      const cornersOf = (vertices, item) =>
        faces[0].map((_, corner) =>
          pick(
            itemOf(vertices, item),
            indices[item].map((face) => faces[face][corner]),
          ),
        );
      const interpolate = (vertices, item) => {
        const weights = points[item].map((point, at) =>
          barycentric(
            point,
            faces[indices[item][at]].map((row) => batch[item][row]),
          ),
        );
        assert(
          weights.flat().every((weight) => weight > -1e-5),
          'a point is outside its face',
        );
        return tf.addN(
          cornersOf(vertices, item).map((rows, corner) =>
            tf.mul(
              rows,
              weights.map((own) => [own[corner]]),
            ),
          ),
        );
      };
      await assertMatches(
        `points on ${key} in ${dimension}-D`,
        (vertices) => sample(vertices).points,
        (vertices) => eachItem((item) => interpolate(vertices, item)),
        [batch],
      );
      if (size < dimension) continue;
      await assertMatches(
        `normals of ${key}`,
        (vertices) => sample(vertices).normals,
        (vertices) => eachItem((item) => denseNormals(cornersOf(vertices, item))),
        [batch],
      );
    }
  },
};
