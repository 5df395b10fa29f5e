/** Walks a glTF file's scene, to find where each mesh stands. */
import type { Document, GLTF, Mesh } from '@gltf-transform/core';
import type { Warn } from '../../types.ts';
import { damaged } from './container.ts';
import { itemAt } from './document.ts';

/** Column by column, as glTF stores it. */
export type Matrix = readonly number[];

export interface Placement {
  mesh: Mesh;
  matrix: Matrix;
}

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

function multiply(a: Matrix, b: Matrix): Matrix {
  return IDENTITY.map((_, at) => {
    const [row, column] = [at % 4, at - (at % 4)];
    return [0, 1, 2, 3].reduce((sum, k) => sum + a[row + 4 * k] * b[column + k], 0);
  });
}

function rootsOf({ scene, scenes = [], nodes = [] }: GLTF.IGLTF, warn: Warn): number[] {
  if (scenes.length === 0) {
    const children = new Set(nodes.flatMap((node) => node.children ?? []));
    return [...nodes.keys()].filter((at) => !children.has(at));
  }
  if (scenes.length > 1)
    warn(`read only scene ${scene ?? 0} of the file's ${scenes.length}`, 'scenes');
  return itemAt(scenes, scene ?? 0, 'scene').nodes ?? [];
}

/** Depth first, in the file's order. A file with no nodes gives its meshes as they are. */
export function placeMeshes(json: GLTF.IGLTF, document: Document, warn: Warn): Placement[] {
  const [meshes, nodes] = [document.getRoot().listMeshes(), document.getRoot().listNodes()];
  if (nodes.length === 0) return meshes.map((mesh) => ({ mesh, matrix: IDENTITY }));
  const placements: Placement[] = [];
  const seen = new Set<number>();
  const pending = rootsOf(json, warn)
    .map((at): [number, Matrix] => [at, IDENTITY])
    .reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [at, parent] = next;
    const node = itemAt(json.nodes, at, 'node');
    if (seen.has(at)) throw damaged(`node ${at} has two parents`);
    seen.add(at);
    // The library would split a matrix into its parts, which rounds it and loses any shear.
    const matrix = multiply(parent, node.matrix ?? nodes[at].getMatrix());
    if (!matrix.every(Number.isFinite)) throw damaged(`node ${at} has no valid transform`);
    for (const child of node.children?.toReversed() ?? []) pending.push([child, matrix]);
    if (node.mesh === undefined) continue;

    const mesh = itemAt(meshes, node.mesh, 'mesh');
    const isSkinned = node.skin !== undefined;
    if (isSkinned || (node.weights ?? json.meshes?.[node.mesh].weights)?.some(Boolean))
      warn('skins and morph targets are not applied, so a mesh with them is read unposed');
    // Only its joints move a skinned mesh.
    placements.push({ mesh, matrix: isSkinned ? IDENTITY : matrix });
  }
  return placements;
}
