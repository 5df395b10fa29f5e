const { readShape } = require('tfjs-smooth-distance/io');

test('loads the decoders of LAZ and glTF', async () => {
  expect([...(await readShape('point.laz')).data]).toEqual([1, 2, 3]);
  expect([...(await readShape('triangle.gltf')).faces]).toEqual([0, 1, 2]);
});
