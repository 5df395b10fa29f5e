/** Saved meshes. The layout is documented in docs/saved-indexes.md. */
import { unitOf, type Surface } from '../../kernels/reference/mesh/surface.ts';
import { flattenMesh } from '../arguments/mesh.ts';
import { openEnvelope, readArrays, seal, type Format } from '../saving/envelope.ts';
import { checkEpsilon, checkFaceCount } from './arguments.ts';

export interface MeshData {
  readonly surface: Surface;
  readonly epsilon: number;
}

const FORMAT: Format = { kind: 'MeshIndex', version: 1, headerBytes: 48 };

// Byte offsets in the header.
const EPSILON_AT = 16;
const DIMENSION_AT = 24;
const CORNERS_PER_FACE_AT = 28;

export function encodeMesh({ surface, epsilon }: MeshData): Uint8Array {
  return seal(FORMAT, [surface.vertices, surface.corners, surface.order], (header) => {
    header.setFloat64(EPSILON_AT, epsilon, true);
    header.setUint32(DIMENSION_AT, surface.dimension, true);
    header.setUint32(CORNERS_PER_FACE_AT, surface.cornersPerFace, true);
  });
}

export function decodeMesh(input: Uint8Array | ArrayBuffer): MeshData {
  const header = openEnvelope(FORMAT, input);
  const arrays = readArrays(FORMAT, header, [Float64Array, Int32Array, Int32Array]);
  const [vertices, corners, order] = arrays as [Float64Array, Int32Array, Int32Array];
  const epsilon = header.getFloat64(EPSILON_AT, true);
  const dimension = header.getUint32(DIMENSION_AT, true);
  const cornersPerFace = header.getUint32(CORNERS_PER_FACE_AT, true);
  // A right checksum does not show that the contents were ever a mesh.
  try {
    const points = { data: vertices, dimension };
    const faces = cornersPerFace === 2 ? { segments: corners } : { faces: corners };
    const found = flattenMesh({ vertices: points, ...faces }, 'mesh');
    if (found.cornersPerFace !== cornersPerFace) throw new Error('a face has 2 or 3 corners');
    checkEpsilon(epsilon);
    checkOrder(order, checkFaceCount(found, 'mesh'));
  } catch (cause) {
    throw new Error(`The saved index is damaged: ${(cause as Error).message}`, { cause });
  }
  const list = { dimension, cornersPerFace, vertices, corners };
  return { surface: { ...list, order, unit: unitOf(list) }, epsilon };
}

function checkOrder(order: Int32Array, faceCount: number): void {
  const seen = new Uint8Array(faceCount);
  if (order.length === faceCount && order.every((row) => seen[row]++ === 0)) return;
  throw new Error('its order must hold each face once');
}
