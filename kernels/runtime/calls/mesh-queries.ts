/** Batches of queries on meshes. A call may bring many meshes, all of one dimension. */
import type { Evaluation } from '../../reference/field/batch.ts';
import {
  evaluateFaces,
  nearestFaces,
  pullVertices,
  windingsAt,
  type NearestFaces,
} from '../../reference/mesh/batch.ts';
import { MeshEvaluator, type MeshReading } from '../../reference/mesh/evaluate-point.ts';
import type { FaceTree } from '../../reference/mesh/face-tree.ts';
import type { Sign } from '../../reference/mesh/sign.ts';
import type { Surface } from '../../reference/mesh/surface.ts';
import type { Solid } from '../../reference/mesh/winding.ts';
import type { FloatArray } from '../../reference/queries.ts';
import { onEngine, type CallScope } from '../call-scope.ts';
import {
  BOUNDS_AT,
  cachedSheet,
  cachedTree,
  reachesOf,
  referenceTree,
} from '../memory/mesh-trees.ts';
import { FADED_LISTS } from '../memory/cached-reaches.ts';
import { cutBatches, MOST_SORTED_ROWS, partsOf, Plan, pullPartsOf, type Slice } from './batches.ts';

const PART_LENGTH = 2 ** 9;
const BYTES_PER_FACE = 200;
/** A search of a mesh takes as long as this many among points, so fewer are worth sharing. */
const COST_IN_POINTS = 4;

interface MeshBatch {
  readonly surface: Surface;
  readonly queries: FloatArray;
}

interface MeshSearch<Batch> {
  /** `sort` gives the leading arguments of a call for each part. What it returns is called after the search. */
  plan(plan: Plan, slice: Slice<Batch>, sort: (parts: number[]) => number[][]): (() => void) | void;
  reference(slice: Slice<Batch>): void;
}

export interface MeshQueries extends MeshBatch {
  readonly reading: MeshReading;
  /** Its surfaces have the unit of the one that is measured to. */
  readonly sign?: Sign<Surface>;
}

/** Fills each `out`, skipping an empty gradient. */
export function evaluateMeshes(batches: readonly (MeshQueries & { out: Evaluation })[]): void {
  searchMeshes(batches, {
    reference: ({ batch, rowsOf }) =>
      evaluateFaces(evaluatorFor(batch), rowsOf(batch.queries), {
        distance: rowsOf(batch.out.distance),
        gradient: rowsOf(batch.out.gradient),
      }),
    plan(plan, { batch, length, rowsOf }, sort) {
      const outputs = [batch.out.distance, batch.out.gradient].map(rowsOf).map(plan.output, plan);
      const reading = readingOf(plan.scope, batch);
      for (const part of sort(partsOf(length, PART_LENGTH)))
        plan.calls.push(['evaluateMeshPart', ...part, ...reading, ...outputs, 0]);
    },
  });
}

export function nearestInMesh(surface: Surface, queries: FloatArray, out: NearestFaces): void {
  searchMeshes([{ surface, queries }], {
    reference: ({ rowsOf }) =>
      nearestFaces(referenceTree(surface), rowsOf(queries), {
        index: rowsOf(out.index),
        distance: rowsOf(out.distance),
        barycentric: rowsOf(out.barycentric),
      }),
    plan(plan, { length, rowsOf }, sort) {
      const outputs = [out.index, out.distance, out.barycentric].map(rowsOf).map(plan.output, plan);
      for (const part of sort(partsOf(length, PART_LENGTH)))
        plan.calls.push(['nearestMeshPart', ...part, ...outputs]);
    },
  });
}

