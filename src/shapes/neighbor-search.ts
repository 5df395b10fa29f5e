import type { Neighbors } from '../../kernels/reference/tree/k-nearest.ts';
import { forget } from '../../kernels/runtime/call-scope.ts';
import { findAllNeighbors } from '../../kernels/runtime/calls/cloud-neighbors.ts';
import type { Cloud } from '../../kernels/runtime/calls/cloud-pairs.ts';

/** Exact searches among finite 3-D points, whose tree is kept until `dispose`. */
export class NeighborSearch {
  private readonly target: Cloud;

  constructor(points: Float64Array) {
    this.target = { data: points, dimension: 3, fixed: true };
  }

  nearest(queries: Float64Array, k: number): Neighbors {
    const source = { data: queries, dimension: 3 };
    return findAllNeighbors([{ source, target: this.target }], k, false)[0];
  }

  dispose(): void {
    forget(this.target);
  }
}
