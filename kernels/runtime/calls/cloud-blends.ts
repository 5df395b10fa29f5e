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
import { PART_LENGTH, searchPairs, type CloudPair } from './cloud-pairs.ts';

/** Up to this many ties a query, on average, their slopes are kept for the backward pass. */
const SLOPES_PER_QUERY = 16;
const MAX_SLOPES = 2 ** 22;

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

export function blendAll(pairs: readonly CloudPair[], options: BlendOptions): Blended[] {
  const { epsilon, softmin } = options;
  const queryCount = pairs.reduce((sum, { source }) => sum + rowCount(source), 0);
  const slopesPerQuery = options.gradient
    ? Math.min(SLOPES_PER_QUERY, Math.floor(MAX_SLOPES / queryCount))
    : 0;
  const resultsFor = ({ source }: CloudPair): Omit<Blended, 'addSiteGradient'> => ({
    values: new Float64Array(rowCount(source)),
    gradient: new Float64Array(options.gradient ? source.data.length : 0),
  });
  return searchPairs<CloudPair, Blended>(pairs, {
    reference({ batch: pair }, tree) {
      const { data } = pair.source;
      const results = resultsFor(pair);
      const blend = new MovingTarget(tree, epsilon, softmin);
      blend.evaluate(data, results.values, results.gradient);
      return { ...results, addSiteGradient: (...args) => blend.addSiteGradient(data, ...args) };
    },
    plan(plan, { batch: pair, length }, trees) {
      const { scope } = plan;
      const results = resultsFor(pair);
      const outputs = [plan.output(results.values), plan.output(results.gradient)];
      const solved = options.gradient ? scope.take(8 * SOLVED_LENGTH * length) : 0;
      const parts = partsOf(length, PART_LENGTH);
      const capacity = Math.ceil((slopesPerQuery * length) / parts.length);
      const lists = parts.map(() => (capacity > 0 ? scope.take(SLOPE_BYTES * (capacity + 1)) : 0));
      const shared = [parts.length, rhoOf(epsilon), +softmin, ...outputs, solved];
      for (const part of parts)
        plan.calls.push(['blendPart', ...trees, part, ...shared, lists[part], capacity]);
      return () => {
        const slopes = readSlopes(scope, lists);
        const kept = new Float64Array(slopes || !solved ? 0 : SOLVED_LENGTH * length);
        scope.read(solved, kept);
        return {
          ...results,
          addSiteGradient: (...args) =>
            slopes
              ? addListedPulls(pair, slopes, ...args)
              : searchAgain(pair, options, kept, ...args),
        };
      };
    },
  });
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
  const { source, target } = pair;
  const { length } = target.data;
  const [gradient] = searchPairs<CloudPair, Float64Array>([pair], {
    isBackward: true,
    reference(_, tree) {
      const sum = new Float64Array(length);
      new MovingTarget(tree, epsilon, softmin).addSiteGradient(source.data, scales, sum);
      return sum;
    },
    plan({ scope, calls }, slice, trees) {
      const parts = pullPartsOf(slice.length, length);
      const pulls = parts.map(() => scope.take(8 * (length + 16 * target.dimension)));
      const inputs = [solved, scales].map((values) => scope.put(Float64Array, values));
      for (const part of parts)
        calls.push(['pullPart', ...trees, part, parts.length, ...inputs, pulls[part]]);
      return () => {
        const total = new Float64Array(length);
        const sum = scope.put(Float64Array, total);
        for (const own of pulls) scope.kernel.addPulls(trees[1], own, sum);
        return scope.read(sum, total);
      };
    },
  });
  for (let at = 0; at < length; at++) into[at] += gradient[at];
}
