import type { FileSystem } from '../node.ts';

/** Writes beside the file and then renames, so that a failure leaves the old content whole. */
export async function replaceFile(
  fs: typeof FileSystem,
  path: string,
  content: Uint8Array | string,
): Promise<void> {
  const old = await fs.stat(path).catch(() => undefined);
  // A pipe or a device must not be replaced, and a folder is refused.
  if (old && !old.isFile()) return fs.writeFile(path, content);
  // A rename would pass over a file's protection, and would replace a link instead of its target.
  if (old) await fs.access(path, fs.constants.W_OK);
  const target = old ? await fs.realpath(path) : path;
  const temporary = target.replace(/[^/\\]*$/, `.${Math.random().toString(36).slice(2)}.tmp`);
  try {
    await fs.writeFile(temporary, content, { flag: 'wx', flush: true, mode: old?.mode });
    if (old) await fs.chmod(temporary, old.mode);
    await fs.rename(temporary, target);
  } catch (error) {
    await fs.unlink(temporary).catch(() => undefined);
    const failure = error as NodeJS.ErrnoException;
    throw Object.assign(failure, {
      path,
      message: `cannot write ${path}: ${failure.message.split(',')[0]}`,
    });
  }
}
