import { gzipSync } from 'fflate';
import { checkBoolean, checkOptions, mismatch } from '../../arguments/checks.ts';
import { type Format, formatNamedBy } from '../format-names.ts';
import { checkContent } from './content.ts';
import { npyWriter } from './npy.ts';
import { objWriter } from './obj.ts';
import { plyWriter } from './ply.ts';
import { stlWriter } from './stl.ts';
import { tableWriter } from './table.ts';
import type { Content, FormatOptions, Part, WritableShape, WriteOptions, Writer } from './types.ts';

const OPTIONS = ['format', 'binary', 'normals', 'colors', 'values', 'range'];

function listWriters(): Partial<Record<Format, Writer>> {
  return {
    ply: plyWriter,
    obj: objWriter,
    stl: stlWriter,
    npy: npyWriter,
    csv: tableWriter(','),
    tsv: tableWriter('\t'),
    txt: tableWriter(' ', '# '),
    xyz: tableWriter(' ', '# '),
    asc: tableWriter(' ', '# '),
  };
}

function chooseWriter(name: unknown, source: string): [Format, Writer] {
  const writers = listWriters();
  const format = typeof name === 'string' ? formatNamedBy(name) : undefined;
  const writer = format && writers[format];
  if (writer) return [format, writer];
  throw new RangeError(mismatch(source, `one of ${Object.keys(writers).join(', ')}`, name));
}

/** Takes out what the format has no place for, and names it. */
function removeUnheld(content: Content, { holds }: Writer): Part[] {
  const removed: Part[] = [];
  for (const key of ['faces', 'normals', 'colors', 'values'] as const) {
    const part = key === 'faces' && content.faces?.cornersPerFace === 2 ? 'segments' : key;
    if (!content[key] || holds.includes(part)) continue;
    content[key] = undefined;
    removed.push(part);
  }
  return removed;
}

/** `path` gives the default format, and starts each warning. */
export function formatFile(shape: WritableShape, options: WriteOptions, path?: string): Uint8Array {
  checkOptions(options, OPTIONS);
  const extension = path?.match(/(\.[^./\\]*)?(\.gz)?$/i)?.[0];
  const [format, writer] =
    path === undefined || options.format !== undefined
      ? chooseWriter(options.format, 'format')
      : chooseWriter(extension, "the path's extension, where there is no format option,");
  const { binary = writer.binary[0] } = options;
  if (!writer.binary.includes(checkBoolean('binary', binary)))
    throw new RangeError(mismatch('binary', `${!binary} for ${format.toUpperCase()}`, binary));

  const content = checkContent(shape, options, format === 'ply' || format === 'obj');
  const removed = removeUnheld(content, writer);
  const warn = (message: string): void => console.warn(`${path ?? 'formatShape'}: ${message}`);
  const bytes = writer.write(content, { binary, warn });
  if (removed.length > 0)
    warn(
      `${format.toUpperCase()} has no place for the ${removed.join(' or ')}; to keep them, write PLY`,
    );
  const isPacked = [path, options.format].some((name) => /\.gz$/i.test(name ?? ''));
  return isPacked ? gzipSync(bytes, { mtime: 0 }) : bytes;
}

/**
 * Returns points or a mesh as the content of a PLY, OBJ, STL, NPY or text file. It warns of
 * whatever the format cannot hold.
 *
 * ```js
 * const blob = new Blob([formatShape(points, { format: 'ply', values: distances })]);
 * ```
 */
export function formatShape(shape: WritableShape, options: FormatOptions): Uint8Array<ArrayBuffer> {
  return formatFile(shape, options) as Uint8Array<ArrayBuffer>;
}
