/** What fits in the 4 GiB of a WebAssembly memory. The reference keeps to the same limits. */

/** What one search between clouds may plan to use. The rest is for small lists, and for other threads. */
const SEARCH_BYTES = 3.8e9;

/** The most rows of an index, or of a target. In float32 it is twice as many. */
export function mostSites(dimension: number, wide = true): number {
  return Math.floor(2 ** (wide ? 27 : 28) / (dimension + 4));
}

/** The most queries that fit beside a target, where each has `resultBytes` besides its share of a tree. */
export function mostQueries(
  sites: number,
  dimension: number,
  wide: boolean,
  resultBytes: number,
): number {
  // A row's share of a tree, with the room to build it or else with scratch and a gradient.
  const rowBytes = (wide ? 20 : 13) * dimension + 44;
  const fitting = Math.floor((SEARCH_BYTES - sites * rowBytes) / (rowBytes + resultBytes));
  return Math.max(1, Math.min(fitting, mostSites(dimension, wide)));
}
