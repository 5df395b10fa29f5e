/** Refines a rough fit on many points, and measures how well it holds. */
import type { FlatSurface } from '../shape.ts';
import { descend, type Fit } from './descend.ts';
import { judge, LEAST_AGREEMENT } from './judge.ts';
import { matchPoints, type Matches } from './matches.ts';
import { move, type Motion } from '../motion.ts';
import { FIXED_POINTS, type Problem, type RoughFit } from './rough-fit.ts';
import { distanceFrom, pickAtRandom } from '../subsets.ts';
import {
  CloudTarget,
  EXTENT,
  NEAREST,
  PIECE_STRIDE,
  surfaceTarget,
  type Target,
} from './targets.ts';

export interface FitQuality {
  /** The root mean square distance to the fixed surface, of the moving points that overlap it. */
  rms: number;
  /** The share of the moving points that do, from 0 to 1. */
  overlap: number;
  /** Whether the steps came to rest with the shapes on each other. If not, do not trust the motion. */
  converged: boolean;
  /** How many motions the overlap leaves free, and so were not made: 3 for a plane, 2 for a cylinder. */
  freeMotions: number;
}

const [MANY_POINTS, MOST_POINTS] = [2000, 20_000];
/** Normals of a smaller variance are as good as any. */
const SMALL_TILT = 0.005;

/** `surface` is the mesh that the fixed points were drawn from, if they were. */
export function fineFit(
  problem: Problem,
  rough: RoughFit,
  surface?: FlatSurface,
): FitQuality & { motion: Motion } {
  const { moving, parameters, indexes } = problem;
  const { freeCount } = rough;
  const coarse = rough.descent.target;
  const target = surface
    ? surfaceTarget(surface, indexes.ofSurface(surface), coarse.resolution / 2)
    : finestTarget(problem, coarse);
  const roughWidth = Math.min(rough.width, rough.descent.lastWidths[1]);
  const lastWidths = [
    Math.min(roughWidth, target.resolution * 0.2),
    Math.min(roughWidth, target.widestFit),
  ] as const;
  let fit: Fit = { ...rough, width: roughWidth };
  for (const count of [MANY_POINTS, MOST_POINTS]) {
    const points = pickAtRandom(moving, count);
    fit = descend(
      { points, target, parameters, freeCount, lastWidths, tolerance: 0.02 },
      fit.motion,
      fit.width,
    );
    if (points === moving || !fit.settled) break;
  }

  // The rough points have no outliers. But where they fill space, they say nothing of a fit.
  const { agreement } =
    coarse.kind === 'point'
      ? judge(fit.matches, Math.min(fit.width, target.widestFit), parameters)
      : judge(matchPoints(move(fit.motion, rough.descent.points), coarse), roughWidth, parameters);
  const tolerance = Math.max(3 * fit.width, target.resolution);
  return {
    motion: fit.motion,
    ...overlapOf(fit.matches, tolerance, coarse.extent),
    freeMotions: judge(fit.matches, fit.width, parameters, freeCount).freeCount,
    converged: fit.settled && agreement >= LEAST_AGREEMENT,
  };
}

/** All the fixed points, or fewer where they are so dense that their noise hides the surface. */
function finestTarget({ fixed, dimension, indexes }: Problem, coarse: CloudTarget): Target {
  for (let count = fixed.length / 3; ; count >>= 2) {
    const target = new CloudTarget(pickAtRandom(fixed, count), dimension, indexes);
    if (coarse.kind === 'point') return target;
    if (target.kind === coarse.kind && target.tilt <= Math.max(SMALL_TILT, coarse.tilt))
      return target;
    if (count >> 2 < FIXED_POINTS) return coarse;
  }
}

/** A point overlaps if it is within `tolerance` of its piece, and not past the piece's edge. An outlier's piece is cut short. */
function overlapOf(
  { points, pieces, gapLengths }: Matches,
  tolerance: number,
  largestExtent: number,
): Pick<FitQuality, 'rms' | 'overlap'> {
  let [count, sum] = [0, 0];
  gapLengths.forEach((gap, row) => {
    const at = PIECE_STRIDE * row;
    const toNearest = distanceFrom(pieces.subarray(at + NEAREST, at + NEAREST + 3), points, row);
    if (gap > tolerance || toNearest ** 2 - gap ** 2 > Math.min(pieces[at + EXTENT], largestExtent))
      return;
    count++;
    sum += gap * gap;
  });
  return { rms: count > 0 ? Math.sqrt(sum / count) : Infinity, overlap: count / gapLengths.length };
}
