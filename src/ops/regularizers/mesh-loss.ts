import type * as tf from '@tensorflow/tfjs-core';
import type { FloatArray } from '../../../kernels/reference/queries.ts';
import type { Mesh } from '../../arguments/mesh.ts';
import type { CloudInput } from '../inputs/cloud-input.ts';
import { readMeshBatch } from '../inputs/mesh-input.ts';
import { hostOp, isTapeOn, type HostResult } from '../terms/host-op.ts';
import { gradientSums, Scratch } from '../terms/scratch.ts';
import { edgesOf, type Edges } from './edges.ts';

/** A mean over one mesh, whose `positions` are in 3-D. */
export interface MeshTerms {
  /** What the sum is divided by. Where it is 0, so is the loss. */
  count(edges: Edges): number;
  /** The sum of the terms. Its gradient is added to `gradient`, if one is given. */
  sum(edges: Edges, positions: Float64Array, gradient?: Float64Array): number;
}

const positionsInSpace = /* @__PURE__ */ new Scratch();

/** The mean of `terms` over a mesh, or over every item of a batch. */
export function meshLoss(name: string, mesh: Mesh<CloudInput>, terms: MeshTerms): tf.Scalar {
  const { vertices, items, ...faces } = readMeshBatch(mesh, 'mesh');
  const [vertexCount, dimension] = vertices.shape.slice(-2);
  const { faces: triangles, segments } = mesh as { faces?: object; segments?: object };
  const edges = edgesOf(faces, vertexCount, triangles ?? segments ?? mesh);
  const count = terms.count(edges) * items.length;

  const wantsGradient = isTapeOn() && vertices.tensor !== undefined;
  const gradient = new Float32Array(wantsGradient ? vertices.values.length : 0);
  let sum = 0;
  for (const item of count > 0 ? items : []) {
    const positions = positionsInSpace.filled(3 * vertexCount, 0);
    copyAxes(item.data, dimension, positions, 3);
    const sums = wantsGradient ? gradientSums.filled(positions.length, 0) : undefined;
    sum += terms.sum(edges, positions, sums);
    if (sums) copyAxes(sums, 3, item.partOf(gradient), dimension);
  }
  const share = count > 0 ? 1 / count : 0;
  const pullBack = (dy: Float32Array): HostResult => ({ values: scaled(gradient, dy[0] * share) });
  const values = Float32Array.of(sum * share);
  return hostOp(name, [vertices.tensor], [], { values, pullBack }) as tf.Scalar;
}

export function checkTriangles(mesh: Mesh<CloudInput>, user: string): void {
  if ((mesh as { segments?: unknown } | undefined)?.segments === undefined) return;
  throw new TypeError(`${user} needs triangles, but mesh has segments`);
}

/** Copies rows between 2-D and 3-D, or within either. */
function copyAxes(from: FloatArray, fromWidth: number, into: FloatArray, width: number): void {
  if (fromWidth === width) return into.set(from);
  for (let at = 0, to = 0; at < from.length; at += fromWidth, to += width) {
    into[to] = from[at];
    into[to + 1] = from[at + 1];
  }
}

function scaled(values: Float32Array, factor: number): Float32Array {
  const products = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) products[at] = factor * values[at];
  return products;
}
