/** What the calling thread and its workers both know about a job that they share. */
import type { MessagePort } from 'node:worker_threads';
import type { Call, Lists } from '../exports.ts';

// A job's counters, in shared memory.
export const NEXT_TASK = 0;
export const TASKS_DONE = 1;
export const FAILED = 2;
export const COUNTER_BYTES = 12;

/** The simplest job: each task is one call of a kernel. */
export interface CallJob {
  readonly calls: readonly Call[];
}

export interface JobMessage<Job> {
  readonly job: Job;
  readonly taskCount: number;
  readonly counters: Int32Array;
  readonly dimension: number;
  /** This worker's own scratch. */
  readonly scratch: number;
  readonly lists: Lists;
  /** Sent with a worker's first job in each dimension. */
  readonly code?: { readonly module: WebAssembly.Module; readonly memory: WebAssembly.Memory };
  /** Takes `[task, result]`, for jobs whose tasks have results. */
  readonly results?: MessagePort;
}

/** The next task that no thread has taken, or −1. */
export function claimTask(counters: Int32Array, taskCount: number): number {
  const task = Atomics.add(counters, NEXT_TASK, 1);
  return task < taskCount ? task : -1;
}

export function countUp(counters: Int32Array, counter: typeof TASKS_DONE | typeof FAILED): void {
  Atomics.add(counters, counter, 1);
  Atomics.notify(counters, TASKS_DONE);
}
