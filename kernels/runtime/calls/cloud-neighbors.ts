import { findNeighbors, type Neighbors } from '../../reference/tree/k-nearest.ts';
import { partsOf, rowCount, searchPairs, type CloudPair } from './cloud-pairs.ts';
import { touchPages } from './field-queries.ts';

/** The results of one search are at most this many neighbors, unless a single query has more. */
const MAX_NEIGHBORS = 2 ** 25;

/** The exact `k` nearest rows of each target to each row of its source. */
export function findAllNeighbors(
  pairs: readonly CloudPair[],
  k: number,
  manhattan: boolean,
): Neighbors[] {
  const total = pairs.reduce((sum, { source }) => sum + k * rowCount(source), 0);
  if (total <= MAX_NEIGHBORS) return searchAtOnce(pairs, k, manhattan);
  return pairs.map(({ source, target }) => {
    const { data, dimension } = source;
    const length = k * rowCount(source);
    const whole = { k, rows: new Int32Array(length), squared: new Float64Array(length) };
    const runLength = Math.ceil(MAX_NEIGHBORS / k);
    for (let first = 0; first < rowCount(source); first += runLength) {
      const run = {
        data: data.subarray(first * dimension, (first + runLength) * dimension),
        dimension,
      };
      const [{ rows, squared }] = searchAtOnce([{ source: run, target }], k, manhattan);
      whole.rows.set(rows, k * first);
      whole.squared.set(squared, k * first);
    }
    return whole;
  });
}

function searchAtOnce(pairs: readonly CloudPair[], k: number, manhattan: boolean): Neighbors[] {
  return searchPairs<Neighbors>(pairs, {
    reference: ({ source }, tree) => findNeighbors(tree, source.data, k, manhattan),
    plan(frame, { source }, queries, sites) {
      const length = k * rowCount(source);
      const rows = frame.take(4 * length);
      const squared = frame.take(8 * length);
      const parts = partsOf(source);
      const fresh = (): Neighbors => ({
        k,
        rows: new Int32Array(length),
        squared: new Float64Array(length),
      });
      let found: Neighbors | undefined;
      return {
        calls: parts.map((part) => [
          'neighborsPart',
          queries,
          sites,
          part,
          parts.length,
          k,
          +manhattan,
          rows,
          squared,
        ]),
        prepare() {
          found = fresh();
          touchPages(found.rows);
          touchPages(found.squared);
        },
        read() {
          found ??= fresh();
          frame.read(rows, found.rows);
          frame.read(squared, found.squared);
          return found;
        },
      };
    },
  });
}
