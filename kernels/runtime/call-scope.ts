import { Engine, OutOfMemory, SHARED } from './engine.ts';
import { makeCall, type Call, type Kernel, type Lists } from './exports.ts';
import type { CacheEntry } from './memory/cache.ts';
import { LINE_BYTES, type Block, type Heap } from './memory/heap.ts';
import { moduleFor } from './module.ts';
import { threadCount } from './threads/pool.ts';
import { TaskQueue } from './threads/task-queue.ts';

/** A call on fewer points than this is over before a worker could help. */
const MIN_SHARED_POINTS = 2 ** 14;
/** Fewer threads share a call if their scratch together would be larger than this. */
const MAX_SCRATCH_BYTES = 2 ** 30;

/** Small pieces are cut from blocks of this size, and short arrays are copied with no view of their own. */
const SMALL_BYTES = 2 ** 12;
const SHORT_LENGTH = 64;

export const NO_LISTS: Lists = { sites: 0, shapes: 0 };

type Numbers = Float64Array | Float32Array | Int32Array;
type NumbersType<T> = {
  new (buffer: ArrayBuffer, at: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
};

class LostWorker extends Error {}

let simdAllowed = true;

/** Lets the tests and the benchmarks run the reference where the SIMD kernels would do. */
export function allowSimd(allowed: boolean): void {
  simdAllowed = allowed;
}

/** Runs a call on the SIMD kernels, or on the reference where there are none. */
export function onEngine<Result>(
  dimension: number,
  simd: (scope: CallScope) => Result,
  reference: () => Result,
): Result {
  for (let threads = threadCount(), wasFull = false; ; threads = 1) {
    const scope = CallScope.open(dimension, threads);
    if (!scope) return reference();
    try {
      return simd(scope);
    } catch (error) {
      // What failed for lack of memory may fit on one thread, in a heap with nothing in its way.
      wasFull = error instanceof OutOfMemory && !wasFull;
      if (!wasFull && !(error instanceof LostWorker)) throw error;
    } finally {
      void scope.close();
    }
    if (wasFull) Engine.running!.cache.clear();
  }
}

/** Frees the copy that the engine may hold of an index's arrays. */
export function forget(...owners: (object | undefined)[]): void {
  for (const owner of owners) if (owner) Engine.running?.cache.remove(owner);
}

/** One call's use of the engine: its memory, which is freed when it closes, and its threads. */
export class CallScope {
  readonly kernel: Kernel;
  readonly heap: Heap;
  private readonly blocks: Block[] = [];
  private readonly entries: CacheEntry<Block>[] = [];
  private readonly scratches: Block[] = [];
  /** What is left of the last block for small pieces. */
  private spareBytes = 0;
  private spareEnd = 0;
  private queue: TaskQueue<unknown> | undefined;
  /** Set once a job was left unfinished. It resolves when no worker can write to this call's memory. */
  private workersGone: Promise<void> | undefined;

  static open(dimension: number, threads: number): CallScope | undefined {
    const module = simdAllowed ? moduleFor(dimension, SHARED) : undefined;
    const engine = module && Engine.start();
    return engine && new CallScope(engine, module, dimension, SHARED ? threads : 1);
  }

  private constructor(
    private readonly engine: Engine,
    private readonly module: WebAssembly.Module,
    readonly dimension: number,
    public threads: number,
  ) {
    this.kernel = engine.kernelOf(module);
    this.heap = engine.heap;
  }

  /** Frees the call's memory: at once, unless it must wait for workers to end. */
  close(): Promise<void> | void {
    const free = (): void => {
      for (const block of this.blocks.reverse()) this.heap.free(block);
      for (const entry of this.entries) entry.users--;
    };
    this.endJob();
    return this.workersGone ? this.workersGone.then(free) : free();
  }

  /** Returns the address of memory that is not cleared. */
  take(bytes: number): number {
    const lines = LINE_BYTES * (Math.ceil(bytes / LINE_BYTES) + 1);
    if (lines > SMALL_BYTES / 4) return this.takeBlock(bytes).at;
    if (lines > this.spareBytes)
      this.spareEnd = this.takeBlock(SMALL_BYTES).at + (this.spareBytes = SMALL_BYTES);
    return this.spareEnd - (this.spareBytes -= lines) - lines;
  }

  /** Gives back early what `take` returned, which no worker may still use. A small piece stays taken. */
  free(at: number): void {
    const place = this.blocks.findLastIndex((block) => block.at === at);
    if (this.blocks[place]?.bytes > 2 * SMALL_BYTES)
      this.heap.free(this.blocks.splice(place, 1)[0]);
  }

  /** Copies values into the heap as float64. */
  write(at: number, values: ArrayLike<number>): void {
    const { floats } = this.heap;
    if (values.length > SHORT_LENGTH) floats.set(values, at / 8);
    else for (let from = 0, to = at / 8; from < values.length;) floats[to++] = values[from++];
  }

  /** Fills an array from the heap, and returns it. */
  read<T extends Float64Array | Int32Array>(at: number, into: T): T {
    const whole = into.BYTES_PER_ELEMENT === 8 ? this.heap.floats : this.heap.ints;
    const first = at / into.BYTES_PER_ELEMENT;
    if (into.length > SHORT_LENGTH) into.set(whole.subarray(first, first + into.length));
    else for (let to = 0; to < into.length; to++) into[to] = whole[first + to];
    return into;
  }

  /** It lasts only until more memory is taken. */
  view<T extends Numbers>(Type: NumbersType<T>, at: number, length: number): T {
    return new Type(this.heap.buffer, at >>> 0, length);
  }

  /** Copies values into memory of their own. */
  put(Type: NumbersType<Numbers>, values: ArrayLike<number>): number {
    const at = this.take(Type.BYTES_PER_ELEMENT * values.length);
    this.view(Type, at, values.length).set(values);
    return at;
  }

  /** The address of something that outlives the call, which is made again if it was evicted. */
  cached(owner: object, make: (take: (bytes: number) => number) => void): number {
    const { cache } = this.engine;
    const entry = cache.entryOf(owner);
    entry.users++;
    this.entries.push(entry);
    if (entry.block) return entry.block.at;
    // The block is the call's own until it is whole.
    let block!: Block;
    make((bytes) => (cache.makeRoom(bytes), (block = this.takeBlock(bytes)).at));
    this.blocks.splice(this.blocks.lastIndexOf(block), 1);
    cache.fill(entry, block);
    return block.at;
  }

  /** Scratch for each of some threads. The first is put to use on this one. */
  scratchFor(lists: Lists, threads = 1): number[] {
    const bytes = this.scratchBytes(lists);
    const addresses: number[] = [];
    for (let thread = 0; thread < threads; thread++) {
      if (!(this.scratches[thread]?.bytes >= bytes)) this.scratches[thread] = this.takeBlock(bytes);
      addresses.push(this.scratches[thread].at);
    }
    this.kernel.useScratch(addresses[0], lists.sites, lists.shapes);
    return addresses;
  }

  /** How many threads should share the work on this many points. */
  threadsFor(points: number, lists = NO_LISTS): number {
    if (points < MIN_SHARED_POINTS) return 1;
    return Math.max(
      1,
      Math.min(this.threads, Math.floor(MAX_SCRATCH_BYTES / this.scratchBytes(lists))),
    );
  }

  /** Makes the calls, in any order and on any thread. This one does `meanwhile` before it joins in. */
  run(calls: readonly Call[], lists: Lists, threads: number, meanwhile?: () => void): void {
    if (threads === 1) {
      this.scratchFor(lists);
      for (const call of calls) makeCall(this.kernel, call);
      return;
    }
    const queue = this.startJob({ calls }, calls.length, lists, threads);
    meanwhile?.();
    for (const task of queue.ownTasks()) makeCall(this.kernel, calls[task]);
    if (!queue.wait()) throw new LostWorker();
    this.endJob();
  }

  /** Offers a job's tasks to the workers. This thread's own scratch is left in use. */
  startJob<Result>(job: object, tasks: number, lists: Lists, threads: number): TaskQueue<Result> {
    const { dimension, module, kernel } = this;
    const queue = (this.queue = new TaskQueue<Result>(tasks, () =>
      scratches.reduce((sum, scratch) => sum + kernel.heartbeatsOf(scratch), 0),
    ));
    const workers = this.engine.pool.take(
      Math.min(threads, tasks, this.threadsFor(Infinity, lists)) - 1,
    );
    const [, ...scratches] = this.scratchFor(lists, 1 + workers.length);
    const message = { job, dimension, lists, code: { module, memory: this.heap.memory } };
    workers.forEach((worker, at) => queue.send(worker, { ...message, scratch: scratches[at] }));
    return queue;
  }

  /** After a job that is left unfinished, the workers are ended and the call goes on alone. */
  endJob(): void {
    if (!this.queue) return;
    if (this.queue.close()) [this.workersGone, this.threads] = [this.engine.pool.interrupt(), 1];
    this.queue = undefined;
    this.engine.pool.release();
  }

  private takeBlock(bytes: number): Block {
    const block = this.engine.allocate(bytes);
    this.blocks.push(block);
    return block;
  }

  private scratchBytes({ sites, shapes }: Lists): number {
    return this.kernel.useScratch(0, sites, shapes) >>> 0;
  }
}
