import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-cpu';
import { chamferDistance, nearestNeighbors, smoothDistance } from 'tfjs-smooth-distance/core';
import { CallScope } from '../../kernels/runtime/call-scope.ts';
import { Engine } from '../../kernels/runtime/engine.ts';
import { findKept, KEPT_BUDGET, keptTargets } from '../../kernels/runtime/memory/kept-targets.ts';
import { seededRandom } from '../support/random.ts';
import { ENGINES } from '../support/reference.ts';

tf.enableProdMode();

const random = seededRandom(7);
const cloudOf = (rows, Type = Float32Array, scale = 1) => ({
  data: Type.from({ length: 3 * rows }, () => scale * random.gaussian()),
  dimension: 3,
});
const tensorOf = ({ data }) => tf.tensor(data.slice(), [data.length / 3, 3]);
const valuesOf = (op) => tf.tidy(() => op().dataSync());

/** How many calls of a kernel `work` makes. */
function callsBy(kernel, work) {
  const spy = jest.spyOn(CallScope.prototype, 'run');
  work();
  const calls = spy.mock.calls.flatMap(([own]) => own);
  spy.mockRestore();
  return calls.filter(([name]) => name === kernel).length;
}

const treesBuiltBy = (work) => callsBy('plantTree', work);

beforeEach(() => keptTargets.clear());

describe('the tree of a target that comes again is built no more', () => {
  const rowsOf = ({ data }) =>
    Array.from({ length: data.length / 3 }, (_, row) => [...data.subarray(3 * row, 3 * row + 3)]);
  test.each([
    ['a tensor', Float32Array, tensorOf],
    ['float64 points', Float64Array, (cloud) => cloud],
    ['rows', Float32Array, rowsOf],
  ])('for %s', (_, Type, formOf) => {
    const target = cloudOf(500, Type);
    const step = () => valuesOf(() => smoothDistance(cloudOf(200), formOf(target)));
    expect([1, 2, 3, 4].map(() => treesBuiltBy(step))).toEqual([2, 2, 1, 1]);
  });

  test('and a cloud that is its own target has one', () => {
    const x = tensorOf(cloudOf(500));
    expect(treesBuiltBy(() => tf.tidy(() => nearestNeighbors(x, x, { k: 3 })))).toBe(1);
  });
});

describe('a plain mesh that comes again', () => {
  const meshOf = () => ({
    vertices: cloudOf(150, Float64Array),
    faces: Int32Array.from({ length: 300 }, (_, at) => at % 150).map((own, at) =>
      at < 150 ? own : (7 * own) % 150,
    ),
  });
  const queries = cloudOf(50);
  const measure = (mesh) => valuesOf(() => smoothDistance(queries, mesh, { signed: 'side' }));

  test('is arranged no more, and gives the same bits', () => {
    const mesh = meshOf();
    const results = [];
    const built = [1, 2, 3, 4].map(() => treesBuiltBy(() => results.push(measure(mesh))));
    expect(built.map(Boolean)).toEqual([true, true, false, false]);
    expect(results).toEqual(results.map(() => results[0]));
  });

  test.each([
    ['a vertex', ({ vertices }) => vertices.data.set(queries.data.subarray(0, 3), 3 * 77)],
    ['the faces', ({ faces }) => faces.subarray(3, 150).reverse()],
  ])('is arranged again after a change in place to %s', (_, change) => {
    const mesh = meshOf();
    const [before] = [1, 2, 3].map(() => measure(mesh));
    change(mesh);
    const after = measure(mesh);
    keptTargets.clear();
    expect(after).toEqual(measure(mesh));
    expect(after).not.toEqual(before);
  });
});

describe.each(ENGINES)('on %s', (_, run) => {
  test.each([
    ['exact Chamfer', (x, y) => chamferDistance(x, y)],
    ['smooth Chamfer', (x, y) => chamferDistance(x, y, { epsilon: 0.1 })],
    ['a blend of many ties', (x, y) => smoothDistance(x, y, { epsilon: 0.5 })],
    ['neighbors', (x, y) => nearestNeighbors(x, y, { k: 4 }).distances],
  ])('%s gives the same bits, kept or not', (_, op) => {
    const inputs = [cloudOf(180, Float32Array, 20), cloudOf(200)].map(tensorOf);
    const step = () =>
      tf.tidy(() => [op(...inputs), ...tf.grads(op)(inputs)].map((own) => own.dataSync()));
    const fresh = run(() =>
      tf.tidy(() =>
        tf
          .grads(op)(inputs)
          .map((own) => own.dataSync()),
      ),
    );
    const [first, ...later] = Array.from({ length: 6 }, () => run(step));
    expect(keptTargets.bytes).toBeGreaterThan(0);
    expect(first.slice(1)).toEqual(fresh);
    for (const results of later) expect(results).toEqual(first);
  });

  test.each([Float32Array, Float64Array])('a change in place is noticed in a %p', (Type) => {
    const target = cloudOf(200, Type);
    const nearest = (query) =>
      run(() => valuesOf(() => nearestNeighbors([query], target).indices))[0];
    for (let row = 0; row < 200; row += 7) {
      for (let warm = 0; warm < 3; warm++) nearest([0, 0, 0]);
      const place = 3 * row + (row % 3);
      const before = target.data[place];
      target.data[place] = 100;
      expect(nearest([0, 1, 2].map((axis) => (axis === row % 3 ? 100 : 0)))).toBe(row);
      target.data[place] = before;
    }
  });
});

