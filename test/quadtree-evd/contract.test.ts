import fc from 'fast-check';
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { expectContract } from '../support/check-contract.ts';
import { onSphere, queriesAround, SITE_SETS, uniform } from '../support/site-sets.ts';

describe.each(Object.keys(SITE_SETS))('%s, against brute force and finite differences', (name) => {
  const sites = SITE_SETS[name]();
  const count = sites[0].length > 7 ? 30 : 240;

  test.each([0.001, 0.05, 0.5])('ε = %p', (epsilon) => {
    const index = DistanceIndex.build(sites, { epsilon });
    expectContract(index, sites, queriesAround(sites, count));
    expectContract(index, sites, queriesAround(sites, count / 6, 5), 'softmin');
  });
});

describe("the paper's own structure", () => {
  test.each([
    ['coastlines', 0.1],
    ['a 2-D grid', 0.02],
    ['nested clusters in 2-D', 0.1],
    ['exponential spacing in 1-D', 0.05],
    ['exponential spacing in 2-D', 0.3],
    ['sites a few roundings apart', 0.1],
    ['masses of duplicates', 0.2],
    ['4-D', 0.5],
  ])('keeps the contract on %s at ε = %p', (name, epsilon) => {
    const sites = SITE_SETS[name]().slice(0, 1000);
    const index = DistanceIndex.build(sites, { epsilon, bucketSize: 1 });
    expectContract(index, sites, queriesAround(sites, 600));
  });
});

test.each([1e-5, 1e-8, 1e-15, 1e-300])('keeps the contract at a tiny ε of %p', (epsilon) => {
  for (const sites of [onSphere(400, 2), uniform(400, 3)]) {
    const queries = [...queriesAround(sites, 200), sites[0].map(() => 0)];
    expectContract(DistanceIndex.build(sites, { epsilon }), sites, queries);
  }
});

test('keeps the contract on small clouds of any shape, with any options', () => {
  const coordinate = fc.oneof(
    fc.integer({ min: -3, max: 3 }),
    fc.float({ min: -100, max: 100, noNaN: true }),
  );
  const cloud = fc.integer({ min: 1, max: 3 }).chain((d) =>
    fc.array(fc.array(coordinate, { minLength: d, maxLength: d }), {
      minLength: 1,
      maxLength: 12,
    }),
  );
  const options = fc.record({
    epsilon: fc.constantFrom(0.1, 0.3, 0.5),
    bucketSize: fc.constantFrom(1, 2, 5, 9),
    maxBytes: fc.constantFrom(2e3, 1e5, 1e6),
  });
  fc.assert(
    fc.property(cloud, options, (sites, options) => {
      expectContract(DistanceIndex.build(sites, options), sites, [
        ...queriesAround(sites, 30),
        ...sites,
      ]);
    }),
    { seed: 1, numRuns: 60 },
  );
});
