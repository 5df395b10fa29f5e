/** Gauss-Newton steps under weights that narrow, from one start to the nearest fit. */
import type { Matrix } from 'ml-matrix';
import { matchPoints, weightedMean, weightsOf, type Matches } from './matches.ts';
import { followedBy, move, type Motion } from '../motion.ts';
import { equationsOf, modesOf, motionBy, solveStep } from './step.ts';
import type { Target } from './targets.ts';

export interface Descent {
  readonly points: Float64Array;
  readonly target: Target;
  /** The numbers of a small motion that may change. */
  readonly parameters: number[];
  /** How many motions an earlier fit left free. */
  readonly freeCount?: number;
  /** The width of the weights ends in this range: as low as the noise allows. */
  readonly lastWidths: readonly [number, number];
  /** It has settled once a step is shorter than this share of the last width. */
  readonly tolerance: number;
}

export interface Fit {
  readonly motion: Motion;
  /** From before the last step. */
  readonly matches: Matches;
  readonly width: number;
  readonly settled: boolean;
}

/** The width is halved after `perWidth` steps, or after one that is `short` beside it. */
const SURFACE_PACE = { short: 0.05, perWidth: 10, most: 60 };
/** Points cannot slide along points, so their steps are far shorter than the way that is left. */
const POINT_PACE = { short: 0.002, perWidth: 80, most: 200 };
/** Three standard deviations, for Gaussian noise. */
const WIDTH_PER_MEAN_GAP = 3.75;

export function descend(descent: Descent, motion: Motion, width: number): Fit {
  const {
    points,
    target,
    parameters,
    lastWidths: [least, most],
    tolerance,
  } = descent;
  const pace = target.kind === 'point' ? POINT_PACE : SURFACE_PACE;
  let damping = 1;
  let last: Matrix | undefined;
  for (let steps = 1, stepsAtWidth = 1; ; steps++, stepsAtWidth++) {
    const matches = matchPoints(move(motion, points), target);
    const weights = weightsOf(matches, width);
    const equations = equationsOf(matches, weights);
    if (!equations) return { motion, matches, width, settled: false };
    const step = solveStep(equations, modesOf(equations, parameters, descent.freeCount), width);
    const travel = equations.travel.mmul(step);
    // On a grid, points halfway between two others change sides at each step, and send the next one back.
    if (last && last.dot(travel) < 0 && step.dot(travel) > -last.dot(travel) / 2) damping /= 2;
    const length = damping * Math.sqrt(Math.abs(step.dot(travel)));
    last = step.mul(damping);
    motion = followedBy(motion, motionBy(equations.pivot, last));

    const forNoise = WIDTH_PER_MEAN_GAP * weightedMean(matches.gapLengths, weights);
    const narrower = Math.max(least, width / 2, Math.min(most, forNoise));
    const isLastWidth = narrower > 0.8 * width;
    const settled = isLastWidth && length <= Math.min(tolerance, pace.short) * width;
    if (settled || steps === pace.most) return { motion, matches, width, settled };
    if (!isLastWidth && (length < pace.short * width || stepsAtWidth >= pace.perWidth)) {
      [width, stepsAtWidth, damping, last] = [narrower, 0, 1, undefined];
    }
  }
}
