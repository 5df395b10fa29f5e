/** Takes the queries of many meshes through the heap, sorted and shared out among threads. */
import type { Surface } from '../../reference/mesh/surface.ts';
import type { FloatArray } from '../../reference/queries.ts';
import type { Call } from '../exports.ts';
import { onEngine, type Frame } from '../call-scope.ts';
import { BOUNDS_AT, residentTree } from '../memory/mesh-trees.ts';
import { pickRows, type RowsOf } from './batches.ts';

/** The heap holds about this many queries at a time, and the tables of about this many faces. */
const GROUP_ROWS = 2 ** 17;
const GROUP_FACES = 2 ** 17;
/** A search of a mesh takes as long as this many among points, so fewer are worth sharing. */
const COST_IN_POINTS = 4;

export interface MeshBatch {
  readonly surface: Surface;
  readonly queries: FloatArray;
}

/** Some rows of a batch, which are in the heap. */
export interface Run {
  readonly length: number;
  readonly rowsOf: RowsOf;
  /** The leading arguments of up to so many kernel calls, which share its rows. */
  parts(count: number): number[][];
}

export interface MeshSearch<Batch> {
  plan(frame: Frame, batch: Batch, run: Run): { calls: readonly Call[]; read(): void };
  reference(batch: Batch, rowsOf: RowsOf): void;
}

interface Span<Batch> {
  readonly batch: Batch;
  readonly length: number;
  readonly rowsOf: RowsOf;
}

export function searchMeshes<Batch extends MeshBatch>(
  batches: readonly Batch[],
  search: MeshSearch<Batch>,
): void {
  for (const group of groupsOf(batches)) {
    onEngine(
      group[0].batch.surface.dimension,
      (frame) => searchGroup(frame, group, search),
      () => group.forEach(({ batch, rowsOf }) => search.reference(batch, rowsOf)),
    );
  }
}

function searchGroup<Batch extends MeshBatch>(
  frame: Frame,
  spans: readonly Span<Batch>[],
  search: MeshSearch<Batch>,
): void {
  const faces = spans.reduce((most, { batch }) => Math.max(most, batch.surface.order.length), 0);
  const lists = { sites: faces, shapes: 0 };
  const rows = spans.reduce((sum, { length }) => sum + length, 0);
  frame.scratchFor(lists);
  const runs = spans.map((span) => sortRun(frame, span));
  const works = spans.map(({ batch }, at) => search.plan(frame, batch, runs[at]));
  const calls = works.flatMap((work) => work.calls);
  frame.run(calls, lists, frame.threadsFor(COST_IN_POINTS * rows, lists));
  for (const work of works) work.read();
}

function sortRun(frame: Frame, { batch, length, rowsOf }: Span<MeshBatch>): Run {
  const tree = residentTree(frame, batch.surface);
  const points = frame.put(Float64Array, rowsOf(batch.queries));
  const order = frame.take(frame.kernel.orderBytes(length));
  frame.kernel.sortQueries(tree + BOUNDS_AT, points, length, order);
  const parts: Run['parts'] = (count) => {
    const step = Math.ceil(length / count);
    const all: number[][] = [];
    for (let start = 0; start < length; start += step)
      all.push([tree, points, order, start, Math.min(length, start + step)]);
    return all;
  };
  return { length, rowsOf, parts };
}

function groupsOf<Batch extends MeshBatch>(batches: readonly Batch[]): Span<Batch>[][] {
  const groups: Span<Batch>[][] = [];
  let [rows, faces] = [Infinity, 0];
  batches.forEach((batch, at) => {
    const isNew = batch.surface !== batches[at - 1]?.surface;
    const count = batch.queries.length / batch.surface.dimension;
    for (let first = 0; first < count; first += GROUP_ROWS) {
      if (rows >= GROUP_ROWS || (isNew && faces >= GROUP_FACES)) {
        groups.push([]);
        rows = faces = 0;
      }
      const length = Math.min(GROUP_ROWS, count - first);
      groups.at(-1)!.push({ batch, length, rowsOf: pickRows(first, length, count) });
      rows += length;
      if (isNew) faces += batch.surface.order.length;
    }
  });
  return groups;
}
