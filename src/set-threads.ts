import { MAX_THREADS, setThreadCount } from '../kernels/runtime/threads/pool.ts';
import { checkInteger } from './arguments/checks.ts';

/**
 * Sets how many threads share a large call in Node, the calling one included. The default is one per
 * core, up to 8. Results do not depend on it, and browsers stay on one thread.
 */
export function setThreads(count: number): void {
  setThreadCount(checkInteger('count', count, 1, MAX_THREADS));
}
