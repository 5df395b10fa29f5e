import {
  evaluateBatch,
  type Evaluation,
  type Witnesses,
} from '../../kernels/reference/field/batch.ts';
import { nextRow, rowCountOf } from '../../kernels/reference/tree/site-tree.ts';
import { evaluateField, nearestInField } from '../../kernels/runtime/calls/field-queries.ts';
import { forget } from '../../kernels/runtime/call-scope.ts';
import type { Tally } from '../../kernels/reference/field/workspace.ts';
import {
  ASYNC_KEYS,
  buildRequest,
  type AsyncBuildOptions,
  type BuildOptions,
} from '../arguments/build-options.ts';
import { outputFor } from '../arguments/check-output.ts';
import { checkBoolean, checkInteger, checkOptions } from '../arguments/checks.ts';
import { defineIndexClass } from '../arguments/index-class.ts';
import { checkNeighborCount } from '../arguments/neighbor-count.ts';
import { checkReading, type ReadingOptions } from '../arguments/reading.ts';
import { runAsync, runSync } from './run-build.ts';
import { flattenPoints, type FlatPoints, type Points } from '../arguments/points.ts';
import { buildIndex } from './build.ts';
import { decodeIndex, encodeIndex } from './format/format.ts';
import type { IndexData } from './format/index-data.ts';
import { measureStructure, type StructureStats } from './stats.ts';

export interface EvaluateOptions extends ReadingOptions {
  /** `false` leaves `gradient` empty. */
  gradient?: boolean;
  hessian?: boolean;
  /** An earlier result of the same shape, to be overwritten. It saves touching fresh memory. */
  into?: Evaluation;
}

export interface NearestOptions {
  /** Find the nearest site itself. */
  exact?: boolean;
  /** Find exactly the `k` nearest rows, nearest first. */
  k?: number;
}

export interface IndexStats extends StructureStats {
  /** How many queries so far fell back on the site tree. It is live, so it is not enumerable. */
  readonly treeSearches: number;
}

/** Totals over a batch: how its queries were answered, and the work that they took. */
export type QueryProfile = Tally & { queries: number };

const EVALUATE_KEYS = ['squared', 'gradient', 'hessian', 'method', 'bound', 'into'];
const NEAREST_KEYS = ['exact', 'k'];

/** Shared by the ESM and CommonJS builds. Raise its number when `IndexData` changes. */
const DATA = Symbol.for('tfjs-smooth-distance/index-data/1');

/** The arrays behind an index, for the plots and the tests. No entry point exports this. */
export const dataOf = (index: DistanceIndex): IndexData => Reflect.get(index, DATA);

/**
 * A smooth distance to a fixed set of sites, between d and (1 + ε)·d everywhere.
 *
 * ```js
 * const index = DistanceIndex.build([[0, 0], [4, 0]]);
 * index.evaluate([[0, 3]]); // { distance: [3], gradient: [0, 1] }
 * ```
 */
export class DistanceIndex {
  /** The number of rows that the index was built from, repeats included. */
  readonly size: number;
  readonly dimension: number;
  readonly epsilon: number;
  #held: IndexData | undefined;
  #treeSearches = 0;
  #stats: IndexStats | undefined;

