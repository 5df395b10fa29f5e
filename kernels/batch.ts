import { chooseKernel } from './choose-kernel.ts';
import { evaluatePoint, findWitness } from './evaluate-point.ts';
import type { Field } from './field.ts';
import { FieldHessian } from './hessian.ts';
import type { FloatArray } from './queries.ts';
import { DEFERRED, type RunKernel } from './run-kernel.ts';
import { squaredToSite } from './site-tree.ts';
import { BLOCK_VALUES } from './wasm-layout.ts';
import { Tally, Workspace } from './workspace.ts';
import { ZOrder } from './z-order.ts';

export interface Evaluation {
  /** One value per query. */
  distance: Float64Array;
  /** `dimension` values per query. */
  gradient: Float64Array;
  /** `dimension`² values per query, if asked for. */
  hessian?: Float64Array;
}

export interface Witnesses {
  /** A row of the sites per query, or −1 for a query that is not finite. */
  index: Int32Array;
  distance: Float64Array;
}

/** A batch is sorted in runs whose results are at most this many numbers, to bound its scratch. */
const RUN_VALUES = 2 ** 19;
const MIN_SORTED_RUN = 256;
/** Beyond this a square could overflow. The sites are then all one point, to rounding. */
const HUGE = 1e140;

// The run at hand, shared by all indexes: its rows in sorted order, the place of each row in that
// order, and D and ∇D for each place.
let rows = new Int32Array(0);
let places = new Int32Array(0);
let results = new Float64Array(0);

/** Runs batches of queries through one field. */
export class BatchRunner {
  readonly work: Workspace;
  private readonly dimension: number;
  private readonly runLength: number;
  private readonly order: ZOrder;
  private readonly kernel: RunKernel | undefined;
  private hessian: FieldHessian | undefined;

  constructor(private readonly field: Field) {
    this.dimension = field.tree.dimension;
    this.runLength = (RUN_VALUES / (this.dimension + 1)) | 0;
    this.work = new Workspace(field.tree);
    this.order = new ZOrder(field.tree);
    this.kernel = chooseKernel(field, this.work.ties);
  }

  /** Fills `out`. An empty `out.gradient` is skipped. */
  evaluate(queries: FloatArray, squared: boolean, softmin: boolean, out: Evaluation): void {
    const kernel = softmin || out.hessian ? undefined : this.kernel;
    for (let first = 0; first < out.distance.length; first += this.runLength) {
      const count = this.sortRun(queries, first);
      if (kernel) {
        this.runKernel(kernel, queries, count);
        if (!this.writeResults(first, count, squared, out)) continue;
      }
      for (let place = 0; place < count; place++) {
        if (kernel && results[place * (this.dimension + 1)] !== DEFERRED) continue;
        this.evaluateOne(queries, rows[place], squared, softmin, out);
      }
    }
  }

  nearest(queries: FloatArray, exact: boolean, out: Witnesses): void {
    const { field, work } = this;
    out.index.fill(-1);
    out.distance.fill(NaN);
    this.forEachFinite(queries, (row, pulledIn) => {
      const site = findWitness(field, work, exact);
      out.index[row] = field.tree.rows[site];
      out.distance[row] = pulledIn * Math.sqrt(squaredToSite(field.tree, site, work.point));
    });
  }

  /** Counts the work that `evaluate` does for these queries. */
  profile(queries: FloatArray): Tally {
    const { field, work } = this;
    const running = work.tally;
    const tally = (work.tally = new Tally());
    this.forEachFinite(queries, () => evaluatePoint(field, work, false));
    work.tally = running;
    return tally;
  }

  private forEachFinite(queries: FloatArray, visit: (row: number, pulledIn: number) => void): void {
    for (let first = 0; first * this.dimension < queries.length; first += this.runLength) {
      const count = this.sortRun(queries, first);
      for (let place = 0; place < count; place++) {
        const pulledIn = this.loadPoint(queries, rows[place]);
        if (!Number.isNaN(pulledIn)) visit(rows[place], pulledIn);
      }
    }
  }

  /** Fills `rows` and `places` for the run that starts at row `first`, and returns its length. */
  private sortRun(queries: FloatArray, first: number): number {
    const count = Math.min(this.runLength, (queries.length / this.dimension - first) | 0);
    if (rows.length < count) {
      rows = new Int32Array(count);
      places = new Int32Array(count);
    }
    if (count >= MIN_SORTED_RUN) this.order.sort(queries, first, count, rows, places);
    else for (let i = 0; i < count; i++) rows[(places[i] = i)] = first + i;
    return count;
  }

