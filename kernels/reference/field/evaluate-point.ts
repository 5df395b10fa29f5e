/** The field at one point, in any dimension and any kind of leaf. */
import type { Field } from './field.ts';
import {
  ellipsoidStride,
  LEAF_BLOCK_COUNT,
  leafDagAt,
  leafRingsAt,
  RING_INNER,
  RING_OUTER,
  RING_SITE,
  RING_STRIDE,
} from './layout.ts';
import { descendEvd, locateLeaf, sitesOfBucket } from './locate.ts';
import {
  bump,
  BUMP_SUPPORT,
  bumpLogSlope,
  ellipsoidShape,
  FULL_WEIGHT,
  LOG_RING_EDGE,
  RING_HEIGHT,
  ringDepth,
  tieWeight,
  tieWeightSlope,
  transposeTimes,
} from './shapes.ts';
import { searchSites } from '../tree/site-search.ts';
import { searchFaded } from '../reach/faded-search.ts';
import type { Reaches } from '../reach/reach-tree.ts';
import { squaredToNode, squaredToSite } from '../tree/site-tree.ts';
import { blendTies, sumTieGradient } from '../ties/tie-blend.ts';
import type { Workspace } from './workspace.ts';

/**
 * Sets the workspace's `value` and `gradient` to D and ∇D at its point, and returns the leaf.
 *
 *   D = (Σψ·f + w·G) / (Ψ + w),   ∇D = (∇Σψ·f + w·∇G + (w′·(G − D) − D)·∇Ψ) / (Ψ + w)
 *
 * Softmin is the tie blend alone, since patches would spoil its bound on the slope.
 */
export function evaluatePoint(field: Field, work: Workspace, softmin: boolean): number {
  const { dimension } = field.tree;
  const { gradient, tieGradient, weightSumGradient, valueSumGradient, tally } = work;
  const leaf = locateLeaf(field, work);
  clearSums(work);
  if (!softmin) sumShapes(field, leaf, work);

  const shortfall = Math.max(0, 1 - work.weightSum / FULL_WEIGHT);
  let blend = 0;
  if (shortfall > 0) {
    if (softmin && field.reaches) findFadedTies(field, field.reaches, leaf, work);
    else findTies(field, leaf, work, field.rho);
    blendTies(work.ties, field.rho, softmin);
    sumTieGradient(field.tree, work.ties, work.point, tieGradient);
    blend = work.ties.value;
    if (work.weightSum > 0) tally.handOvers++;
  } else {
    tally.patchesAlone++;
  }

  const weight = tieWeight(shortfall);
  const inverse = 1 / (work.weightSum + weight);
  const value = (work.valueSum + weight * blend) * inverse;
  const perWeight = tieWeightSlope(shortfall) * (blend - value) - value;
  for (let axis = 0; axis < dimension; axis++) {
    const fromShapes = valueSumGradient[axis] + perWeight * weightSumGradient[axis];
    gradient[axis] = (fromShapes + weight * tieGradient[axis]) * inverse;
  }
  work.value = value;
  return leaf;
}

/** The paper's witness query: the site of a patch that holds the point, or else the nearest. */
export function findWitness(field: Field, work: Workspace, exact: boolean): number {
  const leaf = locateLeaf(field, work);
  if (!exact && field.leaves[leaf + LEAF_BLOCK_COUNT] === 0) {
    clearSums(work);
    sumShapes(field, leaf, work);
    if (work.witness >= 0) return work.witness;
  }
  findTies(field, leaf, work, 1);
  return work.ties.nearestSite;
}

function clearSums(work: Workspace): void {
  work.weightSum = work.valueSum = work.witnessWeight = 0;
  work.witness = -1;
  for (let axis = 0; axis < work.point.length; axis++) {
    work.weightSumGradient[axis] = work.valueSumGradient[axis] = work.tieGradient[axis] = 0;
  }
}

