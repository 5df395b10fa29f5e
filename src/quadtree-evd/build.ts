import { BUCKET, OPEN, RINGS_SHIFT } from '../../kernels/reference/field/layout.ts';
import type { SiteTree } from '../../kernels/reference/tree/site-tree.ts';
import { buildTree } from '../../kernels/runtime/memory/site-trees.ts';
import { MAX_BYTES, type BuildRequest } from '../arguments/build-options.ts';
import { mismatch } from '../arguments/checks.ts';
import type { JobRunner, Pipeline } from './job-runner.ts';
import { findReaches, needsReaches } from '../reaches/find-reaches.ts';
import { boundingBox } from '../site-tree/core-box.ts';
import { balance } from './cells/balance.ts';
import { longestSide, wholeSpace } from './cells/box.ts';
import { blocksOf, CellWriter, NEW_ROOT } from './cells/cell-writer.ts';
import { distribute, type Share } from './cells/distribute.ts';
import type { GrownRegion } from './cells/grow-region.ts';
import { joinArrays } from '../growable.ts';
import type { LinkedRegion } from './cells/link-region.ts';
import { farRings, planRegions, type Plan } from './cells/plan.ts';
import { thinIndex } from './cells/thin.ts';
import { assemble } from './format/assemble.ts';
import { bytesOf, completeIndex, type IndexData } from './format/index-data.ts';
import { Ellipsoids, packEllipsoids } from './patches/ellipsoids.ts';
import { packRings, type Ring } from './patches/rings.ts';
import {
  defaultBucketSize,
  MAX_CELL_DIMENSION,
  settingsFor,
  spacingOf,
  type Settings,
} from './settings.ts';

/** Squares of distances must stay within the range of float64. */
const MIN_EXTENT = 1e-100;
/** An attempt is given up beyond this many budgets, if that is more than any default index needs. */
const MAX_OVERSHOOT = 4;
const AMPLE_BYTES_PER_SITE = 400;
const AMPLE_BYTES = 2 ** 22;

/** The sites in their tree, with the address of its twin in the heap. */
interface Sites {
  readonly tree: SiteTree;
  readonly treeAt: number;
}

/** Builds the site tree, then the cells and patches over it, then thins those to the budget. */
export function* buildIndex(request: BuildRequest, runner: JobRunner): Pipeline<IndexData> {
  const { epsilon, maxBytes, bucketSize = defaultBucketSize(request.sites.dimension) } = request;
  const { tree, at: treeAt } = yield* buildTree(runner.scope, request.sites);
  const extent = longestSide(boundingBox(tree));
  if (tree.size > 1 && extent < MIN_EXTENT) {
    throw new RangeError(mismatch('the extent of sites', `0 or at least ${MIN_EXTENT}`, extent));
  }
  const far = farRings(tree, epsilon);
  const bare = singleLeaf(tree, epsilon, far, OPEN);
  if (bytesOf(bare) > maxBytes) {
    const expected = `at least ${bytesOf(bare)}, to hold these sites and their tree`;
    throw new RangeError(mismatch('maxBytes', expected, maxBytes));
  }
  if (tree.dimension > MAX_CELL_DIMENSION) return bare;

  // Reaches come first in a budget, since they take a byte a site.
  const hasReaches = needsReaches(tree.size, epsilon) && bytesOf(bare) + tree.size <= maxBytes;
  const sites = { data: tree.coordinates, dimension: tree.dimension };
  const reaches = hasReaches ? yield* findReaches(sites, epsilon) : undefined;
  const room = maxBytes - (reaches?.levels.length ?? 0);

  const ample = Math.max(MAX_OVERSHOOT * maxBytes, AMPLE_BYTES + AMPLE_BYTES_PER_SITE * tree.size);
  let settings = settingsFor(tree, epsilon, bucketSize, Math.min(MAX_BYTES, ample));
  let data =
    tree.size <= settings.splitSize
      ? {
          ...singleLeaf(tree, epsilon, far, BUCKET),
          maxTies: settings.maxTies < Infinity ? tree.size : Infinity,
        }
      : yield* buildCells({ tree, treeAt }, far, settings, runner, 0.05);
  // One that is far too large is tried again with ever larger cells.
  for (
    let side = spacingOf(tree, settings.core), progress = 0.5;
    !data && side < extent / epsilon;
    side *= 4
  ) {
    settings = { ...settings, leastSide: side, maxTies: Infinity, maxTiesWithin: Infinity };
    data = yield* buildCells(
      { tree, treeAt },
      far,
      settings,
      runner,
      (progress = (progress + 1) / 2),
    );
  }
  if (data && bytesOf(data) > room) data = yield* thinIndex(data, bucketSize, room);
  return { ...(data ?? bare), reaches };
}

