import { mismatch } from '../../arguments/checks.ts';
import { checkMesh, flattenFaces, type FlatFaces, type Mesh } from '../../arguments/mesh.ts';
import { checkFinite, transposeCall, transposeHint } from '../../arguments/points.ts';
import { readCloud, type CloudInput } from './cloud-input.ts';
import { isFiniteCloud, TensorCloud, type Cloud } from './cloud.ts';
import { shapeMismatch, type HostArray } from './tensor-arguments.ts';

/** A mesh, or a batch of meshes that share their faces. */
export interface MeshBatch extends FlatFaces {
  /** Of shape [n, d] or [B, n, d], and finite. */
  readonly vertices: HostArray;
  /** The vertices of each item. */
  readonly items: readonly Cloud[];
}

export function readMeshBatch(mesh: Mesh<CloudInput>, name: string): MeshBatch {
  const plain = checkMesh(mesh, name);
  const { vertices, items } = readMeshVertices(plain.vertices, name);
  const [rows, dimension] = vertices.shape.slice(-2);
  return { ...flattenFaces(plain, name, rows, dimension), vertices, items };
}

/** The vertices alone, for a caller that reads the faces itself. */
export function readMeshVertices(
  value: unknown,
  meshName: string,
): Pick<MeshBatch, 'vertices' | 'items'> {
  const verticesName = `${meshName}.vertices`;
  const vertices = readCloud(value, verticesName);
  const { shape, values, lengths } = vertices;
  const hint = transposeHint(transposeCall(verticesName, shape));
  if ((shape.length !== 2 && shape.length !== 3) || hint) {
    throw shapeMismatch(verticesName, '[n, d] or [B, n, d], in 2-D or 3-D', shape, hint);
  }
  const [count, rows, dimension] = shape.length === 3 ? shape : [1, ...shape];
  const items = Array.from({ length: count }, (_, item) => {
    const itemName = shape.length === 3 ? `${verticesName}[${item}]` : verticesName;
    if (lengths && lengths[item] !== rows) {
      const expected = `${rows} like the others, since they share their faces`;
      throw new RangeError(mismatch(`the length of ${itemName}`, expected, lengths[item]));
    }
    const cloud = new TensorCloud(values, dimension, item * rows, rows);
    if (!isFiniteCloud(cloud)) checkFinite(cloud, itemName);
    return cloud;
  });
  return { vertices, items };
}
