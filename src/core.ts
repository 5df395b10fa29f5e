/** Everything but the layer. It needs `@tensorflow/tfjs-core` and a backend, and no more. */
export * from './geometry.ts';

export type { PaddingOptions, Target } from './ops/inputs/batch.ts';
export type { CloudInput } from './ops/inputs/cloud-input.ts';
export type { MeshTarget } from './ops/inputs/mesh-target.ts';
export type { Norm } from './ops/inputs/field-options.ts';
export type { BatchReduction, Direction, PointReduction } from './ops/inputs/reduction-options.ts';
export { smoothDistance, type SmoothDistanceOptions } from './ops/smooth-distance.ts';
export { chamferDistance, type ChamferOptions } from './ops/chamfer-distance.ts';
export { hausdorffDistance, type HausdorffOptions } from './ops/hausdorff-distance.ts';
export {
  pointDistances,
  type PointDistances,
  type PointDistancesOptions,
} from './ops/point-distances.ts';
export { normalConsistency, type NormalConsistencyOptions } from './ops/normal-consistency.ts';
export { fScore, type FScore, type FScoreOptions } from './ops/f-score.ts';
export {
  nearestNeighbors,
  type NearestNeighbors,
  type NearestNeighborsOptions,
} from './ops/nearest-neighbors.ts';
export { gatherRows } from './ops/gather-rows.ts';
export { sampleFarthest, type SampleFarthestOptions } from './ops/sample-farthest.ts';
export { edgeLengthLoss, type EdgeLengthLossOptions } from './ops/edge-length-loss.ts';
export { laplacianLoss, type LaplacianLossOptions } from './ops/laplacian-loss.ts';
export { faceNormalLoss } from './ops/face-normal-loss.ts';
export {
  sampleSurface,
  type SampleSurfaceOptions,
  type SurfaceSamples,
} from './ops/sample-surface.ts';

export {
  chamferLoss,
  distanceLoss,
  type ChamferLossOptions,
  type DistanceLossOptions,
  type Loss,
} from './layers/losses.ts';
