/** A worker's side of the pool. Between jobs it sleeps in its event loop. */
import type { Steps } from '../../reference/steps.ts';
import { instantiate, makeCall, type Kernel, type ThreadContext } from '../exports.ts';
import {
  claimTask,
  countUp,
  FAILED,
  TASKS_DONE,
  type CallJob,
  type JobMessage,
} from './protocol.ts';

/** `runTask` does one task of a job that is more than calls of kernels, and returns its result. */
export function serve<Job extends object>(
  runTask: (job: Job, task: number, thread: ThreadContext) => Steps<unknown>,
): void {
  const { parentPort } = process.getBuiltinModule('worker_threads');
  const kernels = new Map<number, Kernel>();
  let memory: WebAssembly.Memory;
  let unfinished: Int32Array | undefined;
  // Also after an uncaught error. It spares the calling thread from waiting in vain.
  process.on('exit', () => unfinished && countUp(unfinished, FAILED));

  parentPort!.on('message', (message: JobMessage<Job | CallJob>) => {
    const { job, taskCount, counters, dimension, scratch, lists, code, results } = message;
    if (code) kernels.set(dimension, instantiate(code.module, (memory = code.memory)));
    const kernel = kernels.get(dimension)!;
    kernel.useScratch(scratch, lists.sites, lists.shapes);
    // A job's memory may be touched only while one of its tasks is held.
    for (let task; (task = claimTask(counters, taskCount)) >= 0;) {
      unfinished = counters;
      if ('calls' in job) makeCall(kernel, job.calls[task]);
      else {
        const steps = runTask(job, task, { kernel, memory, scratch });
        let step;
        while (!(step = steps.next()).done) kernel.heartbeat();
        results!.postMessage([task, step.value]);
      }
      unfinished = undefined;
      countUp(counters, TASKS_DONE);
    }
  });
}
