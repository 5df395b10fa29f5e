import { blendAll } from '../../kernels/runtime/calls/cloud-blends.ts';
import { bruteForceTieBlend } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { onReference, worstDifference } from '../support/reference.ts';
import { onSphere, scaled, uniform } from '../support/site-sets.ts';

const repeated = (rows) => [
  ...rows,
  ...rows.slice(0, 40),
  ...rowsOf(60, rows[0].length, (_, axis) => rows[1][axis]),
];

describe.each([
  ['two cubes', uniform(300, 3, 5), uniform(400, 3)],
  ['a tiny blob in a sphere', scaled(uniform(50, 3), 1e-3), onSphere(900, 3)],
  ['a circle around a tiny blob', onSphere(50, 2), scaled(uniform(900, 2), 1e-3)],
  ['repeats on both sides', repeated(uniform(100, 3, 5)), repeated(uniform(100, 3))],
  ['one repeated site', uniform(20, 2), rowsOf(30, 2, () => 2)],
  ['a line', uniform(100, 1, 5), uniform(30, 1)],
  ['7-D', uniform(60, 7, 5), uniform(200, 7)],
  [
    'clouds too small for float32 to square',
    scaled(uniform(50, 3, 5), 1e-25),
    scaled(uniform(200, 3), 1e-25),
  ],
])('between %s', (_, queryRows, siteRows) => {
  const dimension = siteRows[0].length;
  const scales = Float64Array.from(queryRows, seededRandom(3));

  test.each([
    [Float32Array, 0.05, 'blend'],
    [Float32Array, 0.5, 'softmin'],
    [Float64Array, 0.3, 'blend'],
    [Float64Array, 0.01, 'softmin'],
  ])(
    '%p at ε = %p with %s matches brute force, and the reference to 1e-12',
    (Type, epsilon, method) => {
      const [queries, sites] = [queryRows, siteRows].map((rows) =>
        rows.map((row) => [...Type.from(row)]),
      );
      const [source, target] = [queries, sites].map((rows) => ({
        data: Type.from(rows.flat()),
        dimension,
      }));
      const blend = () => {
        const [result] = blendAll([{ source, target }], {
          epsilon,
          softmin: method === 'softmin',
          gradient: true,
        });
        const forSites = new Float64Array(target.data.length);
        result.addSiteGradient(scales, forSites);
        return { ...result, forSites };
      };
      const [found, expected] = [blend(), onReference(blend)];
      const some = queries
        .slice(-20)
        .map((query) => bruteForceTieBlend(sites, query, epsilon, method));
      expect(worstDifference(found.values.subarray(-20), some)).toBeLessThan(1e-12);
      expect(worstDifference(found.values, expected.values)).toBeLessThan(1e-12);
      const reach = (at) => 2 * Math.sqrt(expected.values[Math.floor(at / dimension)]);
      expect(worstDifference(found.gradient, expected.gradient, reach)).toBeLessThan(1e-12);
      const largest = Math.max(...expected.forSites.map(Math.abs));
      expect(worstDifference(found.forSites, expected.forSites, () => largest)).toBeLessThan(1e-12);
    },
  );
});