  private runKernel(kernel: RunKernel, queries: FloatArray, count: number): void {
    const { dimension } = this;
    const { points } = kernel;
    const width = dimension + 1;
    const blockSize = (BLOCK_VALUES / width) | 0;
    if (results.length < count * width + BLOCK_VALUES)
      results = new Float64Array(count * width + BLOCK_VALUES);
    const order = rows;
    for (let start = 0; start < count; start += blockSize) {
      const size = Math.min(blockSize, count - start);
      for (let i = 0; i < size; i++)
        copyRow(queries, order[start + i] * dimension, points, i * dimension, dimension, 1);
      this.work.tally.treeSearches += kernel.run(size);
      if (size === blockSize) results.set(kernel.results, start * width);
      else
        for (let at = 0; at < size * width; at++) results[start * width + at] = kernel.results[at];
    }
  }

  /** Turns D and ∇D into the caller's rows. Returns whether any row was deferred. */
  private writeResults(first: number, count: number, squared: boolean, out: Evaluation): boolean {
    const { dimension } = this;
    const { distance, gradient } = out;
    const source = results;
    const placeOf = places;
    let deferred = false;
    for (let i = 0; i < count; i++) {
      const from = placeOf[i] * (dimension + 1);
      if (source[from] === DEFERRED) deferred = true;
      const value = squared ? source[from] : Math.sqrt(source[from]);
      distance[first + i] = value;
      if (gradient.length === 0) continue;
      copyRow(
        source,
        from + 1,
        gradient,
        (first + i) * dimension,
        dimension,
        squared ? 1 : rootSlope(value),
      );
    }
    return deferred;
  }

  /**
   * Puts a query in the workspace. A huge one is pulled in by a power of two, which is returned;
   * otherwise that is 1, or NaN if the query is not finite.
   */
  private loadPoint(queries: FloatArray, row: number): number {
    const { dimension } = this;
    const { point } = this.work;
    let largest = 0;
    for (let axis = 0; axis < dimension; axis++) {
      point[axis] = queries[row * dimension + axis];
      largest = Math.max(largest, Math.abs(point[axis]));
    }
    if (largest <= HUGE) return 1;
    if (!(largest < Infinity)) return NaN;
    const pulledIn = 2 ** Math.ceil(Math.log2(largest / HUGE));
    for (let axis = 0; axis < dimension; axis++) point[axis] /= pulledIn;
    return pulledIn;
  }

  private evaluateOne(
    queries: FloatArray,
    row: number,
    squared: boolean,
    softmin: boolean,
    out: Evaluation,
  ): void {
    const { field, work, dimension } = this;
    const pulledIn = this.loadPoint(queries, row);
    if (Number.isNaN(pulledIn)) {
      out.distance[row] = NaN;
      out.gradient.fill(NaN, row * dimension, (row + 1) * dimension);
      out.hessian?.fill(NaN, row * dimension ** 2, (row + 1) * dimension ** 2);
      return;
    }
    const leaf = evaluatePoint(field, work, softmin);
    const root = Math.sqrt(work.value);
    const slope = rootSlope(root);
    out.distance[row] = squared ? work.value * pulledIn * pulledIn : root * pulledIn;
    if (out.gradient.length > 0) {
      const factor = squared ? pulledIn : slope;
      for (let axis = 0; axis < dimension; axis++) {
        out.gradient[row * dimension + axis] = factor * work.gradient[axis];
      }
    }
    if (!out.hessian) return;

    this.hessian ??= new FieldHessian(field, work);
    this.hessian.compute(leaf, softmin);
    const { sum } = this.hessian;
    if (!squared) {
      // ∇²√D = (∇²D − 2·∇√D ∇√Dᵀ) / 2√D
      for (let axis = 0; axis < dimension; axis++)
        work.direction[axis] = slope * work.gradient[axis];
      sum.addSquare(-2, work.direction);
      sum.scale(slope / pulledIn);
    }
    sum.copyTo(out.hessian, row * dimension ** 2);
  }
}

/** d√D/dD, taken as 0 at a site. */
function rootSlope(root: number): number {
  return root > 0 ? 0.5 / root : 0;
}

/** A loop of three steps costs more than its copies, and most rows are that long. */
function copyRow(
  source: FloatArray,
  from: number,
  target: Float64Array,
  to: number,
  length: number,
  factor: number,
): void {
  if (length === 3) {
    target[to] = factor * source[from];
    target[to + 1] = factor * source[from + 1];
    target[to + 2] = factor * source[from + 2];
  } else {
    for (let axis = 0; axis < length; axis++) target[to + axis] = factor * source[from + axis];
  }
}
