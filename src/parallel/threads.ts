/** Node's worker threads. They are looked up at run time, so a browser bundle needs nothing of Node's. */
import type { Worker } from 'node:worker_threads';
import { WORKER_SOURCE } from '../generated/worker-source.ts';
import type { JobResult } from '../quadtree-evd/jobs.ts';
import type { JobMessage, Reply } from './messages.ts';

const DEFAULT_MAX_THREADS = 8;
/** A new thread spends most of a second compiling, so one that is done waits for the next build. */
export const IDLE_MS = 5000;

const idle = new Map<Worker, ReturnType<typeof setTimeout>>();

/** How many threads may build, the calling one included. */
export function threadCount(wanted: number | undefined): number {
  const os = globalThis.process?.getBuiltinModule?.('os');
  return os ? (wanted ?? Math.min(DEFAULT_MAX_THREADS, os.availableParallelism())) : 1;
}

export function takeWorker(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    worker.ref();
    return worker;
  }
  const threads = globalThis.process.getBuiltinModule('worker_threads');
  return new threads.Worker(WORKER_SOURCE, { eval: true, execArgv: [] });
}

/** An idle worker does not keep the process alive. */
export function releaseWorker(worker: Worker): void {
  const retire = (): void => {
    idle.delete(worker);
    void worker.terminate();
  };
  worker.unref();
  idle.set(worker, setTimeout(retire, IDLE_MS).unref());
}

/** Runs one job. It rejects if the worker fails, `advance` throws or the signal aborts. */
export async function runOnWorker(
  worker: Worker,
  message: JobMessage,
  advance: (fraction: number) => void,
  signal: AbortSignal,
): Promise<JobResult | undefined> {
  const { on } = globalThis.process.getBuiltinModule('events');
  worker.postMessage(message);
  for await (const [reply] of on(worker, 'message', { signal, close: ['exit'] }) as AsyncIterable<
    [Reply]
  >) {
    if (typeof reply !== 'number') return reply.result;
    advance(reply);
  }
  throw new Error('A worker thread stopped before it had built its part of the index');
}
