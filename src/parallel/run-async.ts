import type { AsyncBuildOptions } from '../build-options.ts';
import { checkInteger, mismatch } from '../checks.ts';
import { runBatchHere, type BatchResults, type Pipeline } from '../quadtree-evd/jobs.ts';
import { WorkerPool } from './worker-pool.ts';

const SLICE_MS = 12;
const MAX_WORKERS = 256;

/** Drives a build in short slices, and gives its batches to worker threads where there are any. */
export async function runAsync<Result>(
  pipeline: Pipeline<Result>,
  { workers, onProgress, signal }: AsyncBuildOptions,
): Promise<Result> {
  if (workers !== undefined) checkInteger('workers', workers, 0, MAX_WORKERS);
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw new TypeError(mismatch('onProgress', 'a function', onProgress));
  }
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw new TypeError(mismatch('signal', 'an AbortSignal', signal));
  }

  let reported = -1;
  const report = (fraction: number): void => {
    if (fraction > reported) onProgress?.((reported = fraction));
  };
  let progress = 0;
  let sliceEnd = 0;
  const pause = async (): Promise<void> => {
    signal?.throwIfAborted();
    report(progress);
    await nextTask();
    signal?.throwIfAborted();
    sliceEnd = performance.now() + SLICE_MS;
  };

  const pool = WorkerPool.create(workers);
  const drive = async <T>(steps: Pipeline<T>): Promise<T> => {
    let results: BatchResults;
    for (;;) {
      if (performance.now() >= sliceEnd) await pause();
      const step = steps.next(results);
      if (step.done) return step.value;
      if (typeof step.value !== 'object') progress = step.value ?? progress;
      else if (pool?.suits(step.value)) results = await pool.run(step.value, report, signal);
      else results = await drive(runBatchHere(step.value));
    }
  };
  try {
    const result = await drive(pipeline);
    await pause();
    report(1);
    return result;
  } finally {
    await pool?.close();
  }
}

/** Lets timers, input and painting run. A timer would be clamped, and more so in a hidden tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}