test.each([1, 20])('a constant whose gradient is wanted after all gets the same bits', (scale) => {
  const [x, y] = [cloudOf(180, Float32Array, scale), cloudOf(200)].map(tensorOf);
  const ofTarget = () => valuesOf(() => tf.grad((own) => smoothDistance(x, own))(y));
  const expected = ofTarget();
  for (let step = 0; step < 6; step++) valuesOf(() => tf.grad((own) => smoothDistance(own, y))(x));
  const searches = [1, 2].map(() =>
    callsBy('blendPart', () => expect(ofTarget()).toEqual(expected)),
  );
  expect(searches).toEqual([2, 1]);
});

test('a kept target is refused once it is no longer finite', () => {
  const target = cloudOf(500, Float64Array);
  const call = () => valuesOf(() => smoothDistance([[0, 0, 0]], target));
  for (let warm = 0; warm < 4; warm++) call();
  target.data[700] = NaN;
  for (let again = 0; again < 4; again++) expect(call).toThrow('target[233][1] must be finite');
  target.data[700] = 1e200;
  for (let again = 0; again < 4; again++) expect(call).toThrow('in magnitude');
});

test('the same numbers in another dimension or precision are another target', () => {
  const { data } = cloudOf(400);
  for (let round = 0; round < 3; round++) {
    for (const dimension of [2, 3, 4]) {
      for (const Type of [Float32Array, Float64Array]) {
        const query = { data: Type.from(data.subarray(12, 12 + dimension)), dimension };
        const found = valuesOf(() => nearestNeighbors(query, { data, dimension }).indices);
        expect(found[0]).toBe(12 / dimension);
      }
    }
  }
});

test('a search that needed float64 leaves no mark on a kept tree', () => {
  const source = cloudOf(300);
  source.data.fill(0, 0, 3);
  const search = (target) => valuesOf(() => nearestNeighbors(source, target).distances);
  for (let warm = 0; warm < 3; warm++)
    expect(search(cloudOf(300, Float32Array, 1e-25))[0]).toBeGreaterThan(0);
  expect([1, 2].map(() => treesBuiltBy(() => search(cloudOf(300))))).toEqual([2, 1]);
});

test('a tree that the engine has evicted is built again from its copy', () => {
  const [x, y] = [cloudOf(200), cloudOf(300)];
  const step = () => valuesOf(() => smoothDistance(x, y));
  const [expected] = [step(), step(), step()];
  Engine.running.cache.clear();
  expect(step()).toEqual(expected);
});

describe('the budget', () => {
  const MIB = 2 ** 20;
  let held = 0;
  const targetOf = (bytes) => ({
    kind: 0,
    arrays: [cloudOf(200).data],
    bytes,
    make: () => (held += bytes),
    forget: () => (held -= bytes),
  });
  const isKept = (target) => findKept([target])[0] !== undefined;

  test('lets targets that came twice and no more take turns in 32 MiB', () => {
    for (let step = 0; step < 300; step++) {
      const target = targetOf(MIB);
      expect([isKept(target), isKept(target)]).toEqual([false, true]);
      expect(held).toBeLessThan(36 * MIB);
    }
  });

  test.each([400, 600, 2000])('holds over epochs of %i targets of 1 MiB', (count) => {
    const targets = Array.from({ length: count }, () => targetOf(MIB));
    let most = 0;
    for (let epoch = 0; epoch < 6; epoch++)
      for (const target of targets) most = Math.max(most, (isKept(target), held));
    expect(most).toBeLessThanOrEqual(KEPT_BUDGET);
    if (count * MIB < KEPT_BUDGET) expect(held).toBe(count * MIB);
  });

  test('is not spent on a target that is larger than it', () => {
    const [small, large] = [targetOf(MIB), targetOf(2 * KEPT_BUDGET)];
    for (let step = 0; step < 3; step++) [small, large].forEach(isKept);
    expect(held).toBe(MIB);
  });
});
