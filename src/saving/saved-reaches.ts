/** Reaches as one array of bytes: the shortest as a float64, then the levels. Without reaches it is a float64 0. */
import type { Reaches } from '../../kernels/reference/reach/reach-tree.ts';
import { LEAST_REACH, needsReaches } from '../reaches/find-reaches.ts';

const LEVELS_AT = 8;

export function packReaches(reaches: Reaches | undefined): Uint8Array {
  if (!reaches) return new Uint8Array(LEVELS_AT);
  const bytes = new Uint8Array(LEVELS_AT + reaches.levels.length);
  new DataView(bytes.buffer).setFloat64(0, reaches.shortest, true);
  bytes.set(reaches.levels, LEVELS_AT);
  return bytes;
}

/** `unit` is what a search divides lengths by. Any levels are valid, so they need no check. */
export function unpackReaches(
  bytes: Uint8Array,
  { size, epsilon, unit }: { size: number; epsilon: number; unit: number },
): Reaches | undefined {
  if (bytes.length === LEVELS_AT && bytes.every((byte) => byte === 0)) return undefined;
  if (bytes.length === LEVELS_AT + size && needsReaches(size, epsilon)) {
    const shortest = new DataView(bytes.buffer).getFloat64(0, true);
    if (shortest / unit >= LEAST_REACH && shortest / unit <= 1 / LEAST_REACH)
      return { shortest, levels: bytes.subarray(LEVELS_AT) };
  }
  throw new Error('The saved index is damaged: its reaches do not fit it');
}