/** An index whose one leaf is all of space. */
function singleLeaf(
  tree: SiteTree,
  epsilon: number,
  rings: readonly Ring[],
  kind: number,
): IndexData {
  const sites = new Int32Array(kind === BUCKET ? tree.size : 0).map((_, site) => site);
  const writer = new CellWriter();
  writer.wholeLeaf(
    NEW_ROOT,
    kind | (rings.length << RINGS_SHIFT),
    blocksOf(sites),
    [],
    [...rings.keys()],
  );
  const none = new Float64Array(0);
  const shapes = { patches: none, routers: none, rings: packRings(rings) };
  return completeIndex(tree, {
    ...writer.finish(),
    ...shapes,
    root: ~0,
    epsilon,
    maxTies: Infinity,
  });
}

/** Grows every region, then links every leaf to the shapes of all regions. Undefined if too large. */
function* buildCells(
  sites: Sites,
  far: readonly Ring[],
  settings: Settings,
  runner: JobRunner,
  progress: number,
): Pipeline<IndexData | undefined> {
  const { tree } = sites;
  const at = (share: number): number => progress + share * (1 - progress);
  const plan = yield* planRegions(tree, far, settings.epsilon);
  const batch = { ...sites, maxBytes: settings.maxBytes, worthSharing: plan.regions.length > 1 };
  const growJobs = plan.regions.map((boxes) => ({ settings, boxes, rings: plan.rings }));
  const grown = yield* runner.run<GrownRegion>({ ...batch, jobs: growJobs }, [at(0), at(0.8)]);
  if (!grown) return undefined;

  const rings = [...plan.rings, ...grown.flatMap((region) => region.rings)];
  const patches = yield* joinArrays(grown.map((region) => region.patches));
  const shares = yield* shareOut(tree, plan, patches, rings);
  const linkJobs = grown.map(({ forest }) => ({
    settings,
    forest,
    shares: shares.splice(0, forest.roots.length),
    patches,
    rings,
  }));
  const regions = yield* runner.run<LinkedRegion>({ ...batch, jobs: linkJobs }, [
    at(0.8),
    at(0.95),
  ]);
  if (!regions) return undefined;

  const mostTies = Math.max(1, ...grown.map((region) => region.mostTies));
  return yield* assemble({
    tree,
    epsilon: settings.epsilon,
    maxTies: settings.maxTies < Infinity ? mostTies : Infinity,
    patches: packEllipsoids(patches, tree.dimension),
    rings,
    top: balance(plan.top, tree.dimension),
    regions,
  });
}

/** For each leaf of the top of the tree: the shapes that may meet it. */
function* shareOut(
  tree: SiteTree,
  { top }: Plan,
  table: Float64Array,
  rings: readonly Ring[],
): Pipeline<Share[]> {
  const patches = new Ellipsoids(tree.dimension, table);
  const everything: Share = {
    box: wholeSpace(tree.dimension),
    patches: new Int32Array(patches.count).map((_, id) => id),
    rings: [...rings.keys()],
  };
  const shares: Share[] = [];
  yield* distribute({ tree, patches, rings }, top, top.roots[0], everything, (share) => {
    const { box, list, from } = share;
    shares.push({ box, patches: list.data.slice(from, list.length), rings: share.rings });
  });
  return shares;
}
