/** The program of a worker thread. It is bundled into a string, so it runs wherever the package does. */
import { runToEnd } from '../../kernels/reference/steps.ts';
import { serve } from '../../kernels/runtime/threads/serve.ts';
import { runJob, type Batch } from './jobs.ts';
import { inSharedMemory } from '../../kernels/runtime/threads/shared-memory.ts';

serve<Batch>((batch, task, place) =>
  runToEnd(inSharedMemory(runToEnd(runJob(batch, task, place)))),
);