/** The gradient of Σ scale·value for the vertices. It searches again, to keep no list of ties. */
export function vertexGradient(batch: MeshQueries, scales: FloatArray): Float64Array {
  const { surface, queries } = batch;
  const { length } = surface.vertices;
  const sum = new Float64Array(length);
  searchMeshes([batch], {
    reference: ({ rowsOf }) =>
      pullVertices(
        referenceTree(surface),
        evaluatorFor(batch),
        rowsOf(queries),
        rowsOf(scales),
        sum,
      ),
    plan({ scope, calls }, slice, sort) {
      const own = scope.put(Float64Array, slice.rowsOf(scales));
      const reading = readingOf(scope, batch);
      const pulls = sort(pullPartsOf(slice.length, length)).map((part) => {
        const pull = scope.take(8 * length);
        scope.view(Float64Array, pull, length).fill(0);
        calls.push(['evaluateMeshPart', ...part, ...reading, 0, pull, own]);
        return pull;
      });
      return () => {
        for (const pull of pulls.map((at) => scope.view(Float64Array, at, length))) {
          for (let at = 0; at < length; at++) sum[at] += pull[at];
        }
      };
    },
  });
  return sum;
}

/** The winding number at each query, closely enough to be on the right side of ±½. All are finite. */
export function windingNumbers(solid: Solid<Surface>, queries: Float64Array): Float64Array {
  const windings = new Float64Array(queries.length / solid.faces.dimension);
  searchMeshes([{ surface: solid.faces, queries }], {
    reference: ({ rowsOf }) => windingsAt(treesOf(solid), rowsOf(queries), rowsOf(windings)),
    plan(plan, { length, rowsOf }, sort) {
      const out = plan.output(rowsOf(windings));
      const caps = solid.caps ? cachedTree(plan.scope, solid.caps) : 0;
      for (const part of sort(partsOf(length, PART_LENGTH)))
        plan.calls.push(['windingPart', ...part, caps, out]);
    },
  });
  return windings;
}

function treesOf({ faces, caps }: Solid<Surface>): Solid<FaceTree> {
  return { faces: referenceTree(faces), caps: caps && referenceTree(caps) };
}

function evaluatorFor({ surface, sign, reading }: MeshQueries): MeshEvaluator {
  const own = sign && 'faces' in sign ? treesOf(sign) : sign;
  return new MeshEvaluator(referenceTree(surface), own, reading, surface.reaches);
}

/** The arguments of `evaluateMeshPart` that say what is wanted. */
function readingOf(scope: CallScope, { surface, sign, reading }: MeshQueries): number[] {
  const { rho, softmin, squared, scale } = reading;
  const solid = sign && 'faces' in sign ? sign : undefined;
  const trees = [solid?.faces, solid?.caps].map((faces) => (faces ? cachedTree(scope, faces) : 0));
  const sheet = sign && 'pseudonormals' in sign ? cachedSheet(scope, sign) : 0;
  return [...trees, sheet, reachesOf(scope, surface), rho, +softmin, +squared, scale];
}

function searchMeshes<Batch extends MeshBatch>(
  batches: readonly Batch[],
  search: MeshSearch<Batch>,
): void {
  const groups = cutBatches(
    batches.filter(({ queries }) => queries.length > 0),
    ({ surface, queries }) => ({
      rows: queries.length / surface.dimension,
      mostRows: MOST_SORTED_ROWS,
      trees: [[surface, BYTES_PER_FACE * surface.order.length]],
    }),
  );
  for (const group of groups) {
    const sites = group.reduce((most, { batch }) => Math.max(most, batch.surface.order.length), 0);
    const rows = group.reduce((sum, { length }) => sum + length, 0);
    const fades = group.some(({ batch }) => batch.surface.reaches);
    const lists = { sites: fades ? FADED_LISTS * sites : sites, shapes: 0 };
    const simd = (scope: CallScope): void => {
      const plan = new Plan(scope);
      scope.scratchFor(lists);
      const finishes = group.map((slice) => {
        const tree = cachedTree(scope, slice.batch.surface);
        const queries = slice.rowsOf(slice.batch.queries);
        return search.plan(plan, slice, (parts) => plan.sort(tree, BOUNDS_AT, queries, parts));
      });
      plan.run(lists, scope.threadsFor(COST_IN_POINTS * rows, lists));
      for (const finish of finishes) finish?.();
    };
    onEngine(group[0].batch.surface.dimension, simd, () => group.forEach(search.reference));
  }
}
