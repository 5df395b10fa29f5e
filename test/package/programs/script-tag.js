/* global tf, tfSmoothDistance */
(async () => {
  const { DistanceIndex, parsePoints, plotField, smoothDistanceLayer } = tfSmoothDistance;
  const ring = Array.from({ length: 20000 }, (_, i) => `${Math.cos(i)} ${Math.sin(i)}`).join('\n');
  const index = await DistanceIndex.buildAsync(parsePoints(ring), { workers: 2 });
  const model = tf.sequential({ layers: [smoothDistanceLayer({ index, inputShape: [2] })] });
  const saved = await model.save(tf.io.withSaveHandler(async (artifacts) => artifacts));
  const loaded = await tf.loadLayersModel(tf.io.fromMemory(saved));
  const [predicted] = loaded.predict(tf.tensor([[0, 3]])).dataSync();
  const plot = plotField(index).slice(0, 4);

  const { compareShapes, edgeLengthLoss, formatShape, parseShape, plotShape } = tfSmoothDistance;
  const mesh = await parseShape(await (await fetch('triangle.gltf')).arrayBuffer());
  const scan = await parseShape(formatShape([[1, 1, 3]], { format: 'ply' }));
  return {
    backend: tf.getBackend(),
    predicted: predicted.toFixed(0),
    plots: [plot, plotShape(mesh).slice(0, 4)],
    accuracy: compareShapes(scan, mesh, { samples: 100 }).accuracy,
    edgeLoss: edgeLengthLoss(mesh).dataSync()[0].toFixed(1),
    names: Object.keys(tfSmoothDistance).sort(),
  };
})();
