import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { DistanceIndex, MeshIndex } from 'tfjs-smooth-distance/geometry';
import { surfaceOf } from '../../src/mesh/mesh-index.ts';
import { dataOf } from '../../src/quadtree-evd/distance-index.ts';
import { bruteBlend, BUNNY, distancesToFaces, mapVertices, torus } from '../mesh/shapes.ts';
import { bruteForceTieBlend, squaredBetween } from '../support/oracle.ts';
import { ENGINES, worstDifference } from '../support/reference.ts';
import { onSphere, scaled } from '../support/site-sets.ts';
import { atEveryDistance } from './hunt.ts';
import { build, CLOUDS, MESHES, reachesOf } from './shapes.ts';

const SOFTMIN = { method: 'softmin' };

/** The definition in docs/how-it-works.md, by bisection over every site. `distances` are in tree order. */
function bruteFaded(distances, { shortest, levels }, epsilon, method) {
  const narrow = 1 + (0.38 * epsilon) / (1 + 2 * epsilon);
  const slope = (1 + epsilon) / narrow - 1;
  const g = distances.map((r, site) => {
    const knee = (shortest * 2 ** levels[site]) / 4;
    const z = levels[site] === 255 ? 0 : Math.max(0, r / knee - 4);
    return (r + slope * knee * (z > 1 ? z - 0.5 : 2.5 * z ** 4 - 3 * z ** 5 + z ** 6)) ** 2;
  });
  const least = Math.min(...g);
  const ties = g.filter((own) => own < 3 * least);
  const weights = (level) => ties.map((own) => Math.max(0, level - own) ** 4);
  const sum = (values) => values.reduce((a, b) => a + b);
  let [low, high] = [least, 3 * least];
  for (let step = 0; step < 55; step++) {
    const level = (low + high) / 2;
    const z = Math.min(1, Math.max(0, (2 * Math.sqrt(level)) / shortest - 1));
    const share = 35 * z ** 4 - 84 * z ** 5 + 70 * z ** 6 - 20 * z ** 7;
    const width = 1 - (1 - share) / (1 + epsilon) ** 2 - share / narrow ** 2;
    if (sum(weights(level)) > (width * level) ** 4) high = level;
    else low = level;
  }
  const own = weights(low);
  return Math.sqrt(method === 'softmin' ? low : sum(own.map((w, tie) => w * ties[tie])) / sum(own));
}

const sites = CLOUDS['a shell']();
const cloud = build(sites, 0.3);
const ring = torus(47);
const mesh = build(ring, 0.3);

