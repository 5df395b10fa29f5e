import type { Evaluation } from '../../kernels/reference/field/batch.ts';
import type { NearestFaces } from '../../kernels/reference/mesh/batch.ts';
import type { Surface } from '../../kernels/reference/mesh/surface.ts';
import { forget } from '../../kernels/runtime/call-scope.ts';
import { evaluateMeshes, nearestInMesh } from '../../kernels/runtime/calls/mesh-queries.ts';
import { arrangeFaces, prepareSurface } from '../../kernels/runtime/memory/mesh-trees.ts';
import { outputFor } from '../arguments/check-output.ts';
import { checkBoolean, checkOptions } from '../arguments/checks.ts';
import { defineIndexClass } from '../arguments/index-class.ts';
import { flattenMesh, type Mesh } from '../arguments/mesh.ts';
import { flattenPoints, type Points } from '../arguments/points.ts';
import { withReaches } from '../reaches/face-reaches.ts';
import {
  checkEpsilon,
  checkFaceCount,
  checkHasSides,
  checkMeshReading,
  checkSigned,
  type MeshReadingOptions,
} from './arguments.ts';
import { decodeMesh, encodeMesh, type MeshData } from './format.ts';
import { Inside, type MeshReport } from './inside/inside.ts';
import type { RepairedSolid } from './inside/solid.ts';
import { answerWithFaces, unionOf } from './union/union.ts';

export interface MeshBuildOptions {
  /** Distances lie between d and (1 + ε)·d. From 0, which is exact, to 0.5; the default is 0.05. */
  epsilon?: number;
  /** Measure to the outer surface of parts that overlap or touch, and to no face that is buried. */
  union?: boolean;
}

export interface MeshEvaluateOptions extends MeshReadingOptions {
  /** `false` leaves `gradient` empty. */
  gradient?: boolean;
  /** An earlier result of the same shape, to be overwritten. */
  into?: Evaluation;
}

export interface ClosestPoints extends NearestFaces {
  /** `dimension` values per query. */
  point: Float64Array;
}

interface Held extends MeshData {
  readonly inside: Inside;
}

const EVALUATE_KEYS = ['squared', 'gradient', 'method', 'bound', 'signed', 'into'];

/** The same symbol in both builds of the package. Raise its number when `Held` changes. */
const DATA = Symbol.for('tfjs-smooth-distance/mesh-data/2');

// For the ops, the plots and the whole jobs. No entry point exports these.
const heldBy = (index: MeshIndex): Held => Reflect.get(index, DATA);
/** The faces that are measured to: for a union, the pieces of its outer surface. */
export const surfaceOf = (index: MeshIndex): Surface => heldBy(index).surface;
/** The mesh as it was given, whose rows `nearest` names. */
export const meshOf = (index: MeshIndex): Surface => heldBy(index).union?.mesh ?? surfaceOf(index);
export const insideOf = (index: MeshIndex): Inside => heldBy(index).inside;
/** Whether `signed: true` is free of doubt. Asking prints no warning. */
export const hasInside = (index: MeshIndex): boolean => insideOf(index).warnings.length === 0;

/**
 * The distance to a fixed mesh of triangles or segments: exact or smooth, and with a sign if asked.
 *
 * ```js
 * const index = MeshIndex.build({ vertices: [[0, 0], [4, 0]], segments: [[0, 1]] });
 * index.evaluate([[1, 3]]); // { distance: [3], gradient: [0, 1] }
 * ```
 */
export class MeshIndex {
  /** The number of triangles or segments. */
  readonly size: number;
  readonly dimension: number;
  /** 3 for triangles, and 2 for segments. */
  readonly cornersPerFace: number;
  readonly epsilon: number;
  #held: Held | undefined;

