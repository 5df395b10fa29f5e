/** Batches of queries on meshes. A call may bring many meshes, all of one dimension. */
import type { Evaluation } from '../../reference/field/batch.ts';
import {
  evaluateFaces,
  nearestFaces,
  pullVertices,
  type NearestFaces,
} from '../../reference/mesh/batch.ts';
import { MeshEvaluator, type MeshReading } from '../../reference/mesh/evaluate-point.ts';
import type { Surface } from '../../reference/mesh/surface.ts';
import type { FloatArray } from '../../reference/queries.ts';
import type { Frame } from '../call-scope.ts';
import { searchMeshes, type MeshBatch, type Run } from './mesh-runs.ts';
import { capsOf, referenceTree, residentTree } from '../memory/mesh-trees.ts';
import { MAX_PULL_COORDINATES, MAX_PULL_PARTS } from './batches.ts';

const PART_LENGTH = 2 ** 9;

export interface MeshQueries extends MeshBatch {
  readonly reading: MeshReading;
}

/** Fills each `out`, skipping an empty gradient. */
export function evaluateMeshes(batches: readonly (MeshQueries & { out: Evaluation })[]): void {
  searchMeshes(batches, {
    reference: (batch, rowsOf) =>
      evaluateFaces(evaluatorFor(batch), rowsOf(batch.queries), {
        distance: rowsOf(batch.out.distance),
        gradient: rowsOf(batch.out.gradient),
      }),
    plan(frame, batch, run) {
      const { addresses, read } = outputsOf(frame, run, [batch.out.distance, batch.out.gradient]);
      const reading = readingOf(frame, batch);
      const parts = run.parts(Math.ceil(run.length / PART_LENGTH));
      return {
        calls: parts.map((part) => ['evaluateMeshPart', ...part, ...reading, ...addresses, 0]),
        read,
      };
    },
  });
}

export function nearestInMesh(surface: Surface, queries: FloatArray, out: NearestFaces): void {
  searchMeshes([{ surface, queries }], {
    reference: (_, rowsOf) =>
      nearestFaces(referenceTree(surface), rowsOf(queries), {
        index: rowsOf(out.index),
        distance: rowsOf(out.distance),
        barycentric: rowsOf(out.barycentric),
      }),
    plan(frame, _, run) {
      const { addresses, read } = outputsOf(frame, run, [out.index, out.distance, out.barycentric]);
      const parts = run.parts(Math.ceil(run.length / PART_LENGTH));
      return { calls: parts.map((part) => ['nearestMeshPart', ...part, ...addresses]), read };
    },
  });
}

/** The gradient of Σ scale·value for the vertices. It searches again, to keep no list of ties. */
export function vertexGradient(batch: MeshQueries, scales: FloatArray): Float64Array {
  const { surface, queries } = batch;
  const { length } = surface.vertices;
  const sum = new Float64Array(length);
  searchMeshes([batch], {
    reference: (_, rowsOf) =>
      pullVertices(
        referenceTree(surface),
        evaluatorFor(batch),
        rowsOf(queries),
        rowsOf(scales),
        sum,
      ),
    plan(frame, _, run) {
      const most = Math.min(MAX_PULL_PARTS, Math.ceil(MAX_PULL_COORDINATES / length));
      const parts = run.parts(Math.min(most, Math.ceil(run.length / (4 * PART_LENGTH))));
      const own = frame.put(Float64Array, run.rowsOf(scales));
      const reading = readingOf(frame, batch);
      const pulls = parts.map(() => frame.take(8 * length));
      for (const at of pulls) frame.view(Float64Array, at, length).fill(0);
      return {
        calls: parts.map((part, at) => [
          'evaluateMeshPart',
          ...part,
          ...reading,
          0,
          pulls[at],
          own,
        ]),
        read() {
          for (const pull of pulls.map((at) => frame.view(Float64Array, at, length))) {
            for (let at = 0; at < length; at++) sum[at] += pull[at];
          }
        },
      };
    },
  });
  return sum;
}

function evaluatorFor({ surface, reading }: MeshQueries): MeshEvaluator {
  const caps = reading.signed ? capsOf(surface) : undefined;
  return new MeshEvaluator(referenceTree(surface), caps && referenceTree(caps), reading);
}

/** The arguments of `evaluateMeshPart` that say what is wanted. */
function readingOf(frame: Frame, { surface, reading }: MeshQueries): number[] {
  const { rho, softmin, squared, scale, signed } = reading;
  const caps = signed ? capsOf(surface) : undefined;
  return [caps ? residentTree(frame, caps) : 0, rho, +softmin, +squared, scale, +signed];
}

/** Room for a run's rows of each output, or 0 for an empty one, and what copies them back. */
function outputsOf(
  frame: Frame,
  run: Run,
  outputs: readonly (Float64Array | Int32Array)[],
): { addresses: number[]; read(): void } {
  const rows = outputs.map((output) => run.rowsOf(output));
  const addresses = rows.map((own) => (own.length > 0 ? frame.take(own.byteLength) : 0));
  const read = (): void =>
    rows.forEach((own, at) => {
      const Type = own.BYTES_PER_ELEMENT === 8 ? Float64Array : Int32Array;
      own.set(frame.view<typeof own>(Type, addresses[at], own.length));
    });
  return { addresses, read };
}
