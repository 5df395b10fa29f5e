/** The indexes, and whole jobs on shapes. Nothing here imports TensorFlow.js. */
export type { Evaluation, Witnesses } from '../kernels/reference/field/batch.ts';
export type { AsyncBuildOptions, BuildOptions } from './arguments/build-options.ts';
export { DistanceIndex } from './quadtree-evd/distance-index.ts';
export type {
  EvaluateOptions,
  IndexStats,
  NearestOptions,
  QueryProfile,
} from './quadtree-evd/distance-index.ts';
export { MeshIndex } from './mesh/mesh-index.ts';
export type { ClosestPoints, MeshBuildOptions, MeshEvaluateOptions } from './mesh/mesh-index.ts';
export type { Signed } from './mesh/arguments.ts';
export type { MeshReport } from './mesh/inside/inside.ts';
export { farthestPoints, type FarthestPointsOptions } from './clouds/farthest-points.ts';
export type { Bound, Method } from './arguments/reading.ts';
export { setThreads } from './set-threads.ts';
export { normalizePoints, type Normalized } from './clouds/normalize.ts';
// Programs read `vertices` from a `Mesh`, so the type that takes in a `BufferGeometry` has another name.
export type { Faces, Mesh as MeshLike, PlainMesh as Mesh } from './arguments/mesh.ts';
export type { FlatPoints, Points } from './arguments/points.ts';

export type { Shape } from './shapes/shape.ts';
export {
  samplePoints,
  type SampledPoints,
  type SamplePointsOptions,
} from './shapes/sample-points.ts';
export {
  compareShapes,
  type CompareOptions,
  type Comparison,
  type MeasuredPoints,
} from './shapes/compare-shapes.ts';
export type { ThresholdScore } from './shapes/comparison/scores.ts';
export { alignShapes, type Alignment, type AlignOptions } from './shapes/align-shapes.ts';
export type { FitQuality } from './shapes/alignment/fine-fit.ts';
export { estimateNormals, type EstimateNormalsOptions } from './shapes/estimate-normals.ts';
export { voxelDownsample } from './shapes/voxel-downsample.ts';
