/** The checks of reaches must be able to fail. Each budget is overspent here, on the reference. */
import { runToEnd } from '../../kernels/reference/steps.ts';
import { dataOf } from '../../src/quadtree-evd/distance-index.ts';
import { coverLevels } from '../../src/reaches/cover.ts';
import { coverBudget, gapsToNeighbors } from '../../src/reaches/find-reaches.ts';
import { squaredBetween } from '../support/oracle.ts';
import { onReference } from '../support/reference.ts';
import { scaled, onSphere } from '../support/site-sets.ts';
import { atEveryDistance, hunt, ROUNDING } from './hunt.ts';
import { build, CLOUDS, reachesOf, withLevels } from './shapes.ts';

let mockSpent = 1;
jest.mock('../../kernels/reference/reach/formulas.ts', () => {
  const formulas = jest.requireActual('../../kernels/reference/reach/formulas.ts');
  return { ...formulas, fadeSlope: (rho) => mockSpent * formulas.fadeSlope(rho) };
});

const EPSILON = 0.05;
const sites = CLOUDS['a circle']();
const index = build(sites, EPSILON);
const { shortest } = reachesOf(index);
const { tree } = dataOf(index);
const points = { data: tree.coordinates, dimension: 2 };
const levelsAt = (spent) =>
  runToEnd(coverLevels(points, gapsToNeighbors(points), shortest, spent * coverBudget(EPSILON)));

test("the hunt finds a breach when the fade's slope is overspent", () => {
  const own = withLevels(index, (_, site) => (site % 1000 ? 0 : 3));
  const [kept, overspent] = [1, 1.5].map((spent) => {
    mockSpent = spent;
    return onReference(() => hunt(own, sites, { starts: 6, steps: 2 }));
  });
  mockSpent = 1;
  expect(Math.max(kept.tooHigh, kept.tooSteep)).toBeLessThan(1 + ROUNDING);
  expect(Math.min(overspent.tooHigh, overspent.tooSteep)).toBeGreaterThan(1);
});

/** The most by which the sites that have not faded overstate f, as a share of the 2β that is proven. */
function worstCover(levels) {
  const queries = [...atEveryDistance(index, sites, 60), ...scaled(onSphere(60, 2), 3)];
  const excesses = queries.map((query) => {
    const f = [...tree.rows].map((row) => squaredBetween(sites[row], query));
    const nearest = Math.min(...f);
    const unfaded = f.filter((_, site) => (shortest * 2 ** levels[site]) ** 2 > nearest);
    return Math.min(...unfaded) / nearest - 1;
  });
  return Math.max(...excesses) / (2 * coverBudget(EPSILON));
}

test('the cover is seen to fail when its budget is overspent, which costs time and breaks no bound', () => {
  const levels = levelsAt(16);
  expect(worstCover(reachesOf(index).levels)).toBeLessThan(1);
  expect(worstCover(levels)).toBeGreaterThan(1);
  const own = withLevels(index, (_, site) => levels[site]);
  const far = scaled(onSphere(30, 2), 10 * shortest);
  const [good, bad] = [index, own].map(
    (of) => of.profile(far, { method: 'softmin' }).candidateTests,
  );
  expect(bad).toBeGreaterThan(2 * good);
  expect(Math.max(...Object.values(hunt(own, sites)))).toBeLessThan(1 + ROUNDING);
});
