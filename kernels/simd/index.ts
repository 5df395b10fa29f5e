/** What the runtime may call. `runtime/exports.ts` has their types. */
export { countCandidates, gather, listsAt, narrow, tighten } from './build/candidates';
export { certify } from './build/certify';
export { findNearest, hasSites } from './build/probes';
export { evaluatePart, nearestPart } from './field/batch';
export { blockBoxBytes, fillBlockBoxes } from './field/bucket';
export { blocksOfField, describeField } from './field/field';
export { orderBytes, sortQueries } from './field/z-order';
export { evaluateMeshPart, nearestMeshPart, windingPart } from './mesh/batch';
export { boxesOfTree, describeFaceTree, framesOfTree } from './mesh/face-tree';
export { fillFaceTree } from './mesh/fill-tree';
export { describeReaches } from './reach/faded-search';
export { heartbeat, heartbeatsOf, useScratch } from './scratch';
export { neighborsPart } from './tree/cloud-search';
export { layOutRoom } from './tree/distinct-rows';
export { blendPart } from './tree/moving-target';
export { pullPart } from './tree/site-pulls';
export { layOutTree } from './tree/site-tree';
export {
  adoptTree,
  growLevels,
  needsWide,
  plantTree,
  repeatsOfTree,
  rowsOfTree,
  sizeOfTree,
  takeRows,
} from './tree/trees';
