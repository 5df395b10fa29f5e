/** The three mesh losses together, beside Chamfer on as many points as there are vertices. */
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import icomesh from 'icomesh';
import {
  chamferDistance,
  edgeLengthLoss,
  faceNormalLoss,
  laplacianLoss,
  sampleSurface,
  type Faces,
} from 'tfjs-smooth-distance';
import { milliseconds, printTable, race, secondsOf, times, verdict } from './support/measure.ts';
import { dragonMesh } from './support/meshes.ts';

interface Case {
  data: ArrayLike<number>;
  faces: Faces;
  items?: number;
  method?: 'cot';
}

const { vertices: data, triangles } = icomesh(4);
const sphere = { data, faces: triangles };
const rowsOfFaces = Array.from({ length: triangles.length / 3 }, (_, face) => [
  ...triangles.subarray(3 * face, 3 * face + 3),
]);
const dragon = dragonMesh('_res2');
const CASES: Record<string, Case> = {
  sphere,
  'sphere, faces in rows': { data, faces: rowsOfFaces },
  "sphere, 'cot'": { ...sphere, method: 'cot' },
  '8 spheres': { ...sphere, items: 8 },
  dragon: { data: dragon.vertices.data, faces: dragon.faces },
};

const stepOf = (loss: (x: tf.Tensor) => tf.Tensor, x: tf.Tensor) =>
  secondsOf(() => tf.tidy(() => void tf.valueAndGrad(loss)(x).grad.dataSync()));

tf.enableProdMode();
const rows: string[][] = [];
for (const backend of ['wasm', 'cpu']) {
  await tf.setBackend(backend);
  for (const [name, { data, faces, items = 1, method }] of Object.entries(CASES)) {
    const count = data.length / 3;
    const x = tf.tensor(Float32Array.from(data), [1, count, 3]).tile([items, 1, 1]);
    const regularizers = (vertices: tf.Tensor) => {
      const mesh = { vertices, faces };
      return edgeLengthLoss(mesh).add(laplacianLoss(mesh, { method })).add(faceNormalLoss(mesh));
    };
    // The end of a fit, where Chamfer is cheapest: new samples of one surface on both sides.
    const sample = () => sampleSurface({ vertices: x, faces }, count).points;
    const chamferStep = () => {
      const [moving, target] = tf.tidy(() => [sample(), sample()]);
      const seconds = stepOf((points) => chamferDistance(points, target), moving);
      tf.dispose([moving, target]);
      return seconds;
    };
    const { ours, chamfer } = await race(Math.ceil(6e5 / (count * items)) + 5, {
      ours: () => stepOf(regularizers, x),
      chamfer: chamferStep,
    });
    const cells = [milliseconds(ours), milliseconds(chamfer), times(ours / chamfer)];
    rows.push([backend, name, String(count * items), ...cells, verdict(ours, ours <= chamfer)]);
  }
}
printTable(
  'Edge, Laplacian and normal losses with their gradient',
  ['backend', 'mesh', 'vertices', 'all three', 'Chamfer', 'ratio', 'at most 1×'],
  rows,
);
