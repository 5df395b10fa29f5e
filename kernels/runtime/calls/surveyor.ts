import type { Expansion } from '../../reference/build/certify.ts';
import { LIST_CAPACITY, ReferenceSurveyor, type Surveyor } from '../../reference/build/surveyor.ts';
import type { SiteTree } from '../../reference/tree/site-tree.ts';
import * as exchange from '../../simd/build/exchange.ts';
import type { Kernel, Lists, ThreadContext } from '../exports.ts';

const ENTRIES_PER_HOLDER = 8;

/** What a surveyor's scratch must hold. */
export function surveyorLists(tree: SiteTree): Lists {
  return { sites: tree.size, shapes: LIST_CAPACITY / ENTRIES_PER_HOLDER };
}

/** `treeAt` is the address of the tree's twin in the thread's memory. */
export function surveyorFor(
  tree: SiteTree,
  treeAt: number,
  thread: ThreadContext | undefined,
): Surveyor {
  return thread ? new SimdSurveyor(tree, treeAt, thread) : new ReferenceSurveyor(tree);
}

class SimdSurveyor implements Surveyor {
  lists: Int32Array = new Int32Array(0);
  private exchange: Float64Array = new Float64Array(0);
  private readonly kernel: Kernel;

  constructor(
    readonly tree: SiteTree,
    private readonly at: number,
    private readonly thread: ThreadContext,
  ) {
    this.kernel = thread.kernel;
    this.resume();
  }

  get site(): number {
    return this.exchange[exchange.EXCHANGE_SITE] | 0;
  }

  get squared(): number {
    return this.exchange[exchange.EXCHANGE_SQUARED];
  }

  get count(): number {
    return this.exchange[exchange.EXCHANGE_COUNT] | 0;
  }

  resume(): void {
    const { kernel, memory, scratch } = this.thread;
    const { sites, shapes } = surveyorLists(this.tree);
    kernel.useScratch(scratch, sites, shapes);
    // A memory that is not shared empties its views when it grows.
    if (this.exchange.length > 0) return;
    this.exchange = new Float64Array(memory.buffer, scratch, exchange.EXCHANGE_LENGTH);
    this.lists = new Int32Array(memory.buffer, kernel.listsAt() >>> 0, LIST_CAPACITY);
  }

  findNearest(point: Float64Array): void {
    this.write(exchange.EXCHANGE_POINT, point);
    this.kernel.findNearest(this.at);
  }

  hasSites(point: Float64Array, bound: number, wanted: number): boolean {
    this.write(exchange.EXCHANGE_POINT, point);
    return wanted <= this.tree.size && this.kernel.hasSites(this.at, bound, wanted) !== 0;
  }

  setBox(centre: Float64Array, halfSides: Float64Array, rho: number): void {
    this.write(exchange.EXCHANGE_CENTRE, centre);
    this.write(exchange.EXCHANGE_HALF_SIDES, halfSides);
    this.exchange[exchange.EXCHANGE_RHO] = rho;
  }

  gather(pivot: number, at: number, limit: number): number {
    return this.kernel.gather(this.at, pivot, at, limit);
  }

  countCandidates(pivot: number, grain: number, limit: number): number {
    return this.kernel.countCandidates(this.at, pivot, grain, limit);
  }

  narrow(from: number, to: number, at: number): number {
    return this.kernel.narrow(this.at, from, to, at);
  }

  tighten(from: number, to: number): number {
    return this.kernel.tighten(this.at, from, to);
  }

  certify({ centre, toNearest, unit, alpha, beta }: Expansion, spread: Float64Array): void {
    this.write(exchange.EXCHANGE_POINT, centre);
    this.write(exchange.EXCHANGE_TO_NEAREST, toNearest);
    this.write(exchange.EXCHANGE_SPREAD, spread);
    this.kernel.certify(this.at, unit, alpha, beta);
    for (let entry = 0; entry < spread.length; entry++)
      spread[entry] = this.exchange[exchange.EXCHANGE_SPREAD + entry];
  }

  private write(at: number, values: Float64Array): void {
    for (let entry = 0; entry < values.length; entry++) this.exchange[at + entry] = values[entry];
  }
}
