import { identify } from './identify.ts';
import { buildFaces } from './mesh/faces.ts';
import { Polygons } from './mesh/polygons.ts';
import { ASYNC_OPTIONS, type CheckedOptions, checkParseOptions } from './options.ts';
import { toMesh } from './parse-mesh.ts';
import { toPoints, warnOfUnusedOptions } from './parse-points.ts';
import { readAnyCloud } from './readers.ts';
import type { AsyncParseOptions, FileContent, ParsedShape } from './types.ts';
import { Warnings } from './warnings.ts';

export async function parseAnyShape(
  bytes: FileContent,
  options: CheckedOptions,
  warnings: Warnings,
): Promise<ParsedShape> {
  const { warn } = warnings;
  const file = identify(bytes, options.format);
  const polygons = new Polygons();
  const cloud = await readAnyCloud(file, { ...options, polygons, warn });
  warnOfUnusedOptions(file.kind, options, warnings);
  if (polygons.count === 0) return toPoints(cloud, warnings);
  if (cloud.dimension !== 3) {
    warn(`left out the faces: a mesh needs 3-D vertices, but these are ${cloud.dimension}-D`);
    return toPoints(cloud, warnings);
  }
  const faces = buildFaces(polygons, cloud, warn);
  return faces.length > 0 ? toMesh(cloud, faces, warnings) : toPoints(cloud, warnings);
}

/**
 * Reads the content of a file in any format: as a mesh if it has faces, and otherwise as points.
 *
 * ```js
 * const shape = await parseShape(await file.arrayBuffer());
 * const index = 'faces' in shape ? MeshIndex.build(shape) : DistanceIndex.build(shape);
 * ```
 */
export async function parseShape(
  bytes: FileContent,
  options: AsyncParseOptions = {},
): Promise<ParsedShape> {
  return parseAnyShape(bytes, checkParseOptions(options, ASYNC_OPTIONS), new Warnings());
}
