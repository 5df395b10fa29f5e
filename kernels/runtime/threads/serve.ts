/** A worker's side of the pool. Between jobs it sleeps in its event loop. */
import {
  claimTask,
  countUp,
  FAILED,
  TASKS_DONE,
  type Assignment,
  type CallJob,
} from './protocol.ts';
import { instantiate, makeCall, type Kernel, type Workplace } from '../exports.ts';

/** `runTask` does one task of a job that is more than calls of kernels, and returns its result. */
export function serve<Job extends object>(
  runTask: (job: Job, task: number, place: Workplace) => unknown,
): void {
  const { parentPort } = process.getBuiltinModule('worker_threads');
  const kernels = new Map<number, Kernel>();
  let memory: WebAssembly.Memory;
  let unfinished: Int32Array | undefined;
  // Also after an uncaught error. It spares the calling thread from waiting in vain.
  process.on('exit', () => unfinished && countUp(unfinished, FAILED));

  parentPort!.on('message', (assignment: Assignment<Job | CallJob>) => {
    const { job, taskCount, board, dimension, scratch, lists, code, results } = assignment;
    if (code) kernels.set(dimension, instantiate(code.module, (memory = code.memory)));
    const kernel = kernels.get(dimension)!;
    kernel.useScratch(scratch, lists.sites, lists.shapes);
    // A job's memory may be touched only while one of its tasks is held.
    for (let task; (task = claimTask(board, taskCount)) >= 0;) {
      unfinished = board;
      if ('calls' in job) makeCall(kernel, job.calls[task]);
      else results!.postMessage([task, runTask(job, task, { kernel, memory, scratch })]);
      unfinished = undefined;
      countUp(board, TASKS_DONE);
    }
  });
}
