/** What the whole jobs ask of a mesh. */
import type { FaceList } from '../../kernels/reference/mesh/surface.ts';
import { MeshIndex } from '../mesh/mesh-index.ts';
import { takeRows } from './rows.ts';
import { fillNormals } from './sampling/draw-samples.ts';
import { FaceFrame } from './sampling/face-frame.ts';
import type { FlatSurface } from './shape.ts';

/** The indexes that one job needs. Each is built on first use, unless the caller brought it. */
export class SurfaceIndexes {
  private readonly built = new Map<FlatSurface, MeshIndex>();

  of(surface: FlatSurface): MeshIndex {
    if (surface.index) return surface.index;
    if (!this.built.has(surface)) {
      const { dimension, cornersPerFace, corners } = surface;
      const vertices = { data: surface.vertices, dimension };
      const faces = cornersPerFace === 3 ? { faces: corners } : { segments: corners };
      this.built.set(surface, MeshIndex.build({ vertices, ...faces }, { epsilon: 0 }));
    }
    return this.built.get(surface)!;
  }

  dispose(): void {
    for (const index of this.built.values()) index.dispose();
  }
}

/** Segments in 3-D have neither normals nor an inside. */
export const hasSides = (mesh: FaceList): boolean => mesh.cornersPerFace === mesh.dimension;

/** The unit normal of each of `faces`, and NaN for one of no size. */
export function faceNormals(mesh: FaceList, faces: Int32Array): Float64Array {
  const { vertices, dimension, cornersPerFace } = mesh;
  const corners = takeRows(mesh.corners, cornersPerFace, faces);
  const frame = new FaceFrame(vertices, dimension, cornersPerFace);
  return fillNormals({ faces, corners }, frame, new Float64Array(faces.length * dimension));
}
