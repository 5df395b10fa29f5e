/** Finds the right fit among the nearby ones, on a few thousand points. */
import type { Indexes } from '../indexes.ts';
import { quantile } from '../sorted.ts';
import { descend, type Descent, type Fit } from './descend.ts';
import { judge, LEAST_AGREEMENT, type Verdict } from './judge.ts';
import { matchPoints } from './matches.ts';
import { followedBy, motionOf, move, scaleOf, type Motion } from '../motion.ts';
import { slideBack } from './slide-back.ts';
import { GROWTH, SHIFT } from './step.ts';
import { ballOf, pickAtRandom } from '../subsets.ts';
import { CloudTarget } from './targets.ts';

export interface Problem {
  /** Distinct points, in 3-D. */
  readonly moving: Float64Array;
  readonly fixed: Float64Array;
  readonly dimension: number;
  readonly parameters: number[];
  readonly indexes: Indexes;
}

export interface RoughFit extends Fit, Verdict {
  readonly descent: Descent & { readonly target: CloudTarget };
}

type Attempt = Fit & Verdict;

export const FIXED_POINTS = 4000;
const MOVING_POINTS = 800;
/** A later fit must be better by this much, or chance would move a shape along its free motions. */
const MARGIN = 0.05;
/** Among poor fits, that from the start as given is the most likely. */
const POOR_MARGIN = 0.2;
/** Of the other starts, in radians. */
const TURN_ANGLE = 0.45;

// As shares of the moving shape's radius.
const WIDE = 0.25;
const NARROW = 0.1;
const LARGEST_MISFIT = 0.04;

const qualityOf = ({ agreement, freeCount }: Verdict): number => agreement - freeCount / 4;

export function roughFit({ moving, fixed, dimension, parameters, indexes }: Problem): RoughFit {
  const inliersOf = (points: Float64Array, most: number): Float64Array => {
    const subset = (count: number): CloudTarget =>
      new CloudTarget(pickAtRandom(points, count), dimension, indexes);
    const many = subset(FIXED_POINTS);
    // Under heavy noise, only fewer points show the surface.
    const few = many.kind === 'point' ? subset(FIXED_POINTS / 4) : many;
    return (few.kind === 'point' ? many : few).inliers(most);
  };
  const points = inliersOf(moving, MOVING_POINTS);
  const target = new CloudTarget(inliersOf(fixed, FIXED_POINTS), dimension, indexes);
  const [from, to] = [points, target.points].map(ballOf);
  const scale = (parameters.includes(GROWTH) && from.radius > 0 && to.radius / from.radius) || 1;
  const radius = scale * from.radius;
  const least = target.resolution;
  const misfit = Math.min(LARGEST_MISFIT * radius, target.widestFit);
  const lastWidths = [least, Math.max(least, misfit)] as const;
  const descent = { points, target, parameters, lastWidths, tolerance: 0.05 };

  const attempt = (start: Motion, share: number): Attempt => {
    const gaps =
      share === WIDE ? quantile(matchPoints(move(start, points), target).gapLengths, 0.5) : 0;
    const fit = descend(descent, start, Math.max(least, share * radius, 3 * gaps));
    const verdict = judge(fit.matches, Math.min(fit.width, lastWidths[1]), parameters);
    // A shape that has shrunk to a dot fits anywhere.
    const isPlausible = scaleOf(fit.motion) > scaleOf(start) / 3;
    return { ...fit, ...verdict, ...(!isPlausible && { agreement: -1, settled: false }) };
  };

  const asGiven = motionOf(from.center, from.center);
  const centered = motionOf(from.center, to.center, undefined, scale);
  let best = attempt(asGiven, WIDE);
  const improves = (start: Motion, share: number): boolean => {
    if (qualityOf(best) >= LEAST_AGREEMENT) return false;
    const next = attempt(start, share);
    const margin = next.agreement >= LEAST_AGREEMENT ? MARGIN : POOR_MARGIN;
    if (qualityOf(next) <= qualityOf(best) + margin) return false;
    best = next;
    return true;
  };
  // Wide weights let the parts that do not overlap pull, and narrow ones do not reach as far.
  improves(asGiven, NARROW);
  const base = improves(centered, WIDE) ? centered : asGiven;
  for (const share of [NARROW, WIDE]) {
    for (const turn of turnsFor(parameters))
      improves(followedBy(base, motionOf(base.to, base.to, turn)), share);
  }
  if (best.freeCount > 0) {
    const returned = slideBack(best, descent, LARGEST_MISFIT * radius);
    const verdict = judge(returned.matches, Math.min(returned.width, lastWidths[1]), parameters);
    if (qualityOf(verdict) > qualityOf(best) - MARGIN) best = { ...returned, ...verdict };
  }
  return { ...best, descent };
}

/** Both ways about each axis that the shape may turn about. */
function turnsFor(parameters: number[]): number[][] {
  return parameters
    .filter((parameter) => parameter < SHIFT)
    .flatMap((axis) =>
      [TURN_ANGLE, -TURN_ANGLE].map((angle) => [0, 1, 2].map((own) => (own === axis ? angle : 0))),
    );
}
