import { PointFileError } from './errors.ts';
import { type IdentifiedFile, identify, type Kind } from './identify.ts';
import { buildFaces } from './mesh/faces.ts';
import { Polygons } from './mesh/polygons.ts';
import { type CheckedOptions, checkParseOptions, MESH_OPTIONS } from './options.ts';
import { readAnyCloud, readCloud } from './readers.ts';
import type { Cloud, FileContent, MeshOptions, ParsedMesh } from './types.ts';
import { Warnings } from './warnings.ts';

const MESH_KINDS: Kind[] = ['ply', 'obj', 'off', 'binary stl', 'text stl', 'gltf'];

function notMesh(reason: string): PointFileError {
  return new PointFileError(`${reason}; for its points, use readPoints or parsePointsAsync`);
}

export function toMesh(vertices: Cloud, faces: Uint32Array, warnings: Warnings): ParsedMesh {
  const { data, droppedRows, normals } = vertices;
  return {
    vertices: { data, dimension: 3 },
    faces,
    ...(normals && { normals }),
    dropped: droppedRows.length,
    warnings: warnings.publish(),
  };
}

function identifyMesh(bytes: FileContent, { format }: CheckedOptions): IdentifiedFile {
  const file = identify(bytes, format);
  if (MESH_KINDS.includes(file.kind)) return file;
  throw notMesh('the file is not PLY, OBJ, OFF or STL, nor glTF, so it has no faces');
}

function requireMesh(cloud: Cloud, polygons: Polygons, warnings: Warnings): ParsedMesh {
  if (polygons.count === 0) throw notMesh('the file has no faces');
  if (cloud.dimension !== 3)
    throw notMesh(`a mesh needs 3-D vertices, but these are ${cloud.dimension}-D`);
  return toMesh(cloud, buildFaces(polygons, cloud, warnings.warn), warnings);
}

export async function parseAnyMesh(
  bytes: FileContent,
  options: CheckedOptions,
  warnings: Warnings,
): Promise<ParsedMesh> {
  const request = { ...options, polygons: new Polygons(), warn: warnings.warn };
  const cloud = await readAnyCloud(identifyMesh(bytes, options), request);
  return requireMesh(cloud, request.polygons, warnings);
}

/**
 * Reads the vertices and faces in the content of a PLY, OBJ, OFF or STL file, gzipped or not.
 * Polygons become triangles that turn the same way.
 *
 * ```js
 * parseMesh('v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n').faces; // [0, 1, 2, 0, 2, 3]
 * ```
 */
export function parseMesh(bytes: FileContent, options: MeshOptions = {}): ParsedMesh {
  const checked = checkParseOptions(options, MESH_OPTIONS);
  const warnings = new Warnings();
  const request = { ...checked, polygons: new Polygons(), warn: warnings.warn };
  return requireMesh(readCloud(identifyMesh(bytes, checked), request), request.polygons, warnings);
}
