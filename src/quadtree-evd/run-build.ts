/** The two ways to run a build: to its end at once, or in slices that leave the event loop free. */
import { CallScope } from '../../kernels/runtime/call-scope.ts';
import { MAX_THREADS, threadCount } from '../../kernels/runtime/threads/pool.ts';
import type { AsyncBuildOptions } from '../arguments/build-options.ts';
import { checkInteger, mismatch } from '../arguments/checks.ts';
import { JobRunner, type Pipeline } from './job-runner.ts';

const SLICE_MS = 4;

type Build<Result> = (runner: JobRunner) => Pipeline<Result>;

export function runSync<Result>(dimension: number, build: Build<Result>): Result {
  const runner = new JobRunner(CallScope.open(dimension, threadCount()));
  try {
    const steps = build(runner);
    for (let step = steps.next(); ;) {
      if (step.done) return step.value;
      step = steps.next(typeof step.value === 'object' ? step.value.wait() : undefined);
    }
  } finally {
    void runner.scope?.close();
  }
}

export async function runAsync<Result>(
  dimension: number,
  build: Build<Result>,
  options: AsyncBuildOptions,
): Promise<Result> {
  checkAsyncOptions(options);
  const { onProgress, signal, workers = threadCount() } = options;
  signal?.throwIfAborted();
  let reported = -1;
  const report = (fraction: number): void => {
    if (fraction > reported) onProgress?.((reported = fraction));
    signal?.throwIfAborted();
  };

  const runner = new JobRunner(CallScope.open(dimension, Math.max(1, workers)));
  try {
    const steps = build(runner);
    for (let fraction = 0, sliceEnd = 0; ;) {
      if (performance.now() >= sliceEnd) {
        report(fraction);
        await nextTask();
        signal?.throwIfAborted();
        sliceEnd = performance.now() + SLICE_MS;
      }
      const step = steps.next();
      if (step.done) {
        onProgress?.(1);
        return step.value;
      }
      if (typeof step.value === 'object') await new Promise((resolve) => setTimeout(resolve, 1));
      else fraction = step.value ?? fraction;
    }
  } finally {
    await runner.scope?.close();
  }
}

/** Lets timers, input and painting run. A timer comes last, since it is clamped, and more so in a hidden tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    if (typeof MessageChannel !== 'function') return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

function checkAsyncOptions({ workers, onProgress, signal }: AsyncBuildOptions): void {
  if (workers !== undefined) checkInteger('workers', workers, 0, MAX_THREADS);
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw new TypeError(mismatch('onProgress', 'a function', onProgress));
  }
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw new TypeError(mismatch('signal', 'an AbortSignal', signal));
  }
}
