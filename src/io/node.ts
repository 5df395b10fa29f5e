/** What the functions that take a path need of Node. */
import type * as FileSystem from 'node:fs/promises';
import { mismatch } from '../arguments/checks.ts';

export type { FileSystem };

export function checkPath(path: unknown): void {
  if (typeof path !== 'string') throw new TypeError(mismatch('path', 'a string', path));
}

/** Asked for at run time, so that bundlers see no import of Node. */
export function nodeFileSystem(caller: string, alternative: string): typeof FileSystem {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs/promises');
  if (fs) return fs;
  throw new Error(`${caller} needs Node 20.16 or later; elsewhere, ${alternative}`);
}