describe.each(ENGINES)('on %s', (_, run) => {
  test('softmin is the faded blend of every site', () => {
    const queries = [[0, 0, 0], ...atEveryDistance(cloud, sites, 16)];
    const inOrder = [...dataOf(cloud).tree.rows].map((row) => sites[row]);
    const expected = queries.map((query) => {
      const distances = inOrder.map((site) => Math.sqrt(squaredBetween(site, query)));
      return bruteFaded(distances, reachesOf(cloud), 0.3, 'softmin');
    });
    expect(
      worstDifference(run(() => cloud.evaluate(queries, SOFTMIN)).distance, expected),
    ).toBeLessThan(1e-12);
  });

  test.each(['blend', 'softmin'])('%s is the faded blend of every face', (method) => {
    const queries = atEveryDistance(mesh, ring.vertices, 8);
    const expected = queries.map((query) => {
      const distances = distancesToFaces(ring, query);
      const inOrder = [...surfaceOf(mesh).order].map((row) => distances[row]);
      return bruteFaded(inOrder, reachesOf(mesh), 0.3, method);
    });
    expect(
      worstDifference(run(() => mesh.evaluate(queries, { method })).distance, expected),
    ).toBeLessThan(1e-11);
  });

  test('so it is where thousands of faded faces tie, and the search lowers its bound', () => {
    const dense = torus(120);
    const index = build(dense, 0.05);
    const query = [1e-3, 0, 0.9];
    const distances = distancesToFaces(dense, query);
    const inOrder = [...surfaceOf(index).order].map((row) => distances[row]);
    const [found] = run(() => index.evaluate([query], SOFTMIN)).distance;
    expect(found).toBeGreaterThan(reachesOf(index).shortest);
    expect(found / bruteFaded(inOrder, reachesOf(index), 0.05, 'softmin')).toBeCloseTo(1, 11);
  });

  test('close to the sites and faces, the blend is the plain one', () => {
    const near = (index, rows) =>
      rows.slice(0, 4).map((row) => row.map((x) => x + reachesOf(index).shortest / 10));
    for (const query of near(cloud, sites)) {
      const [found] = run(() => cloud.evaluate([query], { ...SOFTMIN, squared: true })).distance;
      expect(found / bruteForceTieBlend(sites, query, 0.3, 'softmin')).toBeCloseTo(1, 11);
    }
    for (const query of near(mesh, ring.vertices)) {
      const [found] = run(() => mesh.evaluate([query])).distance;
      expect(found / bruteBlend(distancesToFaces(ring, query), 0.3, 'blend')).toBeCloseTo(1, 11);
    }
  });

  test.each([true, 'side'])(
    'with signed %p, the table of bounds holds where faces fade',
    (signed) => {
      const dense = torus(150);
      const index = build(dense, 0.5);
      const queries = [
        ...atEveryDistance(index, dense.vertices, 30),
        ...scaled(onSphere(9, 2), 1.05).map((row) => [...row, 0]),
      ];
      const exact = index.nearest(queries).distance;
      const options = { signed, bound: 'lower', ...SOFTMIN };
      const { distance } = run(() => index.evaluate(queries, options));
      const unsigned = index.evaluate(queries, { ...options, signed: false }).distance;
      expect(exact.at(-1)).toBeGreaterThan(2 * reachesOf(index).shortest);
      const expected = queries.map(([x, y, z], row) =>
        Math.hypot(Math.hypot(x, y) - 1, z) < 0.4 ? -exact[row] : unsigned[row],
      );
      expect(worstDifference(distance, expected)).toBeLessThan(1e-12);
      expect(distance.filter((value, row) => value > exact[row])).toHaveLength(0);
    },
  );

  test('huge and bad queries, and meshes of any size, are as safe as without reaches', () => {
    for (const index of [cloud, mesh]) {
      const { distance, gradient } = run(() =>
        index.evaluate(
          [
            [0, -1e300, 0],
            [NaN, 0, 0],
          ],
          SOFTMIN,
        ),
      );
      expect(Math.abs(distance[0] / 1e300 - 1.15)).toBeLessThan(0.15);
      expect(Math.abs(gradient[1] + 1.15)).toBeLessThan(0.15);
      expect(distance[1]).toBeNaN();
    }
    for (const scale of [2 ** -900, 2 ** 320]) {
      const index = build(
        mapVertices(ring, (x) => scale * x),
        0.3,
      );
      const [found] = run(() => index.evaluate([[3 * scale, 0, scale]])).distance;
      expect(found / scale).toBeCloseTo(mesh.evaluate([[3, 0, 1]]).distance[0], 12);
    }
  });
});

test('small clouds and meshes, exact meshes and clouds above three dimensions have no reaches', () => {
  const indexes = [
    build(BUNNY, 0.05),
    build(BUNNY.vertices, 0.05),
    build(ring, 0),
    build(onSphere(5000, 4), 0.05),
  ];
  expect(indexes.map(reachesOf)).toEqual(Array(4).fill(undefined));
});