function sumShapes(field: Field, leaf: number, work: Workspace): void {
  const { leaves, patches } = field;
  const { dimension } = field.tree;
  const { point, mapped, direction } = work;
  const stride = ellipsoidStride(dimension);
  descendEvd(field, leaf, work);
  work.tally.patchTests += work.patchesTo - work.patchesFrom;
  for (let entry = work.patchesFrom; entry < work.patchesTo; entry++) {
    const at = leaves[entry] * stride;
    const shape = ellipsoidShape(patches, at, dimension, point, mapped);
    if (shape >= BUMP_SUPPORT) continue;
    transposeTimes(patches, at, dimension, mapped, direction);
    const weight = bump(shape);
    addTerm(field, work, patches[at + stride - 1], weight, 2 * weight * bumpLogSlope(shape));
  }
  let inRing = false;
  for (let entry = leafRingsAt(leaves, leaf), end = leafDagAt(leaves, leaf); entry < end; entry++) {
    inRing = addRing(field, work, leaves[entry] * RING_STRIDE) || inRing;
  }
  if (inRing) work.tally.rings++;
}

/** With depth t and shape s = t², ∇s = 4t·(x − p) / (f·log edge). */
function addRing(field: Field, work: Workspace, at: number): boolean {
  const { rings, tree } = field;
  const site = rings[at + RING_SITE];
  const f = squaredToSite(tree, site, work.point);
  const depth = ringDepth(f, rings[at + RING_INNER], rings[at + RING_OUTER]);
  const shape = depth * depth;
  if (!(shape < BUMP_SUPPORT)) return false;
  for (let axis = 0; axis < tree.dimension; axis++) {
    work.direction[axis] = (work.point[axis] - tree.coordinates[site * tree.dimension + axis]) / f;
  }
  const weight = RING_HEIGHT * bump(shape);
  addTerm(field, work, site, weight, (weight * bumpLogSlope(shape) * 4 * depth) / LOG_RING_EDGE);
  return true;
}

/** Adds a term of weight ψ, with ∇ψ = `rate` · `work.direction`. */
function addTerm(field: Field, work: Workspace, site: number, weight: number, rate: number): void {
  const { dimension, coordinates } = field.tree;
  const { point, direction, weightSumGradient, valueSumGradient } = work;
  const f = squaredToSite(field.tree, site, point);
  work.weightSum += weight;
  work.valueSum += weight * f;
  for (let axis = 0; axis < dimension; axis++) {
    const offset = point[axis] - coordinates[site * dimension + axis];
    weightSumGradient[axis] += rate * direction[axis];
    valueSumGradient[axis] += rate * direction[axis] * f + 2 * weight * offset;
  }
  if (weight > work.witnessWeight) {
    work.witnessWeight = weight;
    work.witness = site;
  }
}

function findTies(field: Field, leaf: number, work: Workspace, rho: number): void {
  const { leaves, tree } = field;
  const { ties, tally, point } = work;
  if (leaves[leaf + LEAF_BLOCK_COUNT] === 0) {
    tally.treeSearches++;
    searchSites(tree, point, rho, ties);
  } else {
    tally.buckets++;
    ties.clear();
    for (const site of sitesOfBucket(leaves, leaf)) {
      ties.offer(site, squaredToSite(tree, site, point), rho);
      tally.candidateTests++;
    }
    ties.finish(rho);
  }
  tally.ties += ties.count;
}

function findFadedTies(
  { tree, rho, leaves }: Field,
  reaches: Reaches,
  leaf: number,
  { point, ties, tally }: Workspace,
): void {
  const toSite = (site: number): number => squaredToSite(tree, site, point);
  const toNode = (node: number): number => squaredToNode(tree, node, point);
  const { nodes, sites } = searchFaded(reaches, rho, { toSite, toNode }, ties);
  tally[leaves[leaf + LEAF_BLOCK_COUNT] === 0 ? 'treeSearches' : 'buckets']++;
  tally.nodeSteps += nodes;
  tally.candidateTests += sites;
  tally.ties += ties.count;
}
