/** Node's worker threads. They are looked up at run time, so a browser bundle needs nothing of Node's. */
import type { Worker } from 'node:worker_threads';
// eslint-disable-next-line no-restricted-imports -- it is text, and holds the index's build too
import { WORKER_SOURCE } from '../../../src/generated/worker-source.ts';

const DEFAULT_MAX_THREADS = 8;
export const MAX_THREADS = 256;
/** After a worker failed to start or died, no other is started for this long. */
const RETRY_MS = 1000;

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

export interface Member {
  readonly worker: Worker;
  /** Those whose kernels it has been sent. */
  readonly dimensions: Set<number>;
  alive: boolean;
}

/** The workers of one memory. None keeps the process alive. */
export class Pool {
  private members: Member[] = [];

  /** Up to `count` workers, some of which may still be starting. */
  take(count: number): Member[] {
    this.members = this.members.filter((member) => member.alive);
    while (workerThreads && this.members.length < count && performance.now() >= retryAt) {
      try {
        this.members.push(startMember());
      } catch {
        retryAt = performance.now() + RETRY_MS;
      }
    }
    return this.members.slice(0, count);
  }

  /** Ends every worker. The pool can start others later. */
  async disband(): Promise<void> {
    const leaving = this.members.splice(0);
    for (const member of leaving) member.alive = false;
    await Promise.all(leaving.map(({ worker }) => worker.terminate()));
  }
}

function startMember(): Member {
  const worker = new workerThreads!.Worker(WORKER_SOURCE, { eval: true, execArgv: [] });
  const member = { worker, dimensions: new Set<number>(), alive: true };
  const lose = (): void => {
    if (member.alive) retryAt = performance.now() + RETRY_MS;
    member.alive = false;
  };
  worker.on('error', lose).on('exit', lose).unref();
  return member;
}
