import { createLazPerf as lazPerf } from 'laz-perf';
import { parseShape } from 'tfjs-smooth-distance/io';
import { BUNNY } from '../shapes/bunny.ts';
import type { Scan } from '../shapes/scan.ts';
import { formatCount, setText } from './page.ts';

export interface Loaded {
  name: string;
  shape: Scan;
  /** What the reader should know about it. */
  notes: string;
}

export const STANFORD_BUNNY: Loaded = {
  name: 'The Stanford bunny',
  shape: BUNNY,
  notes: `${formatCount(BUNNY.faces.length / 3)} faces`,
};

async function load(file: File): Promise<Loaded> {
  const bytes = await file.arrayBuffer();
  const shape = await parseShape(bytes, { format: file.name, lazPerf }).catch((error) => {
    // An extension that names no format is a RangeError, and then the content decides.
    if (error instanceof RangeError) return parseShape(bytes, { lazPerf });
    throw error;
  });
  const { data, dimension } = 'faces' in shape ? shape.vertices : shape;
  if (data.length === 0) throw new Error('it holds no points');
  if (dimension < 2 || dimension > 3)
    throw new Error(`it is ${dimension}-D, and this page draws 2-D and 3-D`);
  const size =
    'faces' in shape
      ? `${formatCount(shape.faces.length / 3)} faces`
      : `${formatCount(data.length / dimension)} points in ${dimension}-D`;
  const dropped = shape.dropped > 0 ? [`dropped ${shape.dropped} rows that are not finite`] : [];
  return { name: file.name, shape, notes: [size, ...dropped, ...shape.warnings].join('; ') };
}

/** Reads a file for `use`. What goes wrong in either is shown in the element `problemId`. */
export async function withFile(
  file: File,
  problemId: string,
  use: (loaded: Loaded) => unknown,
): Promise<void> {
  try {
    await use(await load(file));
  } catch (error) {
    setText(problemId, `Cannot use ${file.name}: ${(error as Error).message}`);
  }
}
