/** What searches between clouds share: a tree for each cloud, in the precision that they need. */
import type { FloatArray } from '../../reference/queries.ts';
import { runToEnd } from '../../reference/steps.ts';
import type { SiteTree } from '../../reference/tree/site-tree.ts';
import { forget, onEngine, type CallScope } from '../call-scope.ts';
import { findKept, type Keepable } from '../memory/kept-targets.ts';
import { mostQueries, mostSites } from '../memory/limits.ts';
import { buildTree, fillTrees, rowCount, treeBytes, type Rows } from '../memory/site-trees.ts';
import { cutBatches, Plan, type Slice } from './batches.ts';

export const PART_LENGTH = 2 ** 11;
/** A tree takes about this much for each coordinate, with the room to build it. */
const BYTES_PER_COORDINATE = 16;
/** The heap holds at most this much of a search's results at a time, unless a single query has more. */
const MAX_RESULT_BYTES = 2 ** 29;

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
  /** What the heap holds for each row of a source. One too large is cut into slices, each with a result. */
  readonly resultBytes: number;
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
  const isNarrow = areNarrow(pairs);
  for (const { target } of pairs) checkTarget(target, !isNarrow);
  const groups = cutBatches(pairs, ({ source, target }) => ({
    rows: rowCount(source),
    mostRows: mostRowsTowards(target, search.resultBytes),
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
    const results = areNarrow(group) && inPrecision(false);
    if (results) return results;
    for (const { target } of group) checkTarget(target, true);
    return inPrecision(true)!;
  });
}

function areNarrow(pairs: readonly CloudPair[]): boolean {
  return pairs.every(
    ({ source, target }) => source.data.BYTES_PER_ELEMENT + target.data.BYTES_PER_ELEMENT === 8,
  );
}

function checkTarget(target: Cloud, wide: boolean): void {
  const { dimension } = target;
  const most = mostSites(dimension, wide);
  if (rowCount(target) <= most) return;
  throw new RangeError(
    `A cloud that is measured to may have at most ${most} points in ${dimension}-D and ` +
      `float${wide ? 64 : 32}, but found ${rowCount(target)}. Thin it, or measure to its parts in turn`,
  );
}

/** It leaves room to search again in float64, wherever the target allows that. */
function mostRowsTowards(target: Cloud, resultBytes: number): number {
  const { dimension } = target;
  const sites = rowCount(target);
  const fitting = mostQueries(sites, dimension, sites <= mostSites(dimension), resultBytes);
  return Math.min(fitting, Math.ceil(MAX_RESULT_BYTES / resultBytes));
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
    bytes: (data.length / dimension) * ((data.BYTES_PER_ELEMENT === 4 ? 5 : 12) * dimension + 12),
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

  const unbuilt: [Cloud, number][] = [];
  const treeOf = (cloud: Cloud): number => {
    const place = (take: (bytes: number) => number): number => {
      const at = take(treeBytes(scope, rowCount(cloud), wide));
      unbuilt.push([cloud, at]);
      return at;
    };
    return cloud.fixed
      ? scope.cached(treeOwner(cloud, wide), place)
      : place(scope.take.bind(scope));
  };

  // A tree must not be kept if it is half built, or marked as too narrow for these queries.
  let succeeded = false;
  try {
    const trees = new Map(clouds.map((cloud) => [cloud, treeOf(cloud)]));
    fillTrees(scope, unbuilt, wide, threads);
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
