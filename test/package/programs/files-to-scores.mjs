import { alignShapes, compareShapes } from 'tfjs-smooth-distance/geometry';
import { readShape, writeShape } from 'tfjs-smooth-distance/io';
import { plotShape } from 'tfjs-smooth-distance/plot';

readShape('triangle.gltf').then(async (mesh) => {
  const { accuracy, fromResult } = compareShapes([[1, 1, 3]], mesh, { samples: 100 });
  await writeShape('distances.ply', fromResult.points, { values: fromResult.distances });
  const { data } = await readShape('distances.ply');
  console.log(
    accuracy,
    data.join(),
    alignShapes(mesh, mesh).converged,
    plotShape(mesh).slice(0, 4),
  );
});
