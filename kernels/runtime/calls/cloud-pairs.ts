/** What searches between clouds share: a tree for each cloud, in the precision that they need. */
import type { FloatArray } from '../../reference/queries.ts';
import { runToEnd } from '../../reference/steps.ts';
import type { SiteTree } from '../../reference/tree/site-tree.ts';
import { forget, onEngine, type CallScope } from '../call-scope.ts';
import { findKept, type Keepable } from '../memory/kept-targets.ts';
import {
  buildTree,
  buildTrees,
  loadTree,
  rowCount,
  treeBytes,
  type Rows,
} from '../memory/site-trees.ts';
import { cutBatches, Plan, type Slice } from './batches.ts';

export const PART_LENGTH = 2 ** 11;
/** A tree takes about this much for each coordinate, with the room to build it. */
const BYTES_PER_COORDINATE = 16;

/** The same object stands for the same cloud, whose tree is then built once. */
export interface Cloud extends Rows {
  /** Set if its rows never change, so that its trees can be kept from call to call. */
  readonly fixed?: boolean;
}

/** From each row of `source` to `target`, which is finite and not empty. */
export interface CloudPair {
  readonly source: Cloud;
  readonly target: Cloud;
}

/** Some rows of a pair's source, as a cloud of their own. */
export type PairSlice<Pair> = Slice<Pair> & CloudPair;

export interface PairSearch<Pair, Result> {
  /** A source with more rows is cut into slices, each with a result of its own. */
  readonly mostRows?: number;
  /** Set for a backward pass, whose clouds come again but once. */
  readonly isBackward?: boolean;
  /** `trees` are the addresses of the source's and the target's. What it returns is called after the search. */
  plan(plan: Plan, slice: PairSlice<Pair>, trees: readonly [number, number]): () => Result;
  reference(slice: PairSlice<Pair>, tree: SiteTree): Result;
}

/** Runs a search on pairs of one dimension. */
export function searchPairs<Pair extends CloudPair, Result>(
  pairs: readonly Pair[],
  search: PairSearch<Pair, Result>,
): Result[] {
  const groups = cutBatches(pairs, ({ source, target }) => ({
    rows: rowCount(source),
    mostRows: search.mostRows ?? Infinity,
    trees: [source, target].map((cloud) => [cloud, BYTES_PER_COORDINATE * cloud.data.length]),
  }));
  return groups.flatMap((slices) => {
    const given = slices.map((slice) => {
      const { source, target } = slice.batch;
      const data = slice.rowsOf(source.data);
      const own = data === source.data ? source : { data, dimension: source.dimension };
      return { ...slice, source: own, target };
    });
    const group = withKeptClouds(given, !search.isBackward);
    const { dimension } = group[0].target;
    const reference = (): Result[] =>
      group.map((pair) => search.reference(pair, referenceTree(pair.target)));
    const inPrecision = (wide: boolean): Result[] | undefined =>
      onEngine(dimension, (scope) => searchGroup(scope, group, search, wide), reference);
    const narrow = cloudsOf(group).every(({ data }) => data.BYTES_PER_ELEMENT === 4);
    return (narrow && inPrecision(false)) || inPrecision(true)!;
  });
}

/** Puts a kept copy in the place of each cloud that has come before. */
function withKeptClouds<Pair extends CloudPair>(pairs: readonly Pair[], counts: boolean): Pair[] {
  const clouds = cloudsOf(pairs).filter(({ fixed }) => !fixed);
  const copies = findKept(clouds.map(keepable), counts);
  const kept = new Map(clouds.map((cloud, at) => [cloud, copies[at]]));
  return pairs.map((pair) => ({
    ...pair,
    source: kept.get(pair.source) ?? pair.source,
    target: kept.get(pair.target) ?? pair.target,
  }));
}

function keepable({ data, dimension }: Cloud): Keepable<[FloatArray], Cloud> {
  return {
    kind: dimension,
    arrays: [data],
    bytes: (5 / 4) * data.byteLength + (12 * data.length) / dimension,
    make: ([copy]) => ({ data: copy, dimension, fixed: true }),
    forget: forgetTrees,
  };
}

/** Undefined if float32 turns out not to be enough. */
function searchGroup<Pair, Result>(
  scope: CallScope,
  pairs: readonly PairSlice<Pair>[],
  search: PairSearch<Pair, Result>,
  wide: boolean,
): Result[] | undefined {
  const clouds = cloudsOf(pairs);
  const lists = {
    sites: clouds.reduce((most, cloud) => Math.max(most, rowCount(cloud)), 0),
    shapes: 0,
  };
  const points = pairs.reduce((sum, { source }) => sum + rowCount(source), 0);
  const threads = scope.threadsFor(points, lists);

  const unbuilt: number[] = [];
  const load = (cloud: Cloud, at?: number): number => {
    unbuilt.push(loadTree(scope, cloud, wide, at));
    return unbuilt.at(-1)!;
  };
  const treeOf = (cloud: Cloud): number =>
    cloud.fixed
      ? scope.cached(treeOwner(cloud, wide), (take) =>
          load(cloud, take(treeBytes(scope, rowCount(cloud), wide))),
        )
      : load(cloud);

  // A tree must not be kept if it is half built, or marked as too narrow for these queries.
  let succeeded = false;
  try {
    const trees = new Map(clouds.map((cloud) => [cloud, treeOf(cloud)]));
    if (unbuilt.length > 0) buildTrees(scope, unbuilt, threads);
    const needsWide = (): boolean => [...trees.values()].some((at) => scope.kernel.needsWide(at));
    if (needsWide()) return undefined;

    const plan = new Plan(scope);
    const finishes = pairs.map((pair) =>
      search.plan(plan, pair, [trees.get(pair.source)!, trees.get(pair.target)!]),
    );
    plan.run(lists, threads);
    succeeded = !needsWide();
    return succeeded ? finishes.map((finish) => finish()) : undefined;
  } finally {
    if (!succeeded) for (const cloud of clouds) if (cloud.fixed) forget(treeOwner(cloud, wide));
  }
}

const narrowOwners = new WeakMap<Cloud, object>();

/** What the cache knows a cloud's tree by, in each precision. */
function treeOwner(cloud: Cloud, wide: boolean): object {
  if (wide) return cloud;
  if (!narrowOwners.has(cloud)) narrowOwners.set(cloud, {});
  return narrowOwners.get(cloud)!;
}

function forgetTrees(cloud: Cloud): void {
  for (const wide of [false, true]) forget(treeOwner(cloud, wide));
}

const referenceTrees = new WeakMap<Cloud, SiteTree>();

function referenceTree(cloud: Cloud): SiteTree {
  if (!referenceTrees.has(cloud))
    referenceTrees.set(cloud, runToEnd(buildTree(undefined, cloud)).tree);
  return referenceTrees.get(cloud)!;
}

function cloudsOf(pairs: readonly CloudPair[]): Cloud[] {
  const clouds = new Set<Cloud>();
  for (const { source, target } of pairs) clouds.add(source).add(target);
  return [...clouds];
}
