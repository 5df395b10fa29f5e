/** What the searches share in cutting a batch into runs and parts. */
import type { FloatArray } from '../../reference/queries.ts';

/** Each part of a backward search sums the gradient of the whole target for itself. */
export const MAX_PULL_PARTS = 8;
export const MAX_PULL_COORDINATES = 2 ** 24;

/** Picks some rows of a table that has the same number of entries for each query. */
export type RowsOf = <Table extends FloatArray | Int32Array>(table: Table) => Table;

/** Picks `length` rows from `first` on, in tables of `count` rows. */
export function pickRows(first: number, length: number, count: number): RowsOf {
  return (table) => {
    if (length === count) return table;
    const width = table.length / count;
    return table.subarray(width * first, width * (first + length)) as typeof table;
  };
}
