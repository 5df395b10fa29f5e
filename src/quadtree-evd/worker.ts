/** The program of a worker thread. It is bundled into a string, so it runs wherever the package does. */
import { serve } from '../../kernels/runtime/threads/serve.ts';
import { runJob, type Batch } from './jobs.ts';
import { inSharedMemory } from '../../kernels/runtime/threads/shared-memory.ts';

serve<Batch>(function* (batch, task, thread) {
  return yield* inSharedMemory(yield* runJob(batch, task, thread));
});
