/** The second derivative of the field, from what `evaluatePoint` left in the workspace. */
import type { Field } from './field.ts';
import {
  ellipsoidStride,
  leafDagAt,
  leafRingsAt,
  RING_INNER,
  RING_OUTER,
  RING_SITE,
  RING_STRIDE,
} from './layout.ts';
import {
  bump,
  BUMP_SUPPORT,
  bumpLogCurvature,
  bumpLogSlope,
  ellipsoidShape,
  FULL_WEIGHT,
  LOG_RING_EDGE,
  RING_HEIGHT,
  ringDepth,
  tieWeight,
  tieWeightCurvature,
  tieWeightSlope,
  transposeTimes,
} from './shapes.ts';
import { squaredToSite } from '../tree/site-tree.ts';
import { SymmetricSum } from '../ties/symmetric-sum.ts';
import { TieHessian } from '../ties/tie-hessian.ts';
import type { Workspace } from './workspace.ts';

/**
 * D is a weighted mean of terms, each a weight ψ and a value f, so with W the total weight
 *
 *   W·∇²D = Σ [ψ·∇²f + (f − D)·∇²ψ + ∇ψ(∇f − ∇D)ᵀ + (∇f − ∇D)∇ψᵀ]
 *
 * The tie blend is one such term. Its weight has ∇²w = w′·Σ∇²ψ + w″·∇Ψ∇Ψᵀ, whose first part joins
 * the other terms by replacing their D with `baseline` = D − w′·(G − D).
 */
export class FieldHessian {
  /** ∇²D after `compute`. */
  readonly sum: SymmetricSum;
  private readonly ofTies: TieHessian;
  /** ∇f − ∇D of the term at hand. */
  private readonly excessGradient: Float64Array;
  private baseline = NaN;

  constructor(
    private readonly field: Field,
    private readonly work: Workspace,
  ) {
    const { dimension } = field.tree;
    this.sum = new SymmetricSum(dimension);
    this.ofTies = new TieHessian(field.tree, this.sum);
    this.excessGradient = new Float64Array(dimension);
  }

  compute(leaf: number, softmin: boolean): void {
    const { field, work, sum, excessGradient } = this;
    const { leaves } = field;
    const shortfall = Math.max(0, 1 - work.weightSum / FULL_WEIGHT);
    const weight = tieWeight(shortfall);
    const excess = shortfall > 0 ? work.ties.value - work.value : 0;
    this.baseline = work.value - tieWeightSlope(shortfall) * excess;
    sum.clear();

    if (shortfall > 0)
      this.ofTies.add(weight, work.ties, work.point, work.tieGradient, softmin, field.rho);
    if (work.weightSum > 0) {
      for (let axis = 0; axis < excessGradient.length; axis++) {
        excessGradient[axis] = work.tieGradient[axis] - work.gradient[axis];
      }
      sum.addPair(tieWeightSlope(shortfall), work.weightSumGradient, excessGradient);
      sum.addSquare(excess * tieWeightCurvature(shortfall), work.weightSumGradient);
      for (let at = work.patchesFrom; at < work.patchesTo; at++) this.addPatch(leaves[at]);
      const ringsEnd = leafDagAt(leaves, leaf);
      for (let at = leafRingsAt(leaves, leaf); at < ringsEnd; at++) this.addRing(leaves[at]);
    }
    sum.scale(1 / (work.weightSum + weight));
  }

  /** ∇s = 2FᵀF(x − c) and ∇²s = 2FᵀF, which is twice the sum of the squares of F's rows. */
  private addPatch(patch: number): void {
    const { patches, tree } = this.field;
    const { dimension } = tree;
    const { point, mapped, direction } = this.work;
    const stride = ellipsoidStride(dimension);
    const at = patch * stride;
    const shape = ellipsoidShape(patches, at, dimension, point, mapped);
    if (shape >= BUMP_SUPPORT) return;
    transposeTimes(patches, at, dimension, mapped, direction);
    const perCurvature = this.addTerm(patches[at + stride - 1], bump(shape), shape, 2);
    direction.fill(0);
    for (let row = 0, entry = at + dimension; row < dimension; row++) {
      for (let axis = 0; axis <= row; axis++) direction[axis] = patches[entry++];
      this.sum.addSquare(2 * perCurvature, direction);
    }
  }

  /** With v = (x − p)/f and L = log edge, the depth has ∇t = 2v/L and ∇²t = (2I/f − 4vvᵀ)/L. */
  private addRing(ring: number): void {
    const { rings, tree } = this.field;
    const { point, direction } = this.work;
    const at = ring * RING_STRIDE;
    const site = rings[at + RING_SITE];
    const f = squaredToSite(tree, site, point);
    const depth = ringDepth(f, rings[at + RING_INNER], rings[at + RING_OUTER]);
    const shape = depth * depth;
    if (!(shape < BUMP_SUPPORT)) return;
    for (let axis = 0; axis < tree.dimension; axis++) {
      direction[axis] = (point[axis] - tree.coordinates[site * tree.dimension + axis]) / f;
    }
    const rate = (4 * depth) / LOG_RING_EDGE;
    const perCurvature = this.addTerm(site, RING_HEIGHT * bump(shape), shape, rate);
    this.sum.addSquare(perCurvature * (8 / LOG_RING_EDGE ** 2 - 2 * rate), direction);
    this.sum.addIdentity((perCurvature * rate) / f);
  }

  /**
   * Adds a term whose shape has ∇s = `rate` · `work.direction`, all but the part in ∇²s, and
   * returns the factor on that part.
   */
  private addTerm(site: number, weight: number, shape: number, rate: number): number {
    const { tree } = this.field;
    const { sum, excessGradient } = this;
    const { point, direction, gradient } = this.work;
    for (let axis = 0; axis < tree.dimension; axis++) {
      const offset = point[axis] - tree.coordinates[site * tree.dimension + axis];
      excessGradient[axis] = 2 * offset - gradient[axis];
    }
    const excess = squaredToSite(tree, site, point) - this.baseline;
    const slope = weight * bumpLogSlope(shape);
    sum.addIdentity(2 * weight);
    sum.addPair(slope * rate, direction, excessGradient);
    sum.addSquare(excess * weight * bumpLogCurvature(shape) * rate * rate, direction);
    return excess * slope;
  }
}
