import { findNeighbors, type Neighbors } from '../../reference/tree/k-nearest.ts';
import { rowCount } from '../memory/site-trees.ts';
import { partsOf } from './batches.ts';
import { PART_LENGTH, searchPairs, type CloudPair } from './cloud-pairs.ts';

/** The exact `k` nearest rows of each target to each row of its source. */
export function findAllNeighbors(
  pairs: readonly CloudPair[],
  k: number,
  manhattan: boolean,
): Neighbors[] {
  const batches = pairs.map(({ source, target }) => {
    const length = k * rowCount(source);
    const out = { k, rows: new Int32Array(length), squared: new Float64Array(length) };
    return { source, target, out };
  });
  searchPairs(batches, {
    resultBytes: (4 + 8) * k,
    reference({ batch: { out }, source, rowsOf }, tree) {
      const { rows, squared } = findNeighbors(tree, source.data, k, manhattan);
      rowsOf(out.rows).set(rows);
      rowsOf(out.squared).set(squared);
    },
    plan(plan, { batch: { out }, length, rowsOf }, trees) {
      const outputs = [out.rows, out.squared].map(rowsOf).map(plan.output, plan);
      const parts = partsOf(length, PART_LENGTH);
      for (const part of parts)
        plan.calls.push(['neighborsPart', ...trees, part, parts.length, k, +manhattan, ...outputs]);
      return () => {};
    },
  });
  return batches.map(({ out }) => out);
}
