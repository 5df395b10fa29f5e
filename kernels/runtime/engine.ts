import { instantiate, type Kernel } from './exports.ts';
import { Cache } from './memory/cache.ts';
import { Heap, type Block } from './memory/heap.ts';
import { Pool, workerThreads } from './threads/pool.ts';

/** Asking for a memory that there is no address space for is slow, so it is not done at every call. */
const RETRY_MS = 5000;
const CACHE_BUDGET = 2 ** 31;

export const SHARED = workerThreads !== undefined;

export class OutOfMemory extends RangeError {}

/**
 * The process's one WebAssembly memory, with the kernels and the workers that use it. It is never
 * replaced: a shared memory that is dropped puts no pressure on the collector, so they would pile up.
 */
export class Engine {
  static running: Engine | undefined;
  private static retryAt = 0;

  readonly heap = new Heap(SHARED);
  readonly cache = new Cache<Block>(CACHE_BUDGET, (block) => this.heap.free(block));
  readonly pool = new Pool();
  private readonly kernels = new Map<WebAssembly.Module, Kernel>();

  /** Undefined if there is no address space for a memory. */
  static start(): Engine | undefined {
    try {
      if (!this.running && performance.now() >= this.retryAt) this.running = new Engine();
    } catch {
      this.retryAt = performance.now() + RETRY_MS;
    }
    return this.running;
  }

  kernelOf(module: WebAssembly.Module): Kernel {
    if (!this.kernels.has(module)) this.kernels.set(module, instantiate(module, this.heap.memory));
    return this.kernels.get(module)!;
  }

  allocate(bytes: number): Block {
    const block = this.heap.allocate(bytes) ?? (this.cache.clear(), this.heap.allocate(bytes));
    if (block) return block;
    const megabytes = (count: number): string => `${Math.ceil(count / 2 ** 20)} MiB`;
    throw new OutOfMemory(
      `Out of memory: this call needs ${megabytes(bytes)} more, and the WebAssembly memory cannot ` +
        `grow that far from its ${megabytes(this.heap.buffer.byteLength)} (its limit is 4 GiB). ` +
        'Other builds that are under way share it, and the system may allow less.',
    );
  }
}
