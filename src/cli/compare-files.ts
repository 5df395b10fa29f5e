import { diagonalOf } from '../clouds/box.ts';
import { plural, PointFileError } from '../io/errors.ts';
import { formatNamedBy } from '../io/format-names.ts';
import { readShapeQuietly } from '../io/read-file.ts';
import type { ParsedShape } from '../io/types.ts';
import { compareShapes, type Comparison } from '../shapes/compare-shapes.ts';
import { boxOf, flattenShape } from '../shapes/shape.ts';
import type { Pair } from './pair-files.ts';
import type { Reporter } from './reporter.ts';
import type { Settings } from './settings.ts';

/** Points come with their normals if the file has any. A mesh takes them from its faces. */
async function readInput(
  path: string,
  { reading }: Settings,
  { warn }: Reporter,
): Promise<ParsedShape> {
  const isRaw = formatNamedBy(path)?.endsWith('bin') ?? true;
  const options = { ...reading, stride: isRaw ? reading.stride : undefined };
  let shape = await readShapeQuietly(path, options);
  if (!('faces' in shape)) {
    if (shape.data.length === 0) throw new Error(`${path}: the file holds no points`);
    if (shape.lengths)
      throw new Error(`${path}: the file holds a batch of ${shape.lengths.length} clouds, not one`);
    try {
      shape = await readShapeQuietly(path, { ...options, normals: true });
    } catch (error) {
      if (!(error instanceof PointFileError)) throw error;
    }
  }
  for (const warning of shape.warnings) warn(`${path}: ${warning}`);
  if (shape.dropped > 0)
    warn(
      `${path}: left out ${plural(shape.dropped, 'point')} with a coordinate that is not finite`,
    );
  return shape;
}

export async function compareFiles(
  pair: Pair,
  settings: Settings,
  reporter: Reporter,
): Promise<Comparison> {
  const result = await readInput(pair.result, settings, reporter);
  const reference = await readInput(pair.reference, settings, reporter);
  const both = `${pair.result} against ${pair.reference}`;
  try {
    const diagonal = diagonalOf(boxOf(flattenShape(reference, 'reference')));
    const thresholds = settings.thresholds.map(({ value, isShareOfDiagonal }) =>
      isShareOfDiagonal ? value * diagonal : value,
    );
    const comparison = compareShapes(result, reference, { ...settings.comparing, thresholds });
    if (comparison.alignment?.converged === false)
      reporter.warn(`${both}: the alignment did not converge, so the scores may be too poor`);
    return comparison;
  } catch (cause) {
    throw new Error(`${both}: ${(cause as Error).message}`, { cause });
  }
}
