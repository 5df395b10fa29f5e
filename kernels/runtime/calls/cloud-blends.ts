/** The tie blend towards clouds that may move. */
import type { FloatArray } from '../../reference/queries.ts';
import { rhoOf } from '../../reference/ties/tie-blend.ts';
import { MovingTarget } from '../../reference/tree/moving-target.ts';
import {
  SLOPE_BYTES,
  SLOPE_QUERY,
  SLOPE_SITE,
  SLOPE_VALUE,
  SOLVED_LENGTH,
} from '../../simd/tree/slope-layout.ts';
import type { CallScope } from '../call-scope.ts';
import { rowCount } from '../memory/site-trees.ts';
import { partsOf, pullPartsOf } from './batches.ts';
import {
  PART_LENGTH,
  searchPairs,
  type Cloud,
  type CloudPair,
  type PairSlice,
} from './cloud-pairs.ts';

/** Up to this many ties a query, on average, their slopes are kept for the backward pass. */
const SLOPES_PER_QUERY = 16;
const MAX_SLOPES = 2 ** 22;
const BLENDS_UNTIL_CONSTANT = 3;

export interface BlendOptions {
  /** Large enough that 1 + ε is above 1. */
  readonly epsilon: number;
  readonly softmin: boolean;
  /** Whether gradients will be wanted. */
  readonly gradient: boolean;
}

export interface Blended {
  /** G for each query, and ∇G if it is wanted. */
  readonly values: Float64Array;
  readonly gradient: Float64Array;
  /** Adds the gradient of Σ scale·G for each row of the target. */
  addSiteGradient(scales: FloatArray, into: FloatArray): void;
}

type AddSiteGradient = Blended['addSiteGradient'];

interface Batch extends CloudPair, Omit<Blended, 'addSiteGradient'> {
  readonly passes: Backward[];
}

/** The way back from one slice. `add` is absent if nothing was kept for it. */
interface Backward {
  readonly slice: PairSlice<Batch>;
  readonly add?: AddSiteGradient;
}

/** For each kept target, how many blends it has had. It is −∞ once its gradient has been asked for. */
const blendCounts = new WeakMap<Cloud, number>();

/** Whether a target has stayed put and gone without a gradient for so long that it is taken for a constant. */
function seemsConstant(target: Cloud): boolean {
  if (!target.fixed) return false;
  const count = blendCounts.get(target) ?? 0;
  blendCounts.set(target, count + 1);
  return count >= BLENDS_UNTIL_CONSTANT;
}

/**
 * Slopes are not listed for a target that `isConstant`. Should its gradient be wanted after all, the whole
 * call is made again with them, so the guess never shows in the result.
 */
export function blendAll(
  pairs: readonly CloudPair[],
  options: BlendOptions,
  isConstant = seemsConstant,
): Blended[] {
  const { epsilon, softmin } = options;
  const queryCount = pairs.reduce((sum, { source }) => sum + rowCount(source), 0);
  const slopesPerQuery = options.gradient
    ? Math.min(SLOPES_PER_QUERY, Math.floor(MAX_SLOPES / queryCount))
    : 0;
  const batches = pairs.map(({ source, target }): Batch => ({
    source,
    target,
    values: new Float64Array(rowCount(source)),
    gradient: new Float64Array(options.gradient ? source.data.length : 0),
    passes: [],
  }));
  const backwardPasses = searchPairs<Batch, Backward>(batches, {
    resultBytes: 8 * (1 + (pairs[0]?.source.dimension ?? 0) + SOLVED_LENGTH),
    reference(slice, tree) {
      const { batch, source, rowsOf } = slice;
      const blend = new MovingTarget(tree, epsilon, softmin);
      blend.evaluate(source.data, rowsOf(batch.values), rowsOf(batch.gradient));
      const add: AddSiteGradient = (...args) => blend.addSiteGradient(source.data, ...args);
      return { slice, add };
    },
    plan(plan, slice, trees) {
      const { scope } = plan;
      const { batch, length, rowsOf } = slice;
      const outputs = [batch.values, batch.gradient].map(rowsOf).map(plan.output, plan);
      const solved = options.gradient ? scope.take(8 * SOLVED_LENGTH * length) : 0;
      const parts = partsOf(length, PART_LENGTH);
      const isSkipped = options.gradient && isConstant(slice.target);
      const capacity = isSkipped ? 0 : Math.ceil((slopesPerQuery * length) / parts.length);
      const lists = parts.map(() => (capacity > 0 ? scope.take(SLOPE_BYTES * (capacity + 1)) : 0));
      const shared = [parts.length, rhoOf(epsilon), +softmin, ...outputs, solved];
      for (const part of parts)
        plan.calls.push(['blendPart', ...trees, part, ...shared, lists[part], capacity]);
      return () => {
        if (isSkipped) return { slice };
        const slopes = readSlopes(scope, lists);
        const kept = new Float64Array(slopes || !solved ? 0 : SOLVED_LENGTH * length);
        scope.read(solved, kept);
        const add: AddSiteGradient = (...args) =>
          slopes
            ? addListedPulls(slice, slopes, ...args)
            : searchAgain(slice, options, kept, ...args);
        return { slice, add };
      };
    },
  });
  for (const backward of backwardPasses) backward.slice.batch.passes.push(backward);
  let again: Blended[] | undefined;
  return batches.map(({ values, gradient, passes }, at) => ({
    values,
    gradient,
    addSiteGradient(scales, into) {
      for (const { slice } of passes)
        if (slice.target.fixed) blendCounts.set(slice.target, -Infinity);
      if (passes.every(({ add }) => add))
        for (const { slice, add } of passes) add!(slice.rowsOf(scales), into);
      else (again ??= blendAll(pairs, options, () => false))[at].addSiteGradient(scales, into);
    },
  }));
}

