import { copyInSteps, type Steps } from '../../reference/steps.ts';

/** A message copies a smaller array for less than it costs to share it. */
const MIN_SHARED_BYTES = 2 ** 12;

/**
 * Copies the typed arrays in nested records and lists to where other threads can read them, once each.
 * Transferring them would detach their buffers, which slows every later loop of the sender in V8.
 */
export function* inSharedMemory<T>(value: T, copies = new WeakMap<object, unknown>()): Steps<T> {
  if (typeof value !== 'object' || value === null) return value;
  if (!copies.has(value)) copies.set(value, yield* sharedCopy(value, copies));
  return copies.get(value) as T;
}

function* sharedCopy(value: object, copies: WeakMap<object, unknown>): Steps<object> {
  if (!ArrayBuffer.isView(value)) {
    const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
    for (const key in copy) copy[key] = yield* inSharedMemory(copy[key], copies);
    return copy;
  }
  const source = value as Float64Array | Int32Array;
  if (Object.prototype.toString.call(source.buffer).includes('Shared')) return source;
  if (source.byteLength < MIN_SHARED_BYTES) return source.slice();
  const buffer = new SharedArrayBuffer(source.byteLength);
  const copy = source.BYTES_PER_ELEMENT === 8 ? new Float64Array(buffer) : new Int32Array(buffer);
  yield* copyInSteps(source, copy, 0);
  return copy;
}
