import * as tf from '@tensorflow/tfjs';
import { edgeLengthLoss, faceNormalLoss, laplacianLoss } from '../../src/index.ts';
import { topologyOf } from '../../src/ops/regularizers/topology.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { gradientsOf } from './setup.ts';

const cotLoss = (mesh) => laplacianLoss(mesh, { method: 'cot' });
const restingLoss = (mesh) => edgeLengthLoss(mesh, { target: 1 });
const LOSSES = Object.entries({
  edgeLengthLoss,
  restingLoss,
  laplacianLoss,
  cotLoss,
  faceNormalLoss,
});

// prettier-ignore
const tetrahedron = {
  vertices: [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]],
  faces: [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]],
};
const valuesOf = (mesh) => LOSSES.map(([, loss]) => loss(mesh).arraySync());
const closeTo = (values) => values.map((value) => expect.closeTo(value, 5));
/** Its edges are √8 long, its heights 4/√3, and its normals have a cosine of −1/3. */
const OF_TETRAHEDRON = [8, (Math.sqrt(8) - 1) ** 2, 4 / Math.sqrt(3), 4 / Math.sqrt(3), 4 / 3];

test('a regular tetrahedron has the values worked by hand, at survey coordinates too', () => {
  expect(valuesOf(tetrahedron)).toEqual(closeTo(OF_TETRAHEDRON));
  const data = Float64Array.from(tetrahedron.vertices.flat(), (x) => x + 5648349.89);
  const far = { ...tetrahedron, vertices: { data, dimension: 3 } };
  expect(valuesOf(far)).toEqual(closeTo(OF_TETRAHEDRON));
});

test('a face that names a vertex twice adds no edge to itself, and no pair', () => {
  const faces = [...tetrahedron.faces, [0, 0, 1], [2, 2, 2]];
  expect(valuesOf({ ...tetrahedron, faces })).toEqual(closeTo(OF_TETRAHEDRON));
});

test('with nothing to average the loss is 0', () => {
  const { vertices } = tetrahedron;
  expect(valuesOf({ vertices, faces: [1, 1, 1] })).toEqual([0, 0, 0, 0, 0]);
  expect(faceNormalLoss({ vertices, faces: [0, 1, 2] }).arraySync()).toBe(0);
  expect(valuesOf({ ...tetrahedron, vertices: tf.zeros([0, 4, 3]) })).toEqual([0, 0, 0, 0, 0]);
});

test('a face of no area is at a right angle to its neighbor, and pulls on nothing', () => {
  const faces = [0, 1, 2, 1, 0, 3];
  const vertices = tf.tensor([0, 0, 0, 2, 0, 0, 0, 1, 0, 1, 0, 0], [4, 3]);
  const loss = (vertices) => faceNormalLoss({ vertices, faces });
  expect(loss(vertices).arraySync()).toBe(1);
  expect(gradientsOf(loss, vertices).flat(2)).toEqual(closeTo(new Array(12).fill(0)));
});

test.each(LOSSES)('%s and its gradient are finite on collapsed meshes of any size', (_, loss) => {
  const random = seededRandom(1);
  const below = (count) => Math.floor(random() * count);
  for (let round = 0; round < 300; round++) {
    const scale = 10 ** (below(60) - 45);
    const jitter = [0, 1e-7, 1e-20][round % 3];
    const vertices = tf.tensor(rowsOf(9, 3, () => scale * (below(2) + jitter * random())));
    const faces = rowsOf(12, 3, () => below(8));
    const { value, grad } = tf.valueAndGrad((vertices) => loss({ vertices, faces }))(vertices);
    expect([...value.dataSync(), ...grad.dataSync()].filter((x) => !isFinite(x))).toEqual([]);
    expect(grad.arraySync()[8]).toEqual([0, 0, 0]);
  }
});

