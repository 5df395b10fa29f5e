import type { Solid } from '../../../kernels/reference/mesh/winding.ts';
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import { windingNumbers } from '../../../kernels/runtime/calls/mesh-queries.ts';
import { ROUNDING, type FacePlanes } from '../face-planes.ts';
import { sampleFaces } from './sample-faces.ts';

/** How far from a face a sample is taken, in lengths of the face. */
const BESIDE = 1e-4;

/** Points just off the faces of a mesh, whose winding numbers are then found in one call. */
export class Probes {
  private readonly coordinates: number[] = [];

  constructor(private readonly planes: FacePlanes) {}

  get count(): number {
    return this.coordinates.length / this.planes.dimension;
  }

  /** Adds the point at a height above one on a face, which is in the units of the planes. */
  add(point: Float64Array, face: number, height: number): void {
    const { dimension, normals, scale } = this.planes;
    for (let axis = 0; axis < dimension; axis++)
      this.coordinates.push(scale * (point[axis] + height * normals[3 * face + axis]));
  }

  /** Adds points that are spread over some faces: each in front for a way of 1, and behind for −1. */
  addBeside(faces: ArrayLike<number>, count: number, ways: number[]): void {
    sampleFaces(this.planes, faces, count, (point, face) => {
      const height = BESIDE * this.planes.lengths[face] + ROUNDING;
      for (const way of ways) this.add(point, face, way * height);
    });
  }

  /** Takes the points away. */
  windingsIn(solid: Solid<Surface>): Float64Array {
    const queries = Float64Array.from(this.coordinates);
    this.coordinates.length = 0;
    return windingNumbers(solid, queries);
  }
}
