import type { FloatArray } from '../../../kernels/reference/queries.ts';
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import { mismatch } from '../../arguments/checks.ts';
import { isMesh, type Mesh } from '../../arguments/mesh.ts';
import { checkFaceCount } from '../../mesh/arguments.ts';
import type { Inside } from '../../mesh/inside/inside.ts';
import { insideOf, MeshIndex, surfaceOf } from '../../mesh/mesh-index.ts';
import type { CloudInput } from './cloud-input.ts';
import { Cloud } from './cloud.ts';
import { readMeshBatch } from './mesh-input.ts';
import { plainSurfaces } from './plain-meshes.ts';
import type { HostArray } from './tensor-arguments.ts';

/** A fixed mesh, one for each batch item, or a mesh whose vertices may be a tensor and move. */
export type MeshTarget = MeshIndex | readonly MeshIndex[] | Mesh<CloudInput>;

/** The vertices of one item of a target, with the faces that distances are measured to. */
export class MeshCloud extends Cloud {
  readonly size: number;
  readonly dimension: number;
  readonly data: FloatArray;

  constructor(
    readonly surface: Surface,
    readonly inside: Inside,
    readonly firstRow: number,
    /** Absent for a mesh that is given anew at each call. */
    readonly index?: MeshIndex,
  ) {
    super();
    this.data = surface.vertices;
    this.dimension = surface.dimension;
    this.size = this.data.length / this.dimension;
  }
}

export interface MeshItems {
  readonly dimension: number;
  /** The number of items, unless one mesh serves them all. */
  readonly count?: number;
  readonly meshes: readonly MeshCloud[];
  /** The vertices, unless they are an index's. */
  readonly points?: HostArray;
}

export function isMeshTarget(value: unknown): value is MeshTarget {
  const isOne = (entry: unknown): boolean => entry instanceof MeshIndex || isMesh(entry);
  return isOne(Array.isArray(value) ? value[0] : value);
}

export function readMeshTarget(target: MeshTarget, name: string): MeshItems {
  if (target instanceof MeshIndex)
    return { meshes: [cloudOf(target)], dimension: target.dimension };
  if (isMesh(target)) return readMovingMesh(target, name);
  const { dimension } = target[0];
  const meshes = Array.from(target, (index, item) => {
    const place = `${name}[${item}]`;
    if (!(index instanceof MeshIndex)) throw new TypeError(mismatch(place, 'a MeshIndex', index));
    if (index.dimension === dimension) return cloudOf(index);
    throw new RangeError(mismatch(`the dimension of ${place}`, String(dimension), index.dimension));
  });
  return { meshes, dimension, count: meshes.length };
}

/** The error for a mesh where points are needed. `advice` is another way out, if there is one. */
export function notPoints(name: string, why: string, advice = ''): TypeError {
  return new TypeError(
    `${name} is a mesh, but ${why}. Use ${advice}sampleSurface(mesh, count).points in its place`,
  );
}

function cloudOf(index: MeshIndex): MeshCloud {
  return new MeshCloud(surfaceOf(index), insideOf(index), 0, index);
}

function readMovingMesh(mesh: Mesh<CloudInput>, name: string): MeshItems {
  const { vertices, items, ...faces } = readMeshBatch(mesh, name);
  checkFaceCount(faces, name);
  const { shape } = vertices;
  return {
    meshes: plainSurfaces(items, faces).map(
      ({ surface, inside }, at) => new MeshCloud(surface, inside, items[at].firstRow),
    ),
    points: vertices,
    dimension: shape[shape.length - 1],
    count: shape.length === 3 ? shape[0] : undefined,
  };
}
