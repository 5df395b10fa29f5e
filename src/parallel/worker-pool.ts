import type { Worker } from 'node:worker_threads';
import { WORKER_SOURCE } from '../generated/worker-source.ts';
import {
  batchProgress,
  type Batch,
  type BatchResults,
  type JobResult,
} from '../quadtree-evd/jobs.ts';
import type { JobMessage, Reply } from './messages.ts';

const DEFAULT_MAX_WORKERS = 8;

/** Node's worker threads, started when the first batch needs them. */
export class WorkerPool {
  private readonly workers: Worker[] = [];
  /** Large arrays that many jobs read, each with its copy in shared memory. */
  private readonly shared = new WeakMap<object, unknown>();

  private constructor(
    private readonly size: number,
    private readonly start: () => Worker,
  ) {}

  /** Undefined outside Node, or if one thread is all there is to use. */
  static create(wanted: number | undefined): WorkerPool | undefined {
    // Looked up at run time, so that a browser bundle holds nothing of Node's.
    const node = globalThis.process;
    const threads = node?.getBuiltinModule?.('worker_threads');
    if (!threads) return undefined;
    const size =
      wanted ?? Math.min(DEFAULT_MAX_WORKERS, node.getBuiltinModule('os').availableParallelism());
    const start = (): Worker => new threads.Worker(WORKER_SOURCE, { eval: true, execArgv: [] });
    return size > 1 ? new WorkerPool(size, start) : undefined;
  }

  /** A small cloud is one region, and done before a thread could warm up. */
  suits({ jobs }: Batch): boolean {
    return this.workers.length > 0 || jobs.filter((job) => 'boxes' in job).length > 1;
  }

  async run(
    batch: Batch,
    report: (fraction: number) => void,
    signal?: AbortSignal,
  ): Promise<BatchResults> {
    const { jobs } = batch;
    while (this.workers.length < Math.min(this.size, jobs.length)) this.workers.push(this.start());
    const results: JobResult[] = [];
    const fractions = jobs.map(() => 0);
    let next = 0;
    let bytes = 0;

    const serve = async (worker: Worker): Promise<void> => {
      for (let first = true; next < jobs.length && bytes <= batch.maxBytes; first = false) {
        const id = next++;
        const advance = (fraction: number): void => {
          fractions[id] = fraction;
          report(
            batchProgress(
              batch,
              fractions.reduce((a, b) => a + b),
            ),
          );
        };
        const job =
          'patches' in jobs[id] ? { ...jobs[id], patches: this.share(jobs[id].patches) } : jobs[id];
        const result = await ask(
          worker,
          { job, tree: first ? this.share(batch.tree) : undefined },
          advance,
          signal,
        );
        bytes += result?.bytes ?? Infinity;
        results[id] = result!;
        advance(1);
      }
    };
    await Promise.all(this.workers.map(serve));
    return bytes <= batch.maxBytes ? results : undefined;
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private share<T extends object>(arrays: T): T {
    if (!this.shared.has(arrays)) {
      const entries = Object.entries(arrays).map(([key, value]) => [key, inSharedMemory(value)]);
      this.shared.set(arrays, Object.fromEntries(entries));
    }
    return this.shared.get(arrays) as T;
  }
}

function inSharedMemory(value: unknown): unknown {
  if (!(value instanceof Float64Array || value instanceof Int32Array)) return value;
  const buffer = new SharedArrayBuffer(value.byteLength);
  const copy = value instanceof Float64Array ? new Float64Array(buffer) : new Int32Array(buffer);
  copy.set(value);
  return copy;
}

/** Runs one job. It rejects if the worker fails, `advance` throws or the signal aborts. */
async function ask(
  worker: Worker,
  message: JobMessage,
  advance: (fraction: number) => void,
  signal?: AbortSignal,
): Promise<JobResult | undefined> {
  const { on } = globalThis.process.getBuiltinModule('events');
  signal?.throwIfAborted();
  worker.postMessage(message);
  try {
    for await (const [reply] of on(worker, 'message', { signal, close: ['exit'] }) as AsyncIterable<
      [Reply]
    >) {
      if (typeof reply !== 'number') return reply.result;
      advance(reply);
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  }
  throw new Error('A worker thread stopped before it had built its part of the index');
}
