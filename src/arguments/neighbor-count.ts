const MAX_NEIGHBORS = 2 ** 28;

/** Refuses a search whose result would not fit, before anything is allocated for it. */
export function checkNeighborCount(count: number): number {
  if (count <= MAX_NEIGHBORS) return count;
  throw new RangeError(
    `queries × k is ${count} neighbors, and one call returns at most ${MAX_NEIGHBORS}; split the queries`,
  );
}