  static {
    defineIndexClass(this, DATA, (index) => index.#data);
  }

  private constructor(data: MeshData, solid?: RepairedSolid) {
    if (!data?.surface) throw new TypeError('Use MeshIndex.build(mesh) to make an index');
    const mesh = data.union?.mesh ?? data.surface;
    this.#held = { ...data, inside: new Inside(mesh, data.union && data.surface, solid) };
    this.size = mesh.order.length;
    this.dimension = data.surface.dimension;
    this.cornersPerFace = data.surface.cornersPerFace;
    this.epsilon = data.epsilon;
    prepareSurface(data.surface);
  }

  get #data(): Held {
    if (!this.#held) throw new Error('This MeshIndex has been disposed');
    return this.#held;
  }

  /** Whether it was built with `union: true`. */
  get union(): boolean {
    return this.#data.union !== undefined;
  }

  /** Builds an index over a copy of `mesh`. The same input always gives the same index. */
  static build(mesh: Mesh, options: MeshBuildOptions = {}): MeshIndex {
    checkOptions(options, ['epsilon', 'union']);
    const { epsilon = 0.05, union = false } = options;
    checkEpsilon(epsilon);
    checkBoolean('union', union);
    const flat = flattenMesh(mesh, 'mesh');
    checkFaceCount(flat, 'mesh');
    const { data, dimension } = flat.vertices;
    const surface = arrangeFaces({ ...flat, dimension, vertices: new Float64Array(data) });
    if (!union) return new MeshIndex({ surface: withReaches(surface, epsilon), epsilon });
    checkHasSides('union', surface);
    const { solid, ...outer } = unionOf(surface);
    return new MeshIndex(
      { ...outer, surface: withReaches(outer.surface, epsilon), epsilon },
      solid,
    );
  }

  /** Loads a copy of what `toBytes` returned. Damaged, truncated or newer data is refused. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): MeshIndex {
    return new MeshIndex(decodeMesh(bytes));
  }

  toBytes(): Uint8Array {
    return encodeMesh(this.#data);
  }

  /** The distance at each query, with its gradient. A row that is not finite gives NaN. */
  evaluate(queries: Points, options: MeshEvaluateOptions = {}): Evaluation {
    const { surface, epsilon, inside } = this.#data;
    checkOptions(options, EVALUATE_KEYS);
    const reading = checkMeshReading(options, epsilon);
    const { signed = false, gradient = true, into } = options;
    checkSigned(signed, surface);
    const { data } = flattenPoints(queries, 'queries', this.dimension);
    checkBoolean('gradient', gradient);
    const out = {
      distance: outputFor(into, 'distance', data.length / this.dimension, data),
      gradient: outputFor(into, 'gradient', gradient ? data.length : 0, data),
    };
    evaluateMeshes([{ surface, queries: data, reading, sign: inside.signFor(signed), out }]);
    return out;
  }

  /** For each query, exactly: the nearest face, the distance to it, and its closest point. */
  nearest(queries: Points): ClosestPoints {
    const { surface, union } = this.#data;
    const { data } = flattenPoints(queries, 'queries', this.dimension);
    const count = data.length / this.dimension;
    const faces = {
      index: new Int32Array(count),
      distance: new Float64Array(count),
      barycentric: new Float64Array(count * this.cornersPerFace),
    };
    nearestInMesh(surface, data, faces);
    const point = pointsOn(surface, faces);
    if (union) answerWithFaces(union, faces, point);
    return { ...faces, point };
  }

  /** What the sign had to repair in the mesh, and whether it is doubtful. It prints nothing. */
  inspect(): MeshReport {
    return this.#data.inside.report();
  }

  /** Lets go of the index's memory at once. It is optional, and any later use throws. */
  dispose(): void {
    if (this.#held) forget(this.#held.surface, this.#held.surface.reaches);
    this.#held?.inside.forget();
    this.#held = undefined;
  }
}

/** Measured from each face's first corner, which keeps the digits of survey coordinates. */
function pointsOn(surface: Surface, { index, barycentric }: NearestFaces): Float64Array {
  const { dimension, cornersPerFace, vertices, corners } = surface;
  const points = new Float64Array(index.length * dimension).fill(NaN);
  for (let row = 0; row < index.length; row++) {
    const face = cornersPerFace * index[row];
    for (let axis = 0; axis < dimension && face >= 0; axis++) {
      const first = vertices[dimension * corners[face] + axis];
      let step = 0;
      for (let corner = 1; corner < cornersPerFace; corner++) {
        const edge = vertices[dimension * corners[face + corner] + axis] - first;
        step += barycentric[cornersPerFace * row + corner] * edge;
      }
      points[dimension * row + axis] = first + step;
    }
  }
  return points;
}
