/** Node's worker threads. They are looked up at run time, so a browser bundle needs nothing of Node's. */
import type { Worker } from 'node:worker_threads';
// eslint-disable-next-line no-restricted-imports -- it is text, and holds the index's build too
import { WORKER_SOURCE } from '../../../src/generated/worker-source.ts';

const DEFAULT_MAX_THREADS = 8;
export const MAX_THREADS = 256;
/** After a worker failed to start or died, no other is started for this long. */
const RETRY_MS = 1000;
const IDLE_MS = 5000;
const CODE_RANGE_MB = 32;
/** The address space that a worker may come to take, and that which is left for the program. */
const WORKER_BYTES = 2 ** 28;
const RESERVE_BYTES = 2 ** 29;

export const workerThreads =
  WORKER_SOURCE !== '' && typeof SharedArrayBuffer === 'function'
    ? globalThis.process?.getBuiltinModule?.('worker_threads')
    : undefined;

let chosenCount: number | undefined;
let retryAt = 0;

/** How many threads may share a call, the calling one included. */
export function threadCount(): number {
  if (!workerThreads) return 1;
  const os = process.getBuiltinModule('os');
  return (chosenCount ??= Math.min(DEFAULT_MAX_THREADS, os.availableParallelism()));
}

export function setThreadCount(count: number): void {
  chosenCount = count;
}

export interface PoolWorker {
  readonly thread: Worker;
  /** Those whose kernels it has been sent. */
  readonly dimensions: Set<number>;
  alive: boolean;
}

/** The engine's workers. None keeps the process alive. */
export class Pool {
  private workers: PoolWorker[] = [];
  private users = 0;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;
  private ended: Promise<unknown> = Promise.resolve();
  private interruptions = 0;

  /** Up to `count` workers, some of which may still be starting. `release` must follow. */
  take(count: number): PoolWorker[] {
    this.users++;
    this.workers = this.workers.filter((worker) => worker.alive);
    if (this.workers.length < count && this.interruptions === 0 && performance.now() >= retryAt) {
      try {
        for (let room = spareAddressSpace(); this.workers.length < count;) {
          if ((room -= WORKER_BYTES) < RESERVE_BYTES) throw new Error('No room for a worker');
          this.workers.push(startWorker());
        }
      } catch {
        retryAt = performance.now() + RETRY_MS;
      }
    }
    return this.workers.slice(0, count);
  }

  release(): void {
    this.users--;
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.users === 0 && this.endWorkers(), IDLE_MS);
    this.idleTimer.unref?.();
  }

  /** Ends every worker. None starts until they are gone, so the memory that waits for that cannot pile up. */
  async interrupt(): Promise<void> {
    this.interruptions++;
    await this.endWorkers();
    this.interruptions--;
  }

  private endWorkers(): Promise<unknown> {
    const leaving = this.workers.splice(0);
    for (const worker of leaving) worker.alive = false;
    const exits = leaving.map(({ thread }) => thread.terminate());
    return (this.ended = Promise.all([this.ended, ...exits]).then(() => undefined));
  }
}

function startWorker(): PoolWorker {
  const options = { eval: true, execArgv: [], resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB } };
  const thread = new workerThreads!.Worker(WORKER_SOURCE, options);
  const worker = { thread, dimensions: new Set<number>(), alive: true };
  const lose = (): void => {
    if (worker.alive) retryAt = performance.now() + RETRY_MS;
    worker.alive = false;
  };
  thread.on('error', lose).on('exit', lose).unref();
  return worker;
}

/** What `ulimit -v` leaves, on Linux. V8 aborts the whole process when a worker finds too little. */
function spareAddressSpace(): number {
  try {
    const numberIn = (file: string, pattern: RegExp): number =>
      Number(pattern.exec(process.getBuiltinModule('fs').readFileSync(file, 'utf8'))![1]);
    const limit = numberIn('/proc/self/limits', /^Max address space +(\d+)/m);
    return limit - 1024 * numberIn('/proc/self/status', /^VmSize:\s+(\d+)/m);
  } catch {
    return Infinity;
  }
}
