import { setThreads } from 'tfjs-smooth-distance/geometry';
import { TaskQueue } from '../../kernels/runtime/threads/task-queue.ts';
import { atEveryDistance } from './hunt.ts';
import { build, CLOUDS, MESHES } from './shapes.ts';

test.each([
  ['a cloud', CLOUDS['a circle']()],
  ['a mesh', MESHES['a ring of segments']()],
])('%s that fades has the same bits on three threads', (_, shape) => {
  const index = build(shape, 0.3);
  const queries = atEveryDistance(index, shape.vertices ?? shape, 17_000);
  const gradient = () =>
    Buffer.from(index.evaluate(queries, { method: 'softmin' }).gradient.buffer);
  setThreads(1);
  const expected = gradient();
  setThreads(3);
  // The calling thread takes no task, so the workers answer every query.
  const spy = jest.spyOn(TaskQueue.prototype, 'ownTasks').mockImplementation(function* () {});
  expect(Buffer.compare(gradient(), expected)).toBe(0);
  expect(spy).toHaveBeenCalled();
  spy.mockRestore();
});
