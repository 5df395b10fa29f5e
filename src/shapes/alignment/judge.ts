/** Whether two shapes lie on each other, or merely cross. */
import { weightsOf, type Matches } from './matches.ts';
import { equationsOf, modesOf } from './step.ts';

export interface Verdict {
  /**
   * Of the points near the target that hold a motion in place, the share that is on the target: the
   * least over all motions. So a table top that fits cannot hide objects on it that do not.
   */
  readonly agreement: number;
  /** How many motions the overlap leaves free. */
  readonly freeCount: number;
}

/** On simulated scans, wrong fits reach about 0.65 and right ones are above 0.8. */
export const LEAST_AGREEMENT = 0.75;
/** "Near" is this many times as far as "on". */
const NEAR = 4;
/** A smaller overlap fits in too many places. */
const LEAST_SHARE_ON = 0.02;

export function judge(
  matches: Matches,
  width: number,
  parameters: number[],
  suspected = 0,
): Verdict {
  const near = equationsOf(matches, weightsOf(matches, NEAR * width));
  const on = near && equationsOf(matches, weightsOf(matches, width), near.pivot);
  if (!near || !on || on.weight < LEAST_SHARE_ON * matches.trust.length) {
    return { agreement: 0, freeCount: parameters.length };
  }
  const shares = modesOf(near, parameters, suspected)
    .filter(({ isFree }) => !isFree)
    .map(
      ({ vector, stiffness }) =>
        (on.weight * vector.dot(on.stiffness.mmul(vector))) / (near.weight * stiffness),
    );
  return {
    agreement: shares.length > 0 ? Math.min(...shares) : 0,
    freeCount: parameters.length - shares.length,
  };
}
