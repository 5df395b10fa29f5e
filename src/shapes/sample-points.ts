import { checkInteger, checkOptions } from '../arguments/checks.ts';
import type { Faces, Mesh } from '../arguments/mesh.ts';
import type { FlatPoints, Points } from '../arguments/points.ts';
import { surfaceOf, type MeshIndex } from '../mesh/mesh-index.ts';
import { drawSamples, fillNormals, interpolate } from './sampling/draw-samples.ts';
import { FaceFrame } from './sampling/face-frame.ts';
import { checkSeed } from './sampling/random.ts';
import { flattenSurface, type FlatSurface } from './shape.ts';

export interface SamplePointsOptions {
  /** An integer. The same seed and mesh give the same samples. By default each call draws anew. */
  seed?: number;
}

/** Points on a mesh. It is a `Points` itself, and a `Shape` with normals. */
export interface SampledPoints extends FlatPoints<Float64Array> {
  /** The unit normal of each point's face. Segments in 3-D have none. */
  readonly normals?: FlatPoints<Float64Array>;
  /** The number of each point's face. */
  readonly indices: Int32Array;
  /** Each point's weight for each corner of its face. */
  readonly barycentric: Float64Array;
}

/** A sample takes about 100 bytes. */
export const MAX_SAMPLES = 2 ** 24;

/**
 * `count` random points on a mesh, uniform by area, in float64. With the same seed they are those
 * of `sampleSurface`, before its rounding.
 *
 * ```js
 * const vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];
 * samplePoints({ vertices, faces: [[0, 1, 2]] }, 1).normals.data; // [0, 0, 1]
 * ```
 */
export function samplePoints(
  mesh: { readonly vertices: Points; readonly faces: Faces },
  count: number,
  options?: SamplePointsOptions,
): SampledPoints & { readonly normals: FlatPoints<Float64Array> };
/** On segments, uniform by length. In 2-D a normal points to the right of its segment. */
export function samplePoints(
  mesh: Mesh | MeshIndex,
  count: number,
  options?: SamplePointsOptions,
): SampledPoints;
export function samplePoints(
  mesh: Mesh | MeshIndex,
  count: number,
  options: SamplePointsOptions = {},
): SampledPoints {
  checkOptions(options, ['seed']);
  const seed = checkSeed(options.seed);
  checkInteger('count', count, 0, MAX_SAMPLES);
  const surface = flattenSurface(mesh, 'mesh');
  const samples = sampleFaces(surface, 'mesh', count, seed);
  if (!surface.index?.union) return samples;
  const { index, barycentric } = surface.index.nearest(samples);
  return { ...samples, indices: index, barycentric };
}

/** `samplePoints` on checked arguments. Of a union it draws on, and names, the pieces of the outer surface. */
export function sampleFaces(
  surface: FlatSurface,
  name: string,
  count: number,
  seed: number,
  inFaceOrder = false,
): SampledPoints {
  const mesh = surface.index ? surfaceOf(surface.index) : surface;
  const { vertices, dimension, cornersPerFace } = mesh;
  const frame = new FaceFrame(vertices, dimension, cornersPerFace);
  const samples = drawSamples(
    { ...mesh, items: [{ firstRow: 0, name }] },
    frame,
    count,
    seed,
    inFaceOrder,
  );
  const rows = (): Float64Array => new Float64Array(count * dimension);
  return {
    data: interpolate(samples, vertices, rows()),
    dimension,
    ...(cornersPerFace === dimension && {
      normals: { data: fillNormals(samples, frame, rows()), dimension },
    }),
    indices: samples.faces,
    barycentric: samples.weights,
  };
}
