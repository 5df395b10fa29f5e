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
import { partsOf, rowCount, searchPairs, type CloudPair } from './cloud-pairs.ts';
import type { Frame } from '../call-scope.ts';
import { MAX_PULL_COORDINATES, MAX_PULL_PARTS } from './batches.ts';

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
  const gradientLength = ({ source }: CloudPair): number =>
    options.gradient ? source.data.length : 0;
  return searchPairs<Blended>(pairs, {
    reference(pair, tree) {
      const values = new Float64Array(rowCount(pair.source));
      const gradient = new Float64Array(gradientLength(pair));
      const { data } = pair.source;
      const blend = new MovingTarget(tree, epsilon, softmin);
      blend.evaluate(data, values, gradient);
      return {
        values,
        gradient,
        addSiteGradient: (...args) => blend.addSiteGradient(data, ...args),
      };
    },
    plan(frame, pair, queries, sites) {
      const count = rowCount(pair.source);
      const values = frame.take(8 * count);
      const gradient = options.gradient ? frame.take(8 * gradientLength(pair)) : 0;
      const solved = options.gradient ? frame.take(8 * SOLVED_LENGTH * count) : 0;
      const parts = partsOf(pair.source);
      const capacity = Math.ceil((slopesPerQuery * count) / parts.length);
      const lists = parts.map(() => (capacity > 0 ? frame.take(SLOPE_BYTES * (capacity + 1)) : 0));
      const shared = [parts.length, rhoOf(epsilon), +softmin, values, gradient, solved];
      return {
        calls: parts.map((part) => [
          'blendPart',
          queries,
          sites,
          part,
          ...shared,
          lists[part],
          capacity,
        ]),
        read() {
          const slopes = readSlopes(frame, lists);
          const kept = frame.read(
            solved,
            new Float64Array(slopes || !solved ? 0 : SOLVED_LENGTH * count),
          );
          return {
            values: frame.read(values, new Float64Array(count)),
            gradient: frame.read(gradient, new Float64Array(gradientLength(pair))),
            addSiteGradient: (...args) =>
              slopes
                ? addListedPulls(pair, slopes, ...args)
                : searchAgain(pair, options, kept, ...args),
          };
        },
      };
    },
  });
}

/** The parts' lists end to end, unless any is missing or overflowed. */
function readSlopes(frame: Frame, lists: readonly number[]): Float64Array | undefined {
  const counts = lists.map((list) => (list === 0 ? -1 : frame.view(Int32Array, list, 1)[0]));
  if (counts.includes(-1)) return undefined;
  const whole = new Int32Array((SLOPE_BYTES / 4) * counts.reduce((sum, count) => sum + count));
  let end = 0;
  lists.forEach((list, part) => {
    const own = frame.view(Int32Array, list + SLOPE_BYTES, (SLOPE_BYTES / 4) * counts[part]);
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
  const [gradient] = searchPairs<Float64Array>([pair], {
    reference(_, tree) {
      const sum = new Float64Array(length);
      new MovingTarget(tree, epsilon, softmin).addSiteGradient(source.data, scales, sum);
      return sum;
    },
    plan(frame, _, queries, sites) {
      const parts = partsOf(
        source,
        Math.min(MAX_PULL_PARTS, Math.floor(MAX_PULL_COORDINATES / length)),
      );
      const pulls = parts.map(() => frame.take(8 * (length + 16 * target.dimension)));
      const shared = [
        parts.length,
        frame.put(Float64Array, solved),
        frame.put(Float64Array, scales),
      ];
      const sum = frame.take(8 * length);
      return {
        calls: parts.map((part) => ['pullPart', queries, sites, part, ...shared, pulls[part]]),
        read() {
          frame.view(Float64Array, sum, length).fill(0);
          for (const own of pulls) frame.kernel.addPulls(sites, own, sum);
          return frame.read(sum, new Float64Array(length));
        },
      };
    },
  });
  for (let at = 0; at < length; at++) into[at] += gradient[at];
}
