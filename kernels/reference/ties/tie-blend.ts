import { constantWidth, type Width } from '../reach/fade.ts';
import type { SiteTree } from '../tree/site-tree.ts';
import { halleyStep, LAST_STEP, MAX_STEPS, MIN_BLENDED } from './tie-root.ts';
import type { Ties } from './ties.ts';

/** ρ = (1 + ε)², the factor allowed on squared distances. */
export function rhoOf(epsilon: number): number {
  return (1 + epsilon) * (1 + epsilon);
}

/**
 * Blends the ties into `ties.value` = G, in [d², ρ·d²], and `ties.slopes` = ∂G/∂f for each.
 *
 * In units of d², a level T = 1 + t rises over the ties, and each lies v = max(0, T − f) below it.
 * It stops where Σv⁴ = W⁴, for W = (1 − 1/ρ)·T. With A = Σv³ − Σv⁴·W′/W and R = Σv⁵/Σv⁴,
 *
 *   softmin:  G = T,                    ∂G/∂f = v³/A
 *   blend:    G = Σv⁴f/Σv⁴ = T − R,     ∂G/∂f = v³·((5v − 4R)/Σv⁴ + 4(R·Σv³/Σv⁴ − 1)/A)
 *
 * Working on t and on f − d² keeps the digits when ε is tiny. With `copies`, each site counts that
 * many times, and its slope is that of all its copies together. Where sites fade, g stands for f, and W is
 * that of the `Fade`.
 */
export function blendTies(ties: Ties, rho: number, softmin: boolean, copies?: Int32Array): void {
  const { nearestSite, nearestSquared, slopes, fading } = ties;
  const isWide = widthOf(ties, rho, rho - 1).share === constantWidth(rho).share;
  const alone = ties.count === 1 && isWide && !(copies && copies[nearestSite] > 1);
  ties.threshold = rho - 1;
  ties.isLone = alone || rho === 1 || nearestSquared < MIN_BLENDED;
  if (ties.isLone) {
    ties.count = 1;
    ties.sites[0] = nearestSite;
    ties.squared[0] = nearestSquared;
    slopes[0] = softmin ? rho : 1;
    ties.value = slopes[0] * nearestSquared;
    return;
  }

  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const { v2, v3, v4 } = ties.powerSums(copies);
    const { share, slope, curvature } = widthOf(ties, rho);
    const step = halleyStep(ties.threshold, share, slope, curvature, v2, v3, v4);
    ties.threshold -= step;
    if (Math.abs(step) < LAST_STEP * ties.threshold) break;
  }
  const { v3, v4, v5 } = ties.powerSums(copies);
  const { share, slope } = widthOf(ties, rho);
  const pull = v3 - (v4 * slope) / (share * (1 + ties.threshold));
  const meanV = v5 / v4;
  ties.value = nearestSquared * (1 + Math.max(0, ties.threshold - (softmin ? 0 : meanV)));
  for (let tie = 0; tie < ties.count; tie++) {
    const v = ties.depthOf(tie);
    const factor = softmin
      ? 1 / pull
      : (5 * v - 4 * meanV) / v4 + (4 * ((meanV * v3) / v4 - 1)) / pull;
    const site = ties.sites[tie];
    slopes[tie] = (copies?.[site] ?? 1) * (fading?.at(site).rate ?? 1) * v * v * v * factor;
  }
}

/** At the level 1 + t. */
export function widthOf(ties: Ties, rho: number, t = ties.threshold): Width {
  return ties.fading?.fade.widthAt(ties.nearestSquared * (1 + t)) ?? constantWidth(rho);
}

/** Writes ∇G = Σ (∂G/∂f)·2(x − p). The gradient for a site is minus its own term. */
export function sumTieGradient(
  { dimension, coordinates }: SiteTree,
  { count, sites, slopes }: Ties,
  point: Float64Array,
  out: Float64Array,
): void {
  for (let axis = 0; axis < dimension; axis++) {
    let sum = 0;
    for (let tie = 0; tie < count; tie++)
      sum += slopes[tie] * (point[axis] - coordinates[sites[tie] * dimension + axis]);
    out[axis] = 2 * sum;
  }
}
