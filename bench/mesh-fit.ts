/** A step of examples/fit-mesh.ts, and a look-up of its faces' corners beside `tf.gather`. */
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import bunny from 'bunny';
import { gatherRows, normalizePoints, sampleSurface } from 'tfjs-smooth-distance';
import { sphereFit } from '../examples/mesh-fit/sphere-fit.ts';
import { milliseconds, printTable, race, secondsOf, verdict } from './support/measure.ts';

const target = { vertices: normalizePoints(bunny.positions), faces: bunny.cells };

tf.enableProdMode();
const rows: string[][] = [];
for (const backend of ['wasm', 'cpu']) {
  await tf.setBackend(backend);
  const fit = sphereFit(sampleSurface(target, 5000, { seed: 0 }).points);
  const corners = tf.tensor1d(Int32Array.from(fit.mesh.faces));
  const lookUp = (gather: (x: tf.Tensor, rows: tf.Tensor) => tf.Tensor) =>
    secondsOf(() =>
      tf
        .grad((x) => gather(x, corners))(fit.mesh.vertices)
        .dispose(),
    );
  let seed = 0;
  const { step, ours } = await race(200, {
    step: () => secondsOf(() => fit.step(++seed)),
    ours: () => lookUp(gatherRows),
  });
  // `wasm` has no gradient for `tf.gather`, and on `cpu` one is as long as one can wait.
  const peer = backend === 'cpu' ? lookUp(tf.gather) : NaN;
  rows.push([
    backend,
    milliseconds(step),
    verdict(step, step < 0.02),
    ...[ours, peer].map(milliseconds),
  ]);
}
printTable(
  'Mesh fit at 2,562 vertices: one step, and 15,360 rows looked up with their gradient',
  ['backend', 'step', 'under 20 ms', 'gatherRows', 'tf.gather'],
  rows,
);
