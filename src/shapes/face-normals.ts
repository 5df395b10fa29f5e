import type { FaceList } from '../../kernels/reference/mesh/surface.ts';
import { takeRows } from './rows.ts';
import { fillNormals } from './sampling/draw-samples.ts';
import { FaceFrame } from './sampling/face-frame.ts';

/** The unit normal of each of `faces`, and NaN for one of no size. */
export function faceNormals(mesh: FaceList, faces: Int32Array): Float64Array {
  const { vertices, dimension, cornersPerFace } = mesh;
  const corners = takeRows(mesh.corners, cornersPerFace, faces);
  const frame = new FaceFrame(vertices, dimension, cornersPerFace);
  return fillNormals({ faces, corners }, frame, new Float64Array(faces.length * dimension));
}