/** The parts' lists end to end, unless any is missing or overflowed. */
function readSlopes(scope: CallScope, lists: readonly number[]): Float64Array | undefined {
  const counts = lists.map((list) => (list === 0 ? -1 : scope.view(Int32Array, list, 1)[0]));
  if (counts.includes(-1)) return undefined;
  const whole = new Int32Array((SLOPE_BYTES / 4) * counts.reduce((sum, count) => sum + count));
  let end = 0;
  lists.forEach((list, part) => {
    const own = scope.view(Int32Array, list + SLOPE_BYTES, (SLOPE_BYTES / 4) * counts[part]);
    whole.set(own, end);
    end += own.length;
  });
  return new Float64Array(whole.buffer);
}

function addListedPulls(
  { source, target }: CloudPair,
  slopes: Float64Array,
  scales: FloatArray,
  into: FloatArray,
): void {
  const { data: queries, dimension } = source;
  const sites = target.data;
  const words = new Int32Array(slopes.buffer);
  for (let at = 0; at < slopes.byteLength; at += SLOPE_BYTES) {
    const query = words[(at + SLOPE_QUERY) >> 2];
    const site = words[(at + SLOPE_SITE) >> 2] * dimension;
    const pull = 2 * scales[query] * slopes[(at + SLOPE_VALUE) >> 3];
    for (let axis = 0; axis < dimension; axis++)
      into[site + axis] += pull * (sites[site + axis] - queries[query * dimension + axis]);
  }
}

/** Finds the ties again, where keeping them could take n × m memory. */
function searchAgain(
  pair: CloudPair,
  { epsilon, softmin }: BlendOptions,
  solved: Float64Array,
  scales: FloatArray,
  into: FloatArray,
): void {
  const { target } = pair;
  const { length } = target.data;
  searchPairs([pair], {
    resultBytes: 8 * (1 + SOLVED_LENGTH),
    isBackward: true,
    reference({ source, rowsOf }, tree) {
      const sum = new Float64Array(length);
      new MovingTarget(tree, epsilon, softmin).addSiteGradient(source.data, rowsOf(scales), sum);
      for (let at = 0; at < length; at++) into[at] += sum[at];
    },
    plan({ scope, calls }, slice, trees) {
      const parts = pullPartsOf(slice.length, length);
      const pulls = parts.map(() => scope.take(8 * (length + 16 * target.dimension)));
      const inputs = [solved, scales].map((table) => scope.put(Float64Array, slice.rowsOf(table)));
      for (const part of parts)
        calls.push(['pullPart', ...trees, part, parts.length, ...inputs, pulls[part]]);
      return () => addPulls(scope, trees[1], pulls, into);
    },
  });
}

/** Adds the sum of what `pullPart` found, which lies by pairs of sites and then axes, to each row. */
function addPulls(scope: CallScope, tree: number, pulls: number[], into: FloatArray): void {
  const { kernel, dimension } = scope;
  const size = kernel.sizeOfTree(tree);
  const rows = scope.view(Int32Array, kernel.rowsOfTree(tree), size);
  const repeats = scope.view(Int32Array, kernel.repeatsOfTree(tree), into.length / dimension);
  const [sum, ...others] = pulls.map((at) => scope.view(Float64Array, at, (size + 1) * dimension));
  for (const other of others) for (let at = 0; at < sum.length; at++) sum[at] += other[at];
  for (let place = 0; place < size; place++) {
    const first = (place & ~1) * dimension + (place & 1);
    for (let row = rows[place]; row >= 0; row = repeats[row]) {
      for (let axis = 0; axis < dimension; axis++)
        into[row * dimension + axis] += sum[first + 2 * axis];
    }
  }
}
