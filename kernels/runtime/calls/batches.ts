/**
 * The one way that a call is cut up. A batch of queries is cut into slices, slices go through the heap in
 * groups, and threads share a slice in parts. None of the cuts depends on the number of threads.
 */
import type { FloatArray } from '../../reference/queries.ts';
import type { CallScope } from '../call-scope.ts';
import type { Call, Lists } from '../exports.ts';

/** Sorting more queries together gains nothing. */
export const MOST_SORTED_ROWS = 2 ** 17;
/** A group takes no further tree once it has this many bytes of them. */
const GROUP_BYTES = 2 ** 25;
const MAX_PARTS = 256;
const PULL_PART_LENGTH = 2 ** 11;
const MAX_PULL_PARTS = 8;
const MAX_PULL_COORDINATES = 2 ** 24;
const PAGE_BYTES = 4096;

export type Output = Float64Array | Int32Array;

export interface BatchSize {
  readonly rows: number;
  /** How many rows like these fill a group. */
  readonly mostRows: number;
  /** Whose trees it needs, and their bytes. Batches may share them. */
  readonly trees: readonly (readonly [owner: object, bytes: number])[];
}

export interface Slice<Batch> {
  readonly batch: Batch;
  readonly length: number;
  /** Picks its rows of a table that has the same number of entries for each row of the batch. */
  readonly rowsOf: <Table extends FloatArray | Int32Array>(table: Table) => Table;
}

/** Slices of about equal length. An empty batch has one empty slice. */
export function slicesOf<Batch>(batch: Batch, rows: number, mostRows: number): Slice<Batch>[] {
  if (rows <= mostRows) return [{ batch, length: rows, rowsOf: (table) => table }];
  const count = Math.ceil(rows / mostRows);
  return Array.from({ length: count }, (_, slice) => {
    const [first, end] = [startOf(slice, count, rows), startOf(slice + 1, count, rows)];
    const rowsOf: Slice<Batch>['rowsOf'] = (table) => {
      const width = table.length / rows;
      return table.subarray(width * first, width * end) as typeof table;
    };
    return { batch, length: end - first, rowsOf };
  });
}

/** The groups of slices, in order. */
export function cutBatches<Batch>(
  batches: readonly Batch[],
  sizeOf: (batch: Batch) => BatchSize,
): Slice<Batch>[][] {
  const groups: Slice<Batch>[][] = [];
  let owners = new Set<object>();
  let [filled, bytes] = [Infinity, 0];
  for (const batch of batches) {
    const { rows, mostRows, trees } = sizeOf(batch);
    for (const slice of slicesOf(batch, rows, mostRows)) {
      const share = slice.length / mostRows;
      if (filled + share > 1 || (bytes > GROUP_BYTES && trees.some(([own]) => !owners.has(own)))) {
        groups.push([]);
        [owners, filled, bytes] = [new Set(), 0, 0];
      }
      filled += share;
      for (const [owner, size] of trees) if (owners.size < owners.add(owner).size) bytes += size;
      groups.at(-1)!.push(slice);
    }
  }
  return groups;
}

/** The numbers of a slice's parts, from 0. */
export function partsOf(rows: number, partLength: number, most = MAX_PARTS): number[] {
  const parts = [0];
  while (parts.length + 1 <= Math.min(most, rows / partLength)) parts.push(parts.length);
  return parts;
}

/** A backward search has few, since each sums the gradient of the whole target for itself. */
export function pullPartsOf(rows: number, coordinates: number): number[] {
  const most = Math.min(MAX_PULL_PARTS, MAX_PULL_COORDINATES / coordinates);
  return partsOf(rows, PULL_PART_LENGTH, most);
}

function startOf(piece: number, pieces: number, rows: number): number {
  return Math.floor((rows * piece) / pieces);
}

/** The kernel calls of one group, and the arrays that they fill. */
export class Plan {
  readonly calls: Call[] = [];
  private readonly outputs: { at: number; array: Output }[] = [];

  constructor(readonly scope: CallScope) {}

  /** The address that `run` fills an array from, or 0 for one that is empty or missing. */
  output(array: Output | undefined): number {
    if (!array?.length) return 0;
    const at = this.scope.take(array.byteLength);
    this.outputs.push({ at, array });
    return at;
  }

  /** Sorts queries around a box within an index, and gives the leading arguments of each part's call. */
  sort(index: number, boxAt: number, queries: FloatArray, parts: readonly number[]): number[][] {
    const { scope } = this;
    const rows = queries.length / scope.dimension;
    const points = scope.take(8 * queries.length);
    const order = scope.take(scope.kernel.orderBytes(rows));
    scope.write(points, queries);
    scope.kernel.sortQueries(index + boxAt, points, rows, order);
    const start = (part: number): number => startOf(part, parts.length, rows);
    return parts.map((part) => [index, points, order, start(part), start(part + 1)]);
  }

  run(lists: Lists, threads: number): void {
    // The first touch of fresh memory is slow, and only this thread can do it.
    this.scope.run(this.calls, lists, threads, () => {
      for (const { array } of this.outputs)
        for (let at = 0; at < array.length; at += PAGE_BYTES / array.BYTES_PER_ELEMENT)
          array[at] = 0;
    });
    for (const { at, array } of this.outputs) this.scope.read(at, array);
  }
}
