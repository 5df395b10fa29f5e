import { instantiate, type Kernel } from './exports.ts';
import { Heap, type Block } from './memory/heap.ts';
import { Pool, workerThreads, type Member } from './threads/pool.ts';
import { Residents } from './memory/cache.ts';

/** Workers end when they have had no job for this long. So does a large memory, which cannot shrink. */
export const IDLE_MS = 5000;
const LARGE_BYTES = 2 ** 28;

export const SHARED = workerThreads !== undefined;

/** The process's one WebAssembly memory, with the kernels and the workers that use it. */
export class Machine {
  private static current: Machine | undefined;
  private static retryAt = 0;

  readonly heap = new Heap(SHARED);
  readonly residents = new Residents(this.heap);
  private readonly pool = new Pool();
  private readonly kernels = new Map<WebAssembly.Module, Kernel>();
  private frames = 0;
  private hasWorked = false;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  /** Undefined if there is no address space for a memory. Asking again at once would be slow. */
  static get(): Machine | undefined {
    try {
      if (!this.current && performance.now() >= this.retryAt) this.current = new Machine();
    } catch {
      this.retryAt = performance.now() + IDLE_MS;
    }
    return this.current;
  }

  /** The machine that is in use, if any. */
  static get running(): Machine | undefined {
    return this.current;
  }

  kernelOf(module: WebAssembly.Module): Kernel {
    if (!this.kernels.has(module)) this.kernels.set(module, instantiate(module, this.heap.memory));
    return this.kernels.get(module)!;
  }

  allocate(bytes: number): Block {
    let block = this.heap.allocate(bytes);
    if (!block) {
      this.residents.shrinkTo(0);
      block = this.heap.allocate(bytes);
    }
    if (block) return block;
    const megabytes = (count: number): string => `${Math.ceil(count / 2 ** 20)} MiB`;
    throw new RangeError(
      `Out of memory: this call needs ${megabytes(bytes)} more, and the WebAssembly memory cannot ` +
        `grow that far from its ${megabytes(this.heap.buffer.byteLength)} (its limit is 4 GiB). ` +
        'Use fewer points at a time, or a smaller maxBytes.',
    );
  }

  takeWorkers(count: number): Member[] {
    if (count <= 0 || this !== Machine.current) return [];
    this.hasWorked = true;
    return this.pool.take(count);
  }

  /**
   * Leaves this memory to the calls that are using it, and lets the next one make another. That makes
   * a lost worker harmless: whatever it still writes, it writes here.
   */
  abandon(): Promise<void> {
    if (this === Machine.current) Machine.current = undefined;
    clearTimeout(this.idleTimer);
    return this.pool.disband();
  }

  enter(): void {
    this.frames++;
  }

  leave(): void {
    const isLarge = this.heap.buffer.byteLength > LARGE_BYTES;
    if (--this.frames > 0 || !(this.hasWorked || isLarge) || this !== Machine.current) return;
    this.hasWorked = false;
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => {
      if (this.frames > 0) this.hasWorked = true;
      else void (isLarge ? this.abandon() : this.pool.disband());
    }, IDLE_MS);
    this.idleTimer.unref?.();
  }
}
