/** The backend suite's cases for the mesh losses. */
import * as tf from '@tensorflow/tfjs';
import { edgeLengthLoss, faceNormalLoss, laplacianLoss } from '../../src/index.ts';
import { eachItem, fullBatch } from './batches.ts';
import { assertMatches } from './compare.ts';
import { denseEdgeLength, denseFaceNormal, denseLaplacian } from './dense-regularizers.ts';
import { itemOf } from './dense.ts';

/** Vertices 16 to 19 are unused. */
// prettier-ignore
const FACES = [
  [0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0], // closed
  [4, 5, 6], [5, 6, 7], [8, 7, 6], // open, and wound both ways
  [9, 10, 11], [10, 9, 12], [9, 10, 13], [14, 10, 9], // four on one edge
  [15, 14, 9], [15, 14, 9], // doubled
];
// prettier-ignore
const SEGMENTS = [[0, 1], [1, 2], [2, 0], [1, 0], [2, 7], [7, 5], [9, 8]];

async function check(op, dense, { key = 'faces', dimension = 3, ...options }) {
  const label = `${op.name} of ${key} in ${dimension}-D, ${JSON.stringify(options)}`;
  const faces = key === 'faces' ? FACES : SEGMENTS;
  const [batch] = fullBatch(70, dimension);
  const ours = (vertices) => op({ vertices, [key]: faces }, options);
  const ofOne = (vertices) => dense(vertices, faces, options);
  const ofBatch = (vertices) => tf.mean(eachItem((item) => ofOne(itemOf(vertices, item))));
  await assertMatches(label, ours, ofOne, [batch[0]]);
  await assertMatches(`a batch, ${label}`, ours, ofBatch, [batch]);
}

const FORMS = [{}, { key: 'segments' }, { key: 'segments', dimension: 2 }];

export const REGULARIZER_CASES = {
  async 'edgeLengthLoss vs its formula in tf ops'() {
    for (const form of FORMS) {
      await check(edgeLengthLoss, denseEdgeLength, form);
      await check(edgeLengthLoss, denseEdgeLength, { ...form, target: 1.5 });
    }
  },

  async 'laplacianLoss vs its formula in tf ops'() {
    for (const form of [...FORMS, { method: 'cot' }]) {
      await check(laplacianLoss, denseLaplacian, form);
    }
  },

  async 'faceNormalLoss vs its formula in tf ops'() {
    await check(faceNormalLoss, denseFaceNormal, {});
  },
};
