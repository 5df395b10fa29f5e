import { seededRandom } from '../support/random.ts';
import { onReference, worstDifference } from '../support/reference.ts';
import { atEveryDistance, hunt, ROUNDING } from './hunt.ts';
import { build, CLOUDS, MESHES, withLevels } from './shapes.ts';

describe.each(Object.entries({ ...CLOUDS, ...MESHES }))('%s', (_, make) => {
  const shape = make();
  const rows = shape.vertices ?? shape;

  // Just under 0.001, a build skips its proof for `blend`, which would take most of the time.
  describe.each([0.00099, 0.05, 0.5])('at ε = %p', (epsilon) => {
    const index = build(shape, epsilon);
    const { dimension } = index;
    const methods = shape.vertices ? ['softmin', 'blend'] : ['softmin'];
    const queries = atEveryDistance(index, rows, 24, 3);

    test('an ascent finds no breach, with the levels of the build or with any others', () => {
      const random = seededRandom(4);
      const careless = withLevels(index, () => Math.floor(-Math.log2(random()) / 3));
      for (const [own, starts] of [
        [index, 40],
        [careless, 8],
      ]) {
        for (const method of methods) {
          const { tooHigh, tooLow, tooSteep } = hunt(own, rows, { method, starts, steps: 12 });
          expect(Math.max(tooHigh, tooLow)).toBeLessThan(1 + ROUNDING);
          if (method === 'softmin') expect(tooSteep).toBeLessThan(1 + ROUNDING);
        }
      }
    });

    test.each(methods)('%s agrees with the reference, and has the same bits alone', (method) => {
      const options = shape.vertices ? { method } : { method, hessian: true };
      const found = index.evaluate(queries, options);
      const expected = onReference(() => index.evaluate(queries, options));
      expect(worstDifference(found.distance, expected.distance)).toBeLessThan(1e-12);
      expect(worstDifference(found.gradient, expected.gradient, () => 1 / epsilon)).toBeLessThan(
        1e-12,
      );
      const curvature = (at) =>
        1 / (epsilon ** 2 * found.distance[Math.floor(at / dimension ** 2)]);
      expect(worstDifference(found.hessian ?? [], expected.hessian ?? [], curvature)).toBeLessThan(
        1e-11,
      );
      const alone = queries.flatMap((query) => [...index.evaluate([query], options).gradient]);
      expect(alone).toEqual([...found.gradient]);
    });

    test.each(methods)('the derivatives of %s match finite differences', (method) => {
      const options = shape.vertices ? { method } : { method, hessian: true };
      const { distance, gradient, hessian } = index.evaluate(queries, options);
      queries.forEach((query, row) => {
        const step = 1e-4 * epsilon * distance[row];
        const around = query.flatMap((_, axis) =>
          [-step, step].map((by) => query.map((x, own) => x + (own === axis ? by : 0))),
        );
        // Too close to resolve, at the size of these coordinates.
        if (step < 1e-14 * Math.hypot(...query)) return;
        const ends = index.evaluate(around, { method });
        for (let axis = 0; axis < dimension; axis++) {
          const run = around[2 * axis + 1][axis] - around[2 * axis][axis];
          const slope = (ends.distance[2 * axis + 1] - ends.distance[2 * axis]) / run;
          expect(Math.abs(slope - gradient[dimension * row + axis])).toBeLessThan(1e-4);
          for (let other = 0; other < dimension && hessian; other++) {
            const [before, after] = [0, 1].map(
              (end) => ends.gradient[dimension * (2 * axis + end) + other],
            );
            const error =
              (after - before) / run - hessian[dimension * (dimension * row + axis) + other];
            expect(Math.abs(error) * epsilon * distance[row]).toBeLessThan(2e-3);
          }
        }
      });
    });
  });
});
