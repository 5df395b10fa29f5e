import * as tf from '@tensorflow/tfjs';
import { distanceLoss, MeshIndex, smoothDistance, smoothDistanceLayer } from '../../src/index.ts';
import '../ops/setup.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { ENGINES, worstDifference } from '../support/reference.ts';
import {
  bruteWinding,
  doubled,
  flipped,
  insideOut,
  mapCells,
  mapVertices,
  polygon,
  queriesAround,
  terrain,
  torus,
  unmerged,
} from './shapes.ts';

const SIDE = { signed: 'side' };
const CELLS = 12;
const GROUND = terrain(CELLS);
const random = seededRandom(4);
const scan = rowsOf(400, 3, (_, axis) => (axis < 2 ? random() - 0.5 : 0.7 * random() - 0.35));

/** The height of `GROUND`, by interpolation in the cell under a point. */
function heightAt([x, y]) {
  const [u, v] = [x, y].map((own) => ((own + 1) * CELLS) / 2);
  const [s, t] = [u % 1, v % 1];
  const at = (du, dv) =>
    GROUND.vertices[(Math.floor(u) + du) * (CELLS + 1) + Math.floor(v) + dv][2];
  const middle = s > t ? at(1, 0) : at(0, 1);
  return (1 - Math.max(s, t)) * at(0, 0) + Math.abs(s - t) * middle + Math.min(s, t) * at(1, 1);
}
const sides = scan.map((point) => Math.sign(point[2] - heightAt(point)));

/** Sharp ridges, spikes and saddles, where the nearest face's own normal often gives the wrong side. */
const SPIKY = { ...torus(8) };
SPIKY.vertices = SPIKY.vertices.map(([x, y, z]) => {
  const [radius, stretch] = [Math.hypot(x, y), 0.1 + 1.9 * random()];
  const out = (1 + stretch * (radius - 1)) / radius;
  return [x * out, y * out, 4 * stretch * z];
});
const STAR = polygon(
  rowsOf(
    14,
    2,
    (row, axis) => (row % 2 ? 0.2 : 1) * Math.sin((Math.PI * row) / 7 + (axis ? 0 : Math.PI / 2)),
  ),
);

describe.each(ENGINES)('on %s', (_, on) => {
  const sidesOf = (mesh, queries) =>
    [...on(() => MeshIndex.build(mesh).evaluate(queries, SIDE)).distance].map(Math.sign);

  test.each([
    ['terrain', GROUND],
    ['terrain with unmerged vertices', unmerged(GROUND)],
    ['terrain with some faces flipped', flipped(GROUND, (row) => row % 4 === 0)],
    ['doubled terrain', doubled(GROUND)],
    [
      'terrain with faces of no area',
      mapCells(GROUND, (all) => [...all.map(([a, b]) => [a, b, b]), ...all]),
    ],
  ])('points above %s are positive', (_, mesh) => expect(sidesOf(mesh, scan)).toEqual(sides));

  test('a deep pit with a few flipped faces still faces up', () => {
    const vertices = GROUND.vertices.map(([x, y]) => [x, y, 5 * Math.max(x * x, y * y)]);
    const pit = flipped({ ...GROUND, vertices }, (row) => row % 10 === 0);
    expect(
      sidesOf(pit, [
        [0, 0, 1],
        [0, 0, -1],
      ]),
    ).toEqual([1, -1]);
  });

  test('the side follows the faces, and holds at survey coordinates', () => {
    expect(sidesOf(insideOut(GROUND), scan)).toEqual(sides.map((side) => -side));
    const far = (x) => x + 5e6;
    expect(
      sidesOf(
        mapVertices(GROUND, far),
        scan.map((point) => point.map(far)),
      ),
    ).toEqual(sides);
  });

  test.each([SPIKY, STAR])('on closed mesh %# it agrees with the winding number', (mesh) => {
    const queries = queriesAround(mesh, 400, 0.5);
    const expected = queries.map((query) => (bruteWinding(mesh, query) > 0.5 ? -1 : 1));
    expect(sidesOf(mesh, queries)).toEqual(expected);
  });

  test('every method and bound reads as it does inside a solid', () => {
    const index = MeshIndex.build(SPIKY, { epsilon: 0.2 });
    const queries = [...queriesAround(SPIKY, 60, 0.5), ...SPIKY.vertices.slice(0, 5)];
    for (const method of ['blend', 'softmin']) {
      for (const options of [{ method }, { method, bound: 'lower' }, { method, squared: true }]) {
        const [side, solid] = ['side', true].map((signed) =>
          on(() => index.evaluate(queries, { ...options, signed })),
        );
        expect(side).toEqual(solid);
      }
    }
  });
});

test('the side is that of the nearest face from far away too', () => {
  const index = MeshIndex.build(torus(70), { epsilon: 0.3 });
  const exact = MeshIndex.build(terrain(70), { epsilon: 0 });
  const smooth = MeshIndex.build(terrain(70), { epsilon: 0.3 });
  const far = rowsOf(200, 3, (row) => 3 ** (row % 5) * (random.gaussian() + 0.1));
  const signsIn = (own, signed) => [...own.evaluate(far, { signed }).distance].map(Math.sign);
  expect(signsIn(smooth, 'side')).toEqual(signsIn(exact, 'side'));
  expect(signsIn(index, 'side')).toEqual(signsIn(index, true));
});

test('ops, losses and saved layers take it', async () => {
  const index = MeshIndex.build(GROUND);
  const x = tf.tensor(scan);
  const { distance } = index.evaluate(x, SIDE);
  const expectSame = (tensor) =>
    expect(worstDifference(tensor.dataSync(), distance, () => 1)).toBeLessThan(1e-6);
  expectSame(smoothDistance(x, index, SIDE));
  expectSame(smoothDistance(x, GROUND, SIDE));
  expectSame(distanceLoss(index, SIDE)(x, x));
  const model = tf.sequential({
    layers: [smoothDistanceLayer({ index, inputShape: [3], ...SIDE })],
  });
  let saved;
  await model.save(tf.io.withSaveHandler(async (artifacts) => (saved = artifacts)));
  expectSame((await tf.loadLayersModel(tf.io.fromMemory(saved))).predict(x));
  expect(() => smoothDistance(x, x, SIDE)).toThrow('signed needs a mesh');
  expect(() => smoothDistance(x, index, { signed: 'up' })).toThrow('true or false, or "side"');
});

test("the vertices' gradient matches finite differences", () => {
  const x = tf.tensor(scan.slice(0, 40));
  const vertices = tf.tensor(GROUND.vertices);
  const gradient = tf.grad((own) => smoothDistance(x, { ...GROUND, vertices: own }, SIDE).sum())(
    vertices,
  );
  const step = rowsOf(GROUND.vertices.length, 3, () => random.gaussian());
  const sumAt = (t) => {
    const moved = vertices
      .arraySync()
      .map((row, at) => row.map((own, axis) => own + t * step[at][axis]));
    const { distance } = MeshIndex.build({ ...GROUND, vertices: moved }).evaluate(x, SIDE);
    return distance.reduce((sum, d) => sum + d);
  };
  const slope = gradient.mul(step).sum().dataSync()[0];
  expect(slope).toBeCloseTo((sumAt(1e-7) - sumAt(-1e-7)) / 2e-7, 3);
});
