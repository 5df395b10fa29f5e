import { describeValue } from '../arguments/checks.ts';
import { PointFileError } from './errors.ts';
import type { FileSystem } from './node.ts';

/** Reads a file that the one at `path` names. It must lie in or below that folder, links resolved. */
export async function readBeside(
  fs: typeof FileSystem,
  path: string,
  name: string,
): Promise<Uint8Array> {
  const { dirname, isAbsolute, relative, resolve, sep } = process.getBuiltinModule('node:path');
  const refusal = (reason: string): PointFileError =>
    new PointFileError(`the geometry is in ${describeValue(name)}, which ${reason}`);
  const unreadable = ({ code }: NodeJS.ErrnoException): never => {
    throw refusal(code === 'ENOENT' ? 'is missing' : `cannot be read (${code})`);
  };
  const folder = await fs.realpath(dirname(path));
  const checkInside = (file: string): string => {
    const way = relative(folder, file);
    if (way.split(sep)[0] !== '..' && !isAbsolute(way)) return file;
    throw refusal("lies outside the file's folder and so is not read");
  };
  const named = checkInside(resolve(folder, name.replaceAll('\\', '/')));
  const file = checkInside(await fs.realpath(named).catch(unreadable));
  if (!(await fs.stat(file)).isFile()) throw refusal('is not a plain file');
  return fs.readFile(file).catch(unreadable);
}
