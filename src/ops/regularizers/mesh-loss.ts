import type * as tf from '@tensorflow/tfjs-core';
import { checkMesh, type Mesh } from '../../arguments/mesh.ts';
import type { CloudInput } from '../inputs/cloud-input.ts';
import type { Cloud } from '../inputs/cloud.ts';
import { readMeshVertices } from '../inputs/mesh-input.ts';
import { hostOp, isTapeOn, type HostResult } from '../terms/host-op.ts';
import { Scratch } from '../terms/scratch.ts';
import { topologyOf, type Topology } from './topology.ts';

/** A mean over one mesh, whose `positions` are in 3-D. */
export interface MeshTerms {
  /** What the sum is divided by. Where it is 0, so is the loss. */
  count(topology: Topology): number;
  /** The sum of the terms. Its gradient overwrites `gradient`, if one is given. */
  sum(topology: Topology, positions: Float64Array, gradient?: Float32Array): number;
}

const positionsInSpace = /* @__PURE__ */ new Scratch();

/** The mean of `terms` over a mesh, or over every item of a batch. */
export function meshLoss(name: string, mesh: Mesh<CloudInput>, terms: MeshTerms): tf.Scalar {
  const plain = checkMesh(mesh, 'mesh');
  const { vertices, items } = readMeshVertices(plain.vertices, 'mesh');
  const [vertexCount, dimension] = vertices.shape.slice(-2);
  const topology = topologyOf(plain, vertexCount, dimension);
  const count = terms.count(topology) * items.length;

  const wantsGradient = isTapeOn() && vertices.tensor !== undefined;
  const slopes = new Float32Array(wantsGradient ? 3 * vertexCount * items.length : 0);
  let sum = 0;
  for (const item of count > 0 ? items : []) {
    const gradient = wantsGradient ? item.partOf(slopes, 3) : undefined;
    sum += terms.sum(topology, positionsOf(item), gradient);
  }
  const gradient = dimension === 3 ? slopes : withoutZ(slopes);
  const share = count > 0 ? 1 / count : 0;
  // Fresh memory is slow, and only a backward pass under another tape can be followed by a second.
  const pullBack = (dy: Float32Array): HostResult => ({
    values: scale(isTapeOn() ? gradient.slice() : gradient, dy[0] * share),
  });
  const values = Float32Array.of(sum * share);
  return hostOp(name, [vertices.tensor], [], { values, pullBack }) as tf.Scalar;
}

export function checkTriangles(mesh: Mesh<CloudInput>, user: string): void {
  if ((mesh as { segments?: unknown } | undefined)?.segments === undefined) return;
  throw new TypeError(`${user} needs triangles, but mesh has segments`);
}

function positionsOf({ data, dimension, size }: Cloud): Float64Array {
  const positions = positionsInSpace.take(3 * size);
  if (dimension === 3) positions.set(data);
  else {
    for (let row = 0; row < size; row++) {
      positions[3 * row] = data[2 * row];
      positions[3 * row + 1] = data[2 * row + 1];
      positions[3 * row + 2] = 0;
    }
  }
  return positions;
}

function withoutZ(rows: Float32Array): Float32Array {
  const flat = new Float32Array((rows.length / 3) * 2);
  for (let at = 0; at < flat.length; at++) flat[at] = rows[at + (at >> 1)];
  return flat;
}

function scale(values: Float32Array, factor: number): Float32Array {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
  return values;
}
