import { UNFADED, type Faded } from '../reach/fade.ts';
import type { SiteTree } from '../tree/site-tree.ts';
import type { SymmetricSum } from './symmetric-sum.ts';
import { widthOf } from './tie-blend.ts';
import type { Ties } from './ties.ts';

/**
 * The second derivative of the tie blend, in the terms of `blendTies` and with lengths in units of d.
 * The level has the gradient m = Σv³·2(x − p)/A, and each depth k = m − 2(x − p). Differentiating
 * the equation of the level twice, and then R = Σv⁵/Σv⁴, gives
 *
 *   A·∇²T     = 2Σv³·I − 3Σv²·kkᵀ + 3Σv⁴·mmᵀ/T²
 *   ∇²(T − R) = 4(R/T − 1)·∇²T + 10I − 20Σv³·kkᵀ/Σv⁴ + 12R·mmᵀ/T² + 4(∇R mᵀ + m∇Rᵀ)/T
 *
 * Only `softmin` fades. There ∇g = 2g′(x − p) stands for 2(x − p), and
 *
 *   A·∇²T     = Σv³·(2g′I + 4g″(x − p)(x − p)ᵀ) − 3Σv²·kkᵀ + Σv⁴·(3W′²/W² + W″/W)·mmᵀ
 */
export class TieHessian {
  private readonly m: Float64Array;
  private readonly k: Float64Array;

  constructor(
    private readonly tree: SiteTree,
    private readonly sum: SymmetricSum,
  ) {
    this.m = new Float64Array(tree.dimension);
    this.k = new Float64Array(tree.dimension);
  }

  /** Adds `weight`·∇²G, for ties that `blendTies` has solved and whose ∇G is `gradient`. */
  add(
    weight: number,
    ties: Ties,
    point: Float64Array,
    gradient: Float64Array,
    softmin: boolean,
    rho: number,
  ): void {
    const { sum, m, k } = this;
    const { dimension, coordinates } = this.tree;
    if (ties.isLone) return sum.addIdentity(2 * weight * ties.slopes[0]);

    const { v3, v4, v5 } = ties.powerSums();
    const top = 1 + ties.threshold;
    const width = widthOf(ties, rho);
    const growth = width.slope / width.share;
    const pull = v3 - (v4 * growth) / top;
    const faded = (tie: number): Faded => ties.fading?.at(ties.sites[tie]) ?? UNFADED;
    const meanV = v5 / v4;
    const unit = 1 / Math.sqrt(ties.nearestSquared);
    const twiceOffset = (tie: number, axis: number): number =>
      2 * unit * (point[axis] - coordinates[ties.sites[tie] * dimension + axis]);
    m.fill(0);
    for (let tie = 0; tie < ties.count; tie++) {
      const share = (ties.depthOf(tie) ** 3 * faded(tie).rate) / pull;
      for (let axis = 0; axis < dimension; axis++) m[axis] += share * twiceOffset(tie, axis);
    }

    const ofLevel = (weight * (softmin ? 1 : 4 * (meanV / top - 1))) / pull;
    sum.addSquare(((3 * growth ** 2 + width.curvature / width.share) * v4 * ofLevel) / top ** 2, m);
    for (let tie = 0; tie < ties.count; tie++) {
      const v = ties.depthOf(tie);
      const { rate, curvature } = faded(tie);
      for (let axis = 0; axis < dimension; axis++) k[axis] = twiceOffset(tie, axis);
      sum.addIdentity(2 * v ** 3 * rate * ofLevel);
      sum.addSquare(v ** 3 * curvature * ties.nearestSquared * ofLevel, k);
      for (let axis = 0; axis < dimension; axis++) k[axis] = m[axis] - rate * k[axis];
      sum.addSquare(-v * v * (3 * ofLevel + (softmin ? 0 : (20 * weight * v) / v4)), k);
    }
    if (softmin) return;

    const meanGradient = m.map((x, axis) => x - unit * gradient[axis]);
    sum.addIdentity(10 * weight);
    sum.addSquare((12 * weight * meanV) / top ** 2, m);
    sum.addPair((4 * weight) / top, meanGradient, m);
  }
}
