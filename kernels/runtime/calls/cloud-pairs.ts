/** What searches between clouds share: a tree for each cloud, in the precision that they need. */
import { runToEnd } from '../../reference/steps.ts';
import type { SiteTree } from '../../reference/tree/site-tree.ts';
import { onEngine, type CallScope } from '../call-scope.ts';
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
  /** Set if its rows never change, so that its tree can be kept from call to call. */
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
    const group = slices.map((slice) => {
      const { source, target } = slice.batch;
      const data = slice.rowsOf(source.data);
      const own = data === source.data ? source : { data, dimension: source.dimension };
      return { ...slice, source: own, target };
    });
    const { dimension } = group[0].target;
    const reference = (): Result[] =>
      group.map((pair) => search.reference(pair, referenceTree(pair.target)));
    const inPrecision = (wide: boolean): Result[] | undefined =>
      onEngine(dimension, (scope) => searchGroup(scope, group, search, wide), reference);
    const narrow = cloudsOf(group).every(
      ({ data, fixed }) => data.BYTES_PER_ELEMENT === 4 && !fixed,
    );
    return (narrow && inPrecision(false)) || inPrecision(true)!;
  });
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

  const trees = new Map<Cloud, number>();
  const fresh: number[] = [];
  for (const cloud of clouds) {
    trees.set(cloud, cloud.fixed ? keptTree(scope, cloud) : loadTree(scope, cloud, wide));
    if (!cloud.fixed) fresh.push(trees.get(cloud)!);
  }
  buildTrees(scope, fresh, threads);
  const needsWide = (): boolean => fresh.some((tree) => scope.kernel.needsWide(tree));
  if (needsWide()) return undefined;

  const plan = new Plan(scope);
  const finishes = pairs.map((pair) =>
    search.plan(plan, pair, [trees.get(pair.source)!, trees.get(pair.target)!]),
  );
  plan.run(lists, threads);
  return needsWide() ? undefined : finishes.map((finish) => finish());
}

function keptTree(scope: CallScope, cloud: Cloud): number {
  return scope.cached(cloud, (take) => {
    const tree = loadTree(scope, cloud, true, take(treeBytes(scope, rowCount(cloud), true)));
    buildTrees(scope, [tree], 1);
  });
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
