/** What searches between clouds share: a tree for each cloud, in the precision that they need. */
import { runToEnd } from '../../reference/steps.ts';
import type { SiteTree } from '../../reference/tree/site-tree.ts';
import type { Call } from '../exports.ts';
import { onEngine, type Frame } from '../call-scope.ts';
import { buildTree, growTrees, sowTree, treeBytes, type Rows } from '../memory/site-trees.ts';

/** Pairs go through the heap in groups of about this many coordinates. */
const GROUP_COORDINATES = 2 ** 23;
const PART_LENGTH = 2 ** 11;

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

/** The kernel calls for one pair, and what reads their result. */
export interface PairWork<Result> {
  readonly calls: readonly Call[];
  /** Makes the arrays that `read` will fill. It is done while the workers search, if there are any. */
  prepare?(): void;
  read(): Result;
}

export interface PairSearch<Result> {
  /** `queries` and `sites` are the addresses of the two trees. */
  plan(frame: Frame, pair: CloudPair, queries: number, sites: number): PairWork<Result>;
  reference(pair: CloudPair, tree: SiteTree): Result;
}

export function rowCount({ data, dimension }: Rows): number {
  return data.length / dimension;
}

/** The parts that a cloud's queries are shared out in. They do not depend on the number of threads. */
export function partsOf(source: Rows, most = 256): number[] {
  const count = Math.max(1, Math.min(most, Math.floor(rowCount(source) / PART_LENGTH)));
  return Array.from({ length: count }, (_, part) => part);
}

/** Runs a search on pairs of one dimension. */
export function searchPairs<Result>(
  pairs: readonly CloudPair[],
  search: PairSearch<Result>,
): Result[] {
  return groupsOf(pairs).flatMap((group) => {
    const { dimension } = group[0].target;
    const reference = (): Result[] =>
      group.map((pair) => search.reference(pair, referenceTree(pair.target)));
    const inPrecision = (wide: boolean): Result[] | undefined =>
      onEngine(dimension, (frame) => searchGroup(frame, group, search, wide), reference);
    const narrow = cloudsOf(group).every(
      ({ data, fixed }) => data.BYTES_PER_ELEMENT === 4 && !fixed,
    );
    return (narrow && inPrecision(false)) || inPrecision(true)!;
  });
}

/** Undefined if float32 turns out not to be enough. */
function searchGroup<Result>(
  frame: Frame,
  pairs: readonly CloudPair[],
  search: PairSearch<Result>,
  wide: boolean,
): Result[] | undefined {
  const clouds = cloudsOf(pairs);
  const lists = {
    sites: clouds.reduce((most, cloud) => Math.max(most, rowCount(cloud)), 0),
    shapes: 0,
  };
  const points = pairs.reduce((sum, { source }) => sum + rowCount(source), 0);
  const threads = frame.threadsFor(points, lists);

  const trees = new Map<Cloud, number>();
  const fresh: number[] = [];
  for (const cloud of clouds) {
    trees.set(cloud, cloud.fixed ? keptTree(frame, cloud) : sowTree(frame, cloud, wide));
    if (!cloud.fixed) fresh.push(trees.get(cloud)!);
  }
  growTrees(frame, fresh, threads);
  const needsWide = (): boolean => fresh.some((tree) => frame.kernel.needsWide(tree));
  if (needsWide()) return undefined;

  const works = pairs.map((pair) =>
    search.plan(frame, pair, trees.get(pair.source)!, trees.get(pair.target)!),
  );
  frame.run(
    works.flatMap((work) => work.calls),
    lists,
    threads,
    () => works.forEach((work) => work.prepare?.()),
  );
  return needsWide() ? undefined : works.map((work) => work.read());
}

function keptTree(frame: Frame, cloud: Cloud): number {
  return frame.resident(cloud, (take) => {
    const tree = sowTree(frame, cloud, true, take(treeBytes(frame, rowCount(cloud), true)));
    growTrees(frame, [tree], 1);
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

/** A pair stays with the one before it if it brings no new cloud. */
function groupsOf(pairs: readonly CloudPair[]): CloudPair[][] {
  const groups: CloudPair[][] = [];
  const seen = new Set<Cloud>();
  let coordinates = Infinity;
  for (const pair of pairs) {
    if (coordinates > GROUP_COORDINATES && !(seen.has(pair.source) && seen.has(pair.target))) {
      groups.push([]);
      seen.clear();
      coordinates = 0;
    }
    groups.at(-1)!.push(pair);
    seen.add(pair.source).add(pair.target);
    coordinates += pair.source.data.length + pair.target.data.length;
  }
  return groups;
}
