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
import type { Call } from '../exports.ts';
import { onEngine, type Frame } from '../call-scope.ts';
import { CORE_AT, residentField } from '../memory/cached-field.ts';
import { pickRows } from './batches.ts';

/** A batch goes through the heap in runs of at most this many rows, and this many bytes. */
const RUN_LENGTH = 2 ** 17;
const RUN_BYTES = 2 ** 25;
const PART_LENGTH = 2 ** 10;
const PAGE_BYTES = 4096;

type Output = Float64Array | Int32Array;

/** Fills `out`, skipping an empty gradient. Returns how many queries searched the site tree. */
export function evaluateField(
  field: Field,
  queries: FloatArray,
  reading: Reading,
  out: Evaluation,
): number {
  const simd = (frame: Frame): number => {
    const { softmin, squared, scale } = reading;
    // Parts that run at the same time each have a counter of their own.
    const partCount = Math.ceil(Math.min(RUN_LENGTH, out.distance.length) / PART_LENGTH);
    const tallies = frame.take(4 * partCount);
    const counts = new Int32Array(partCount);
    for (let part = 0; part < partCount; part++) frame.machine.heap.ints[tallies / 4 + part] = 0;
    let parts = 0;
    const outputs = [out.distance, out.gradient, out.hessian];
    runBatch(frame, field, queries, outputs, (part, addresses) => [
      'evaluatePart',
      ...part,
      tallies + 4 * (parts++ % partCount),
      +softmin,
      +squared,
      scale,
      ...addresses,
    ]);
    frame.read(tallies, counts);
    return counts.reduce((sum, count) => sum + count, 0);
  };
  const reference = (): number => evaluateBatch(field, queries, reading, out).treeSearches;
  return onEngine(field.tree.dimension, simd, reference);
}

/** With `k` 0 it finds witnesses, and otherwise the `k` nearest. */
export function nearestInField(field: Field, queries: FloatArray, k: number, out: Witnesses): void {
  const simd = (frame: Frame): void =>
    runBatch(frame, field, queries, [out.index, out.distance], (part, addresses) => [
      'nearestPart',
      ...part,
      k,
      ...addresses,
    ]);
  onEngine(field.tree.dimension, simd, () => nearestBatch(field, queries, k, out));
}

/** Sorts each run, shares it out in parts, and copies back the outputs that are not empty. */
function runBatch(
  frame: Frame,
  field: Field,
  queries: FloatArray,
  outputs: readonly (Output | undefined)[],
  callFor: (part: readonly number[], addresses: readonly number[]) => Call,
): void {
  const { kernel, dimension } = frame;
  const count = queries.length / dimension;
  if (count === 0) return;
  const resident = residentField(frame, field);
  const lists = {
    sites: Math.max(field.tree.size, LEAF_SIZE * field.mostBlocks),
    shapes: field.mostShapes,
  };
  const rowBytes = outputs.reduce(
    (sum, output) => sum + (output?.byteLength ?? 0) / count,
    8 * dimension,
  );
  const runLength = Math.ceil(
    count / Math.ceil(Math.max(count / RUN_LENGTH, (count * rowBytes) / RUN_BYTES)),
  );
  const points = frame.take(8 * dimension * runLength);
  const order = frame.take(kernel.orderBytes(runLength));
  const addresses = outputs.map((output) =>
    output?.length ? frame.take((output.byteLength / count) * runLength) : 0,
  );

  for (let first = 0; first < count; first += runLength) {
    const length = Math.min(runLength, count - first);
    const rowsOf = pickRows(first, length, count);
    const threads = frame.threadsFor(length, lists);
    frame.write(points, rowsOf(queries));
    frame.scratchFor(lists);
    kernel.sortQueries(resident + CORE_AT, points, length, order);

    const calls: Call[] = [];
    const partLength = threads > 1 ? PART_LENGTH : length;
    for (let start = 0; start < length; start += partLength)
      calls.push(
        callFor([resident, points, order, start, Math.min(length, start + partLength)], addresses),
      );
    frame.run(calls, lists, threads, () =>
      outputs.forEach((output) => output && touchPages(rowsOf(output))),
    );
    outputs.forEach((output, at) => output?.length && frame.read(addresses[at], rowsOf(output)));
  }
}

/** The first touch of fresh memory is slow, and only this thread can do it. */
export function touchPages(array: Output): void {
  for (let at = 0; at < array.length; at += PAGE_BYTES / array.BYTES_PER_ELEMENT) array[at] = 0;
}
