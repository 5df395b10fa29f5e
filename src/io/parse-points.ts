import { identify, type Kind } from './identify.ts';
import { ASYNC_OPTIONS, type CheckedOptions, checkParseOptions, POINT_OPTIONS } from './options.ts';
import { readAnyCloud, readCloud } from './readers.ts';
import type { AsyncParseOptions, Cloud, FileContent, ParsedPoints, ParseOptions } from './types.ts';
import { Warnings } from './warnings.ts';

/** The options that only some kinds of file have a use for. */
const SPECIAL_OPTIONS: [keyof ParseOptions, Kind[], string][] = [
  ['array', ['npz'], 'NPZ'],
  ['transpose', ['npy', 'npz'], 'NPY or NPZ'],
  ['stride', ['bin'], 'raw float32'],
];

export function warnOfUnusedOptions(kind: Kind, options: ParseOptions, warnings: Warnings): void {
  for (const [option, kinds, name] of SPECIAL_OPTIONS) {
    if (options[option] === undefined || kinds.includes(kind)) continue;
    warnings.warn(`ignored the ${option} option, because the file is not ${name}`);
  }
}

export function toPoints(cloud: Cloud, warnings: Warnings): ParsedPoints {
  const { droppedRows, ...points } = cloud;
  return { ...points, dropped: droppedRows.length, warnings: warnings.publish() };
}

/**
 * Reads the points in the content of a PLY, PCD, OBJ, OFF, STL, NPY, NPZ, LAS, PTX, COLMAP, raw
 * lidar, XYZ, PTS, CSV or TSV file, gzipped or not. Coordinates are float64 and keep the file's
 * order. A damaged or ambiguous file throws.
 *
 * ```js
 * parsePoints('x,y\n1,2\n3,NaN\n');
 * // { data: Float64Array [1, 2], dimension: 2, dropped: 1, warnings: [] }
 * ```
 */
export function parsePoints(bytes: FileContent, options: ParseOptions = {}): ParsedPoints {
  const checked = checkParseOptions(options, POINT_OPTIONS);
  const warnings = new Warnings();
  const file = identify(bytes, checked.format);
  const cloud = readCloud(file, { ...checked, warn: warnings.warn });
  warnOfUnusedOptions(file.kind, checked, warnings);
  return toPoints(cloud, warnings);
}

export async function parseAnyPoints(
  bytes: FileContent,
  options: CheckedOptions,
  warnings: Warnings,
): Promise<ParsedPoints> {
  const file = identify(bytes, options.format);
  const cloud = await readAnyCloud(file, { ...options, warn: warnings.warn });
  warnOfUnusedOptions(file.kind, options, warnings);
  return toPoints(cloud, warnings);
}

/** As `parsePoints`, and reads LAZ and glTF too, whose decoders are loaded when first needed. */
export async function parsePointsAsync(
  bytes: FileContent,
  options: AsyncParseOptions = {},
): Promise<ParsedPoints> {
  return parseAnyPoints(bytes, checkParseOptions(options, ASYNC_OPTIONS), new Warnings());
}
