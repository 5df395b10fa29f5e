export interface Numbering {
  /** Equal pairs have equal numbers. A pair whose first entry is negative has −1. */
  readonly numbers: Int32Array;
  readonly count: number;
}

/** Numbers the distinct pairs from 0, in linear time. All their entries are below `limit`. */
export function numberPairs(firsts: Int32Array, seconds: Int32Array, limit: number): Numbering {
  const heads = new Int32Array(limit).fill(-1);
  // Until a pair has its number, this holds the next pair with the same first entry.
  const numbers = new Int32Array(firsts.length).fill(-1);
  for (let pair = 0; pair < firsts.length; pair++) {
    if (firsts[pair] < 0) continue;
    numbers[pair] = heads[firsts[pair]];
    heads[firsts[pair]] = pair;
  }
  const latest = new Int32Array(limit).fill(-1);
  let count = 0;
  for (let first = 0; first < limit; first++) {
    const before = count;
    for (let pair = heads[first], next; pair >= 0; pair = next) {
      next = numbers[pair];
      if (latest[seconds[pair]] < before) latest[seconds[pair]] = count++;
      numbers[pair] = latest[seconds[pair]];
    }
  }
  return { numbers, count };
}
