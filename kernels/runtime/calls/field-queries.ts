/** Batches of queries on an index. */
import {
  evaluateBatch,
  nearestBatch,
  type Evaluation,
  type Reading,
  type Witnesses,
} from '../../reference/field/batch.ts';
import type { Field } from '../../reference/field/field.ts';
import type { FloatArray } from '../../reference/queries.ts';
import { LEAF_SIZE } from '../../reference/tree/site-tree.ts';
import { onEngine, type CallScope } from '../call-scope.ts';
import { cachedField, CORE_AT, reachesOf } from '../memory/cached-field.ts';
import { FADED_LISTS } from '../memory/cached-reaches.ts';
import { MOST_SORTED_ROWS, partsOf, Plan, slicesOf, type Output } from './batches.ts';

const MOST_SLICE_BYTES = 2 ** 25;
const PART_LENGTH = 2 ** 10;

interface FieldSearch {
  /** Adds a call for each part, from its leading arguments. `outputs` are addresses. */
  plan(plan: Plan, parts: number[][], outputs: number[]): void;
  reference(queries: FloatArray, outputs: (Output | undefined)[]): void;
}

/** Fills `out`, skipping an empty gradient. Returns how many queries searched the site tree. */
export function evaluateField(
  field: Field,
  queries: FloatArray,
  reading: Reading,
  out: Evaluation,
): number {
  const { softmin, squared, scale } = reading;
  const tallies: Int32Array[] = [];
  searchField(field, queries, [out.distance, out.gradient, out.hessian], {
    plan(plan, parts, outputs) {
      tallies.push(new Int32Array(parts.length));
      const tally = plan.output(tallies.at(-1));
      const reaches = softmin ? reachesOf(plan.scope, field, parts[0][0]) : 0;
      const shared = [reaches, +softmin, +squared, scale, ...outputs];
      parts.forEach((part, at) =>
        plan.calls.push(['evaluatePart', ...part, tally + 4 * at, ...shared]),
      );
    },
    reference(rows, outputs) {
      const [distance, gradient, hessian] = outputs as Float64Array[];
      const tally = evaluateBatch(field, rows, reading, { distance, gradient, hessian });
      tallies.push(Int32Array.of(tally.treeSearches));
    },
  });
  return tallies.reduce((all, tally) => tally.reduce((sum, count) => sum + count, all), 0);
}

/** With `k` 0 it finds witnesses, and otherwise the `k` nearest. */
export function nearestInField(field: Field, queries: FloatArray, k: number, out: Witnesses): void {
  searchField(field, queries, [out.index, out.distance], {
    plan({ calls }, parts, outputs) {
      for (const part of parts) calls.push(['nearestPart', ...part, k, ...outputs]);
    },
    reference: (rows, [index, distance]) =>
      nearestBatch(field, rows, k, { index, distance } as Witnesses),
  });
}

function searchField(
  field: Field,
  queries: FloatArray,
  outputs: readonly (Output | undefined)[],
  search: FieldSearch,
): void {
  const { dimension, size } = field.tree;
  const rows = queries.length / dimension;
  if (rows === 0) return;
  const lists = {
    sites: Math.max(field.reaches ? FADED_LISTS * size : size, LEAF_SIZE * field.mostBlocks),
    shapes: field.mostShapes,
  };
  const bytes = outputs.reduce(
    (sum, output) => sum + (output?.byteLength ?? 0),
    8 * queries.length,
  );
  const mostRows = Math.min(MOST_SORTED_ROWS, Math.ceil((MOST_SLICE_BYTES * rows) / bytes));
  for (const { length, rowsOf } of slicesOf(queries, rows, mostRows)) {
    const own = outputs.map((output) => output && rowsOf(output));
    const simd = (scope: CallScope): void => {
      const plan = new Plan(scope);
      const index = cachedField(scope, field);
      scope.scratchFor(lists);
      const parts = plan.sort(index, CORE_AT, rowsOf(queries), partsOf(length, PART_LENGTH));
      search.plan(plan, parts, own.map(plan.output, plan));
      plan.run(lists, scope.threadsFor(length, lists));
    };
    onEngine(dimension, simd, () => search.reference(rowsOf(queries), own));
  }
}
