import type { Neighbors } from '../../kernels/reference/tree/k-nearest.ts';
import { forget } from '../../kernels/runtime/call-scope.ts';
import { findAllNeighbors } from '../../kernels/runtime/calls/cloud-neighbors.ts';
import type { Cloud } from '../../kernels/runtime/calls/cloud-pairs.ts';
import { MeshIndex } from '../mesh/mesh-index.ts';
import type { FlatSurface } from './shape.ts';

/** The exact `k` nearest points to each query, in 3-D. */
export type NeighborSearch = (queries: Float64Array, k: number) => Neighbors;

/** What one job searches. Each is built on first use, and kept until the job ends. */
export class Indexes {
  private readonly meshes = new Map<FlatSurface, MeshIndex>();
  private readonly clouds: Cloud[] = [];

  static during<Result>(job: (indexes: Indexes) => Result): Result {
    const indexes = new Indexes();
    try {
      return job(indexes);
    } finally {
      for (const index of indexes.meshes.values()) index.dispose();
      for (const cloud of indexes.clouds) forget(cloud);
    }
  }

  ofSurface(surface: FlatSurface, union = false): MeshIndex {
    if (surface.index) return surface.index;
    if (!this.meshes.has(surface)) {
      const { dimension, cornersPerFace, corners } = surface;
      const vertices = { data: surface.vertices, dimension };
      const faces = cornersPerFace === 3 ? { faces: corners } : { segments: corners };
      this.meshes.set(surface, MeshIndex.build({ vertices, ...faces }, { epsilon: 0, union }));
    }
    return this.meshes.get(surface)!;
  }

  ofPoints(points: Float64Array): NeighborSearch {
    const target = { data: points, dimension: 3, fixed: true };
    this.clouds.push(target);
    return (data, k) => {
      // A cloud that is searched for its own points needs only the one tree.
      const isOwn = data.buffer === points.buffer && data.length === points.length;
      const source = isOwn ? target : { data, dimension: 3 };
      return findAllNeighbors([{ source, target }], k, false)[0];
    };
  }
}
