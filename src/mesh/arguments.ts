/** The checks that a fixed mesh and a moving one share. */
import type { MeshReading } from '../../kernels/reference/mesh/evaluate-point.ts';
import type { FaceList } from '../../kernels/reference/mesh/surface.ts';
import { rhoOf } from '../../kernels/reference/ties/tie-blend.ts';
import { checkInteger, checkNumber, mismatch } from '../arguments/checks.ts';
import type { FlatFaces } from '../arguments/mesh.ts';
import { checkReading, type ReadingOptions } from '../arguments/reading.ts';

/** The tables of more, at about 200 bytes a face, would crowd the 4 GiB of WebAssembly's memory. */
export const MAX_FACES = 2 ** 23;

/** `true` is negative inside a solid. `'side'` is negative behind the nearest face, for a sheet. */
export type Signed = boolean | 'side';

export interface MeshReadingOptions extends ReadingOptions {
  /** For triangles, and for segments in 2-D. */
  signed?: Signed;
}

export function checkEpsilon(epsilon: unknown): number {
  return checkNumber('epsilon', epsilon, 'from 0 to 0.5', (x) => x >= 0 && x <= 0.5);
}

export function checkFaceCount({ corners, cornersPerFace }: FlatFaces, name: string): number {
  const list = `${name}.${cornersPerFace === 2 ? 'segments' : 'faces'}`;
  return checkInteger(`the number of ${list}`, corners.length / cornersPerFace, 1, MAX_FACES);
}

type MeshKind = Pick<FaceList, 'dimension' | 'cornersPerFace'>;

export const NO_SIDES = 'segments in 3-D have no inside';

export function hasSides({ dimension, cornersPerFace }: MeshKind): boolean {
  return cornersPerFace === dimension;
}

/** Without a mesh, only the value is checked. */
export function checkSigned(signed: unknown, mesh?: MeshKind): Signed {
  if (typeof signed !== 'boolean' && signed !== 'side')
    throw new TypeError(mismatch('signed', `true or false, or "side"`, signed));
  if (signed && mesh) checkHasSides('signed', mesh);
  return signed;
}

export function checkHasSides(option: string, mesh: MeshKind): void {
  if (hasSides(mesh)) return;
  throw new RangeError(`${option} needs triangles, or segments in 2-D: ${NO_SIDES}`);
}

export function checkMeshReading(options: ReadingOptions, epsilon: number): MeshReading {
  const { squared, softmin, scale } = checkReading(options, epsilon);
  return { squared, softmin, scale, rho: rhoOf(epsilon) };
}