  static {
    defineIndexClass(this, DATA, (index) => index.#data);
  }

  private constructor(data: IndexData) {
    if (!data?.tree) throw new TypeError('Use DistanceIndex.build(sites) to make an index');
    this.#held = data;
    this.size = rowCountOf(data.tree);
    this.dimension = data.tree.dimension;
    this.epsilon = data.epsilon;
  }

  get #data(): IndexData {
    if (!this.#held) throw new Error('This DistanceIndex has been disposed');
    return this.#held;
  }

  get stats(): IndexStats {
    const live = { get: (): number => this.#treeSearches };
    return (this.#stats ??= Object.freeze(
      Object.defineProperty(measureStructure(this.#data), 'treeSearches', live) as IndexStats,
    ));
  }

  /** Builds an index over a copy of `sites`. The same input always gives the same index. */
  static build(sites: Points, options: BuildOptions = {}): DistanceIndex {
    const request = buildRequest(sites, options);
    return new DistanceIndex(
      runSync(request.sites.dimension, (runner) => buildIndex(request, runner)),
    );
  }

  /** Gives the same index as `build` without blocking the event loop. */
  static async buildAsync(sites: Points, options: AsyncBuildOptions = {}): Promise<DistanceIndex> {
    const request = buildRequest(sites, options, ASYNC_KEYS);
    return new DistanceIndex(
      await runAsync(request.sites.dimension, (runner) => buildIndex(request, runner), options),
    );
  }

  /** Loads a copy of what `toBytes` returned. Damaged, truncated or newer data is refused. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): DistanceIndex {
    return new DistanceIndex(decodeIndex(bytes));
  }

  toBytes(): Uint8Array {
    return encodeIndex(this.#data);
  }

  /** The smooth distance at each query, with its derivatives. A row that is not finite gives NaN. */
  evaluate(queries: Points, options: EvaluateOptions & { hessian: true }): Required<Evaluation>;
  evaluate(queries: Points, options?: EvaluateOptions): Evaluation;
  evaluate(queries: Points, options: EvaluateOptions = {}): Evaluation {
    checkOptions(options, EVALUATE_KEYS);
    const { gradient = true, hessian = false } = options;
    checkBoolean('gradient', gradient);
    checkBoolean('hessian', hessian);
    const reading = checkReading(options, this.epsilon);
    const { data, dimension } = flattenPoints(queries, 'queries', this.dimension);
    const array = (name: keyof Evaluation, length: number): Float64Array =>
      outputFor(options.into, name, length, data);
    const result: Evaluation = {
      distance: array('distance', data.length / dimension),
      gradient: array('gradient', gradient ? data.length : 0),
    };
    if (hessian) result.hessian = array('hessian', data.length * dimension);
    this.#treeSearches += evaluateField(this.#data, data, reading, result);
    return result;
  }

  /** For each query, a site within 1 + ε of the nearest, unless the options ask for more. */
  nearest(queries: Points, options: NearestOptions = {}): Witnesses {
    checkOptions(options, NEAREST_KEYS);
    const { exact = false, k } = options;
    checkBoolean('exact', exact);
    if (k !== undefined) checkInteger('k', k, 1, this.size);
    const { data, dimension } = flattenPoints(queries, 'queries', this.dimension);
    const count = checkNeighborCount((data.length / dimension) * (k ?? 1));
    const result = { index: new Int32Array(count), distance: new Float64Array(count) };
    nearestInField(this.#data, data, k ?? +exact, result);
    return result;
  }

  /** Counts how `evaluate` answers these queries. */
  profile(queries: Points, options: Pick<ReadingOptions, 'method'> = {}): QueryProfile {
    checkOptions(options, ['method']);
    const { data, dimension } = flattenPoints(queries, 'queries', this.dimension);
    const count = data.length / dimension;
    const out = { distance: new Float64Array(count), gradient: new Float64Array(0) };
    return { queries: count, ...evaluateBatch(this.#data, data, checkReading(options, 0), out) };
  }

  /** A fresh copy of the rows that the index was built from, in their order. */
  sites(): FlatPoints<Float64Array> {
    const { dimension } = this;
    const { tree } = this.#data;
    const data = new Float64Array(this.size * dimension);
    tree.rows.forEach((first, site) => {
      for (let row = first; row >= 0; row = nextRow(tree, row)) {
        for (let axis = 0; axis < dimension; axis++)
          data[row * dimension + axis] = tree.coordinates[site * dimension + axis];
      }
    });
    return { data, dimension };
  }

  /** Lets go of the index's memory at once. It is optional, and any later use throws. */
  dispose(): void {
    if (this.#held) forget(this.#held, this.#held.reaches);
    this.#held = this.#stats = undefined;
  }
}
