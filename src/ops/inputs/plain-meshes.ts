/** The surfaces of meshes that are given anew at each call. Those that come again are kept. */
import type { FloatArray } from '../../../kernels/reference/queries.ts';
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import { forget } from '../../../kernels/runtime/call-scope.ts';
import { findKept, type Keepable } from '../../../kernels/runtime/memory/kept-targets.ts';
import { arrangeFaces } from '../../../kernels/runtime/memory/mesh-trees.ts';
import type { FlatFaces } from '../../arguments/mesh.ts';
import { Inside } from '../../mesh/inside/inside.ts';
import type { Cloud } from './cloud.ts';

/** A face's tables, with room for what its signs need. */
const BYTES_PER_FACE = 320;
/** A vertex in float64, in the surface and in its tables. */
const BYTES_PER_COORDINATE = 16;

export interface PlainSurface {
  readonly surface: Surface;
  readonly inside: Inside;
}

/** One for each item's vertices. */
export function plainSurfaces(items: readonly Cloud[], faces: FlatFaces): PlainSurface[] {
  const targets = items.map((item) => keepable(item, faces));
  return findKept(targets).map((kept, at) => kept ?? targets[at].make(targets[at].arrays));
}

function keepable(
  { data, dimension }: Cloud,
  { corners, cornersPerFace }: FlatFaces,
): Keepable<[FloatArray, Int32Array], PlainSurface> {
  return {
    kind: -(4 * dimension + cornersPerFace),
    arrays: [data, corners],
    bytes: (BYTES_PER_FACE * corners.length) / cornersPerFace + BYTES_PER_COORDINATE * data.length,
    make([vertices, corners]) {
      const list = { dimension, cornersPerFace, corners, vertices: new Float64Array(vertices) };
      const surface = arrangeFaces(list);
      return { surface, inside: new Inside(surface) };
    },
    forget: forgetTables,
  };
}

/** Apart from `keepable`, so that what is kept does not hold on to the caller's arrays. */
function forgetTables({ surface, inside }: PlainSurface): void {
  forget(surface);
  inside.forget();
}