test('the Hessian has no jump along a ray out through the narrowing and the first levels', () => {
  const { shortest } = reachesOf(cloud);
  const jumpAt = (count) => {
    const ray = Array.from({ length: count }, (_, at) => [
      1 + shortest * (0.1 + (5 * at) / count),
      0.1,
      0.2,
    ]);
    const { hessian } = cloud.evaluate(ray, { ...SOFTMIN, hessian: true });
    return hessian.reduce((most, x, at) => Math.max(most, Math.abs(x - (hessian[at - 9] ?? x))), 0);
  };
  expect(jumpAt(8000) / jumpAt(2000)).toBeLessThan(0.3);
});

test.each(['a shell', 'a circle', 'a line'])('descent of softmin always reaches %s', (name) => {
  const rows = CLOUDS[name]();
  const index = name === 'a shell' ? cloud : build(rows, 0.5);
  const { dimension } = index;
  let points = [...scaled(onSphere(20, dimension, 5), 0.01), ...atEveryDistance(index, rows, 40)];
  for (let step = 0; step < 150; step++) {
    const { distance, gradient } = index.evaluate(points, SOFTMIN);
    points = points.map((point, row) => {
      const slope = gradient.subarray(dimension * row, dimension * (row + 1));
      return point.map((x, axis) => x - (0.2 * distance[row] * slope[axis]) / Math.hypot(...slope));
    });
  }
  expect(Math.max(...index.nearest(points).distance)).toBeLessThan(1e-5);
});

test('the work of softmin does not grow with the sites, at the centre or far away', () => {
  const [few, many] = [70_000, 210_000].map((count) => {
    const index = build(onSphere(count, 2), 0.05);
    return [0, 2, 10, 1000].map((x) => index.profile([[x, 0]], SOFTMIN).candidateTests);
  });
  many.forEach((work, at) => expect(work).toBeLessThan(Math.min(1000, 2 * few[at])));
});

test('a budget with no room for reaches still builds', () => {
  const { message } = (() => {
    try {
      return DistanceIndex.build(sites, { maxBytes: 1 });
    } catch (error) {
      return error;
    }
  })();
  const maxBytes = Number(/at least (\d+)/.exec(message)[1]);
  const [bare, roomy] = [0, sites.length].map((more) =>
    DistanceIndex.build(sites, { maxBytes: maxBytes + more }),
  );
  expect([reachesOf(bare), bare.stats.bytes, roomy.stats.bytes]).toEqual([
    undefined,
    maxBytes,
    maxBytes + sites.length,
  ]);
});

describe('saving', () => {
  const union = MeshIndex.build(MESHES['a torus in survey coordinates'](), { union: true });

  test.each([
    ['cloud', cloud, sites],
    ['mesh', mesh, ring.vertices],
    ['union', union, MESHES['a torus in survey coordinates']().vertices],
  ])('a loaded %s has the same bits, and a forged shortest reach is refused', (_, index, rows) => {
    const queries = atEveryDistance(index, rows, 40);
    const bytes = Buffer.from(index.toBytes());
    const load = () => index.constructor.fromBytes(bytes);
    expect(load().evaluate(queries, SOFTMIN)).toEqual(index.evaluate(queries, SOFTMIN));
    for (const shortest of [0, -1, NaN, Infinity]) {
      bytes.writeDoubleLE(shortest, bytes.length - reachesOf(index).levels.length - 8);
      bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
      expect(load).toThrow('damaged: its reaches');
    }
  });

  test.each([
    ['v2/large-index', DistanceIndex, false],
    ['v2/large-mesh', MeshIndex, false],
    ['v3/index', DistanceIndex, true],
    ['v3/mesh-index', MeshIndex, true],
  ])('the fixture %s gives the field that it was saved with', (name, Index, fades) => {
    const read = (ending) => readFileSync(`test/fixtures/${name}.${ending}`);
    const { queries, distance } = JSON.parse(read('json'));
    const index = Index.fromBytes(read('bin'));
    expect(reachesOf(index) !== undefined).toBe(fades);
    for (const own of [index, Index.fromBytes(index.toBytes())])
      expect(worstDifference(own.evaluate(queries, SOFTMIN).distance, distance)).toBeLessThan(
        1e-12,
      );
  });
});
