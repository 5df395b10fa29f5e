/** How good a fit is, in words. */
import type { Comparison } from 'tfjs-smooth-distance/geometry';

const GOOD_F_SCORE = 0.9;

export interface Verdict {
  /** The F-score at 1% of the target's diagonal, such as "97.5%". */
  fScore: string;
  /** What is wrong with a poor fit. */
  warning?: string;
}

/** Rounded down, so that only a perfect score reads 100%. */
export const percent = (share: number): string => `${Math.floor(1000 * share) / 10}%`;

/** `scores` has the default thresholds. */
export function verdictOn(scores: Comparison, hasFaces: boolean): Verdict {
  const { precision, recall, fScore } = scores.fScores[1];
  if (fScore >= GOOD_F_SCORE) return { fScore: percent(fScore) };
  const gaps = hasFaces ? '' : ', and between sparse points there is nothing to lie on';
  return {
    fScore: percent(fScore),
    warning:
      `This is a poor fit: it covers ${percent(recall)} of the target, and ${percent(precision)} ` +
      `of it lies on the target. A sphere cannot follow holes, thin walls or separate parts${gaps}.`,
  };
}
