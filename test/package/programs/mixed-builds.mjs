import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as tf from '@tensorflow/tfjs';

async function bothBuildsOf(entry) {
  const name = `tfjs-smooth-distance${entry}`;
  return [await import(name), createRequire(import.meta.url)(name)];
}

const [roots, cores, plots] = await Promise.all(['', '/core', '/plot'].map(bothBuildsOf));
for (const entry of ['', '/core', '/geometry', '/io', '/plot']) {
  const [esm, cjs] = await bothBuildsOf(entry);
  assert.deepEqual(Object.keys(esm), Object.keys(cjs).sort());
}
assert.notEqual(roots[0].DistanceIndex, roots[1].DistanceIndex);

for (const { DistanceIndex } of roots) {
  const index = DistanceIndex.build([
    [0, 0],
    [10, 0],
  ]);
  for (const { smoothDistance, chamferDistance } of [...roots, ...cores]) {
    const slope = tf.grad((x) => smoothDistance(x, index, { squared: true }));
    assert.deepEqual(slope([[3, 4]]).arraySync(), [[6, 8]]);
    assert.equal(chamferDistance([[3, 4]], index).arraySync(), 25 + (25 + 65) / 2);
  }
  for (const { smoothDistanceLayer } of roots)
    assert.deepEqual(
      smoothDistanceLayer({ index })
        .apply(tf.tensor([[3, 4]]))
        .arraySync(),
      [[5]],
    );
  for (const { plotField } of plots) assert.match(plotField(index), /^<svg/);
}

for (const { MeshIndex } of roots) {
  const index = MeshIndex.build({
    vertices: [
      [0, 0],
      [8, 0],
      [0, 8],
    ],
    segments: [0, 1, 1, 2, 2, 0],
  });
  for (const { smoothDistance, smoothDistanceLayer } of roots) {
    const slope = tf.grad((x) => smoothDistance(x, [index], { signed: true, squared: true }));
    assert.equal(slope([[[3, 1]]]).dataSync()[1], -2);
    assert.equal(
      smoothDistanceLayer({ index, signed: true })
        .apply(tf.tensor([[3, 1]]))
        .dataSync()[0],
      -1,
    );
  }
  for (const { plotField } of plots) assert.match(plotField(index, { signed: true }), /^<svg/);
}