test('100,000 faces spread evenly around one edge have a mean cosine of 0', () => {
  const count = 100_000;
  const rim = (at) => [
    Math.cos((2 * Math.PI * at) / count),
    Math.sin((2 * Math.PI * at) / count),
    0,
  ];
  const vertices = [...Array.from({ length: count }, (_, at) => rim(at)), [0, 0, 0], [0, 0, 1]];
  const faces = rowsOf(count, 3, (face, corner) => [count, count + 1, face][corner]);
  expect(faceNormalLoss({ vertices, faces }).arraySync()).toBeCloseTo(1 - 1 / (count - 1), 6);
});

test('edges are found once, and again when the faces change in place', () => {
  for (const faces of [[0, 1, 2], [[0, 1, 2]], tf.tensor([[0, 1, 2]], [1, 3], 'int32')]) {
    expect(topologyOf({ vertices: [], faces }, 3, 3)).toBe(
      topologyOf({ vertices: [], faces }, 3, 3),
    );
    expect(() => topologyOf({ vertices: [], faces }, 3, 2)).toThrow('must be 3 for faces');
    expect(() => topologyOf({ vertices: [], faces, segments: faces }, 3, 3)).toThrow('found both');
  }

  const vertices = [0, 1, 3, 7].map((x) => [x, 0, 0]);
  const list = [0, 1, 1, 2, 0, 1];
  expect(edgeLengthLoss({ vertices, segments: list }).arraySync()).toBe((1 + 4) / 2);
  expect(edgeLengthLoss({ vertices, faces: list }).arraySync()).toBeCloseTo((1 + 4 + 9) / 3);
  list[3] = 3;
  expect(edgeLengthLoss({ vertices, faces: list }).arraySync()).toBeCloseTo((1 + 36 + 49) / 3);
  const rows = [[0, 1]];
  expect(edgeLengthLoss({ vertices, segments: rows }).arraySync()).toBe(1);
  rows[0][1] = 2;
  expect(edgeLengthLoss({ vertices, segments: rows }).arraySync()).toBe(9);
  const fewer = { vertices: vertices.slice(0, 3), faces: list };
  expect(() => edgeLengthLoss(fewer)).toThrow('mesh.faces[1][0] must be a vertex from 0 to 2');
});

test('the gradient of a sum of losses is the sum of their gradients', () => {
  const vertices = tf.tensor(rowsOf(4, 3, seededRandom(2).gaussian));
  const each = LOSSES.map(
    ([, loss]) =>
      (vertices) =>
        loss({ ...tetrahedron, vertices }),
  );
  const [together] = gradientsOf((own) => tf.addN(each.map((loss) => loss(own))), vertices);
  const apart = tf.addN(each.map((loss) => tf.grad(loss)(vertices)));
  expect(together.flat()).toEqual(closeTo([...apart.dataSync()]));
});

test('an inner gradient leaves the outer one whole', () => {
  const vertices = tf.tensor(tetrahedron.vertices);
  const loss = (vertices) => edgeLengthLoss({ ...tetrahedron, vertices });
  const nested = (own) => {
    const value = loss(own);
    tf.grad(() => value.mul(7))(own);
    return value;
  };
  expect(gradientsOf(nested, vertices)).toEqual(gradientsOf(loss, vertices));
});

const line = { vertices: tetrahedron.vertices, segments: [0, 1] };
test.each([
  ['faceNormalLoss needs triangles, but mesh has segments', () => faceNormalLoss(line)],
  ['the method "cot" needs triangles', () => cotLoss(line)],
  ['method must be one of "uniform", "cot"', () => laplacianLoss(line, { method: 'cotcurv' })],
  ['target must be a finite number of at least 0', () => edgeLengthLoss(line, { target: -1 })],
  ['options has the unknown key "length"', () => edgeLengthLoss(line, { length: 1 })],
  ['mesh must be { vertices, faces }', () => faceNormalLoss(null)],
  [
    'mesh.vertices[0][1] must be finite',
    () => laplacianLoss({ vertices: [[0, NaN]], segments: [0, 0] }),
  ],
  [
    'laplacianLoss has no derivative of this order',
    () =>
      tf.grad(tf.grad((vertices) => laplacianLoss({ ...line, vertices })))(
        tf.tensor(line.vertices),
      ),
  ],
])('refuses with "%s"', (message, call) => expect(call).toThrow(message));
