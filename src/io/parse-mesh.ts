import { PointFileError } from './errors.ts';
import { identify, type Kind } from './identify.ts';
import { buildFaces } from './mesh/faces.ts';
import { Polygons } from './mesh/polygons.ts';
import { type CheckedOptions, checkParseOptions, MESH_OPTIONS } from './options.ts';
import { readCloud } from './readers.ts';
import type { Cloud, FileContent, MeshOptions, ParsedMesh } from './types.ts';
import { Warnings } from './warnings.ts';

const MESH_KINDS: Kind[] = ['ply', 'obj', 'off', 'binary stl', 'text stl'];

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

export function parseCheckedMesh(
  bytes: FileContent,
  options: CheckedOptions,
  warnings: Warnings,
): ParsedMesh {
  const file = identify(bytes, options.format);
  if (!MESH_KINDS.includes(file.kind)) {
    throw notMesh('the file is not PLY, OBJ, OFF or STL, so it has no faces');
  }
  const polygons = new Polygons();
  const cloud = readCloud(file, { ...options, polygons, warn: warnings.warn });
  if (polygons.count === 0) throw notMesh('the file has no faces');
  if (cloud.dimension !== 3)
    throw notMesh(`a mesh needs 3-D vertices, but these are ${cloud.dimension}-D`);
  return toMesh(cloud, buildFaces(polygons, cloud, warnings.warn), warnings);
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
  return parseCheckedMesh(bytes, checkParseOptions(options, MESH_OPTIONS), new Warnings());
}
