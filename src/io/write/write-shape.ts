import { checkPath, nodeFileSystem } from '../node.ts';
import { formatFile } from './format-shape.ts';
import { replaceFile } from './replace-file.ts';
import type { WritableShape, WriteOptions } from './types.ts';

/**
 * Saves points or a mesh, in Node. It is `formatShape` with the extension as the default `format`.
 * If the write fails, a file that was there stays whole.
 *
 * ```js
 * const { points, distances } = compareShapes(result, reference).fromResult;
 * await writeShape('errors.ply', points, { values: distances });
 * ```
 */
export async function writeShape(
  path: string,
  shape: WritableShape,
  options: WriteOptions = {},
): Promise<void> {
  checkPath(path);
  const fs = nodeFileSystem('writeShape', 'get the bytes of the file from formatShape');
  await replaceFile(fs, path, formatFile(shape, options, path));
}
