/** Site trees in the heap. */
import type { FloatArray } from '../../reference/queries.ts';
import type { Steps } from '../../reference/steps.ts';
import { arrangeRows, gatherTree, type Arrangement } from '../../reference/tree/build-tree.ts';
import { rowCountOf, type SiteTree } from '../../reference/tree/site-tree.ts';
import { BLOCKS_AT } from '../../simd/tree/tree-layout.ts';
import type { Call } from '../exports.ts';
import { NO_LISTS, type CallScope } from '../call-scope.ts';
import { Engine } from '../engine.ts';
import { mostSites } from './limits.ts';

const ALL_LEVELS = 32;
/** Below the top levels, a tree is this many subtrees for threads to share. */
const TOP_LEVELS = 2;
const COORDINATES_PER_PAUSE = 2 ** 17;

export interface Rows {
  readonly data: FloatArray;
  readonly dimension: number;
}

export function rowCount({ data, dimension }: Rows): number {
  return data.length / dimension;
}

export function treeBytes({ kernel }: CallScope, count: number, wide: boolean): number {
  return kernel.layOutTree(0, count, +wide) >>> 0;
}

/** Lays out a tree at `at`, with room to build it, and returns the room's address. */
function prepareTree(scope: CallScope, at: number, count: number, wide: boolean): number {
  const { kernel } = scope;
  // The scratch comes first, so that the room leaves one whole gap when it is freed.
  scope.scratchFor(NO_LISTS);
  const room = scope.take(kernel.layOutRoom(0, count, +wide, 0) >>> 0);
  kernel.layOutTree(at, count, +wide);
  kernel.layOutRoom(room, count, +wide, at);
  return room;
}

/** Builds the tree of each cloud at its address, which has room for `treeBytes`. */
export function fillTrees(
  scope: CallScope,
  trees: readonly (readonly [cloud: Rows, at: number])[],
  wide: boolean,
  threads: number,
): void {
  const rooms = trees.map(([cloud, at]) => writeRows(scope, cloud, wide, at));
  const addresses = trees.map(([, at]) => at);
  if (trees.length > 0) buildTrees(scope, addresses, threads);
  for (const room of rooms.reverse()) scope.free(room);
}

/** Copies in the rows of a tree that `buildTrees` will build. */
export function loadTree(scope: CallScope, cloud: Rows, wide: boolean): number {
  const at = scope.take(treeBytes(scope, rowCount(cloud), wide));
  writeRows(scope, cloud, wide, at);
  return at;
}

function writeRows(scope: CallScope, cloud: Rows, wide: boolean, at: number): number {
  const { data } = cloud;
  const room = prepareTree(scope, at, rowCount(cloud), wide);
  scope.view<FloatArray>(wide ? Float64Array : Float32Array, at + BLOCKS_AT, data.length).set(data);
  return room;
}

export function buildTrees(scope: CallScope, trees: readonly number[], threads: number): void {
  const levels = threads > 1 && trees.length < 4 * threads ? TOP_LEVELS : ALL_LEVELS;
  scope.run(
    trees.map((tree): Call => ['plantTree', tree, levels]),
    NO_LISTS,
    threads,
  );
  if (levels === ALL_LEVELS) return;
  const roots = Array.from({ length: 2 ** levels }, (_, place) => 2 ** levels + place);
  const calls = trees.flatMap((tree) =>
    roots.map((node): Call => ['growLevels', tree, node, ALL_LEVELS]),
  );
  scope.run(calls, NO_LISTS, threads);
}

/** Copies a finished tree to `at`, which has room for `treeBytes`. */
export function adoptTree(scope: CallScope, tree: SiteTree, at: number): void {
  const { kernel } = scope;
  const room = prepareTree(scope, at, rowCountOf(tree), true);
  scope.view(Float64Array, at + BLOCKS_AT, tree.coordinates.length).set(tree.coordinates);
  scope.view(Int32Array, kernel.rowsOfTree(at), tree.size).set(tree.rows);
  scope.view(Int32Array, kernel.repeatsOfTree(at), tree.repeats.length).set(tree.repeats);
  scope.scratchFor(NO_LISTS);
  kernel.adoptTree(at, tree.size);
  scope.free(room);
}

/**
 * Builds the float64 tree of some finite rows, at least one. With a scope it is built in the heap,
 * where it also stays, at `at`. Without one the reference builds the same tree.
 */
export function* buildTree(
  scope: CallScope | undefined,
  rows: Rows,
): Steps<{ tree: SiteTree; at: number }> {
  const { data, dimension } = rows;
  // What is cached could otherwise split the memory into gaps that are all too small.
  if (rowCount(rows) > mostSites(dimension) / 4) Engine.running?.cache.clear();
  const at = scope ? scope.take(treeBytes(scope, data.length / dimension, true)) : 0;
  const order = yield* scope ? arrangeInHeap(scope, rows, at) : arrangeRows(data, dimension);
  return { tree: yield* gatherTree(data, dimension, order), at };
}

function* arrangeInHeap(
  scope: CallScope,
  { data, dimension }: Rows,
  tree: number,
): Steps<Arrangement> {
  const { kernel } = scope;
  const count = data.length / dimension;
  const rowsPerPause = Math.ceil(COORDINATES_PER_PAUSE / dimension);
  const room = prepareTree(scope, tree, count, true);
  for (let end = count; end > 0; end -= rowsPerPause) {
    const first = Math.max(0, end - rowsPerPause);
    const run = data.subarray(first * dimension, end * dimension);
    scope.view(Float64Array, tree + BLOCKS_AT + 8 * first * dimension, run.length).set(run);
    kernel.takeRows(tree, first, end);
    yield;
  }
  const size = kernel.sizeOfTree(tree);
  const firstWhole = 2 ** Math.max(0, Math.ceil(Math.log2((4 * size) / rowsPerPause)));
  for (let node = 1; node < 2 * firstWhole; node++) {
    scope.scratchFor(NO_LISTS);
    kernel.growLevels(tree, node, node < firstWhole ? 1 : ALL_LEVELS);
    yield;
  }
  scope.free(room);
  return {
    rows: scope.view(Int32Array, kernel.rowsOfTree(tree), size).slice(),
    repeats: scope.view(Int32Array, kernel.repeatsOfTree(tree), size < count ? count : 0).slice(),
  };
}
