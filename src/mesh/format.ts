/** Saved meshes. The layout is documented in docs/saved-indexes.md. */
import { unitOf, type FaceList, type Surface } from '../../kernels/reference/mesh/surface.ts';
import { flattenMesh } from '../arguments/mesh.ts';
import { openEnvelope, readArrays, seal, VERSION_AT, type Format } from '../saving/envelope.ts';
import { packReaches, unpackReaches } from '../saving/saved-reaches.ts';
import { checkEpsilon, checkFaceCount, checkHasSides } from './arguments.ts';
import type { Union } from './union/union.ts';

export interface MeshData {
  /** The faces that are measured to. */
  readonly surface: Surface;
  readonly epsilon: number;
  readonly union?: Union;
}

const FORMAT: Format = { kind: 'MeshIndex', version: 2, headerBytes: 64 };
/** It has only the first three arrays. */
const VERSION_1_HEADER_BYTES = 48;

// Byte offsets in the header.
const EPSILON_AT = 16;
const DIMENSION_AT = 24;
const CORNERS_PER_FACE_AT = 28;

const SURFACE_TYPES = [Float64Array, Int32Array, Int32Array];
const NO_UNION = [...SURFACE_TYPES, Int32Array].map((Type) => new Type(0));

type SurfaceArrays = [vertices: Float64Array, corners: Int32Array, order: Int32Array];

const arraysOf = ({ vertices, corners, order }: Surface): SurfaceArrays => [
  vertices,
  corners,
  order,
];

export function encodeMesh({ surface, epsilon, union }: MeshData): Uint8Array {
  const arrays = union
    ? [...arraysOf(union.mesh), ...arraysOf(surface), union.rows]
    : [...arraysOf(surface), ...NO_UNION];
  return seal(FORMAT, [...arrays, packReaches(surface.reaches)], (header) => {
    header.setFloat64(EPSILON_AT, epsilon, true);
    header.setUint32(DIMENSION_AT, surface.dimension, true);
    header.setUint32(CORNERS_PER_FACE_AT, surface.cornersPerFace, true);
  });
}

export function decodeMesh(input: Uint8Array | ArrayBuffer): MeshData {
  const oldest = { ...FORMAT, headerBytes: VERSION_1_HEADER_BYTES };
  const header = openEnvelope(oldest, input);
  const arrays =
    header.getUint32(VERSION_AT, true) === 1
      ? readArrays(oldest, header, SURFACE_TYPES)
      : readArrays(FORMAT, openEnvelope(FORMAT, input), [
          ...SURFACE_TYPES,
          ...SURFACE_TYPES,
          Int32Array,
          Uint8Array,
        ]);
  const data = checkMeshData(header, arrays);
  const { surface, epsilon } = data;
  const fit = { size: surface.order.length, epsilon, unit: surface.unit };
  const reaches = arrays[7] && unpackReaches(arrays[7] as Uint8Array, fit);
  return { ...data, surface: { ...surface, reaches } };
}

function checkMeshData(header: DataView, arrays: ArrayLike<number>[]): MeshData {
  const kind = {
    dimension: header.getUint32(DIMENSION_AT, true),
    cornersPerFace: header.getUint32(CORNERS_PER_FACE_AT, true),
  };
  // A right checksum does not show that the contents were ever a mesh.
  try {
    const epsilon = checkEpsilon(header.getFloat64(EPSILON_AT, true));
    const mesh = checkSurface(kind, arrays.slice(0, 3) as SurfaceArrays, 'mesh');
    if (arrays.slice(3, 7).every((array) => array.length === 0)) return { surface: mesh, epsilon };
    checkHasSides('union', mesh);
    const pieces = checkSurface(kind, arrays.slice(3, 6) as SurfaceArrays, 'pieces');
    const rows = arrays[6] as Int32Array;
    checkPieces(pieces, rows, mesh);
    const surface = { ...pieces, unit: mesh.unit };
    return { surface, epsilon, union: { mesh: { ...mesh, role: 'solid' }, rows } };
  } catch (cause) {
    throw new Error(`The saved index is damaged: ${(cause as Error).message}`, { cause });
  }
}

function checkSurface(
  { dimension, cornersPerFace }: Pick<FaceList, 'dimension' | 'cornersPerFace'>,
  [vertices, corners, order]: SurfaceArrays,
  name: string,
): Surface {
  const faces = cornersPerFace === 2 ? { segments: corners } : { faces: corners };
  const found = flattenMesh({ vertices: { data: vertices, dimension }, ...faces }, name);
  if (found.cornersPerFace !== cornersPerFace) throw new Error('a face has 2 or 3 corners');
  checkOrder(order, checkFaceCount(found, name));
  const list = { dimension, cornersPerFace, vertices, corners };
  return { ...list, order, unit: unitOf(list) };
}

function checkOrder(order: Int32Array, faceCount: number): void {
  const seen = new Uint8Array(faceCount);
  if (order.length === faceCount && order.every((row) => seen[row]++ === 0)) return;
  throw new Error('its order must hold each face once');
}

/** Rounding can take a piece's corner just past a power of two, and so double its unit. */
function checkPieces(pieces: Surface, rows: Int32Array, mesh: Surface): void {
  const isRow = (row: number): boolean => row >= 0 && row < mesh.order.length;
  if (rows.length === pieces.order.length && rows.every(isRow) && pieces.unit <= 2 * mesh.unit)
    return;
  throw new Error('each piece of its union must lie on a face');
}
