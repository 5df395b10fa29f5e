/** Every search of the ops. A call brings all its items and both directions at once. */
import { addScaledRows } from '../../../kernels/reference/backprop.ts';
import type { FloatArray } from '../../../kernels/reference/queries.ts';
import type { Neighbors } from '../../../kernels/reference/tree/k-nearest.ts';
import { blendAll } from '../../../kernels/runtime/calls/cloud-blends.ts';
import { findAllNeighbors } from '../../../kernels/runtime/calls/cloud-neighbors.ts';
import { checkReading } from '../../arguments/reading.ts';
import { IndexCloud, type Cloud } from '../inputs/cloud.ts';
import type { Field, Norm } from '../inputs/field-options.ts';
import { MeshCloud } from '../inputs/mesh-target.ts';
import { isTapeOn } from './host-op.ts';
import { meshTerms } from './mesh-terms.ts';
import {
  neighborTerms,
  squareRootOf,
  type CloudDirection,
  type IndexTerms,
  type PointTerms,
} from './point-terms.ts';

/**
 * The distance from each point of each source to its target. Towards an index, with norm 2, the
 * terms are `IndexTerms`.
 */
export function distanceTerms(directions: readonly CloudDirection[], field: Field): PointTerms[] {
  if (directions[0]?.target instanceof MeshCloud) return meshTerms(directions, field);
  // Those towards one index are one batch, and all the others are one search.
  const groups = new Map<IndexCloud | undefined, CloudDirection[]>();
  for (const direction of directions) {
    const { target } = direction;
    const key = field.norm === 2 && target instanceof IndexCloud ? target : undefined;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(direction);
  }
  const terms = new Map<CloudDirection, PointTerms>();
  for (const [index, group] of groups) {
    const found = index
      ? indexTerms(
          group.map(({ source }) => source),
          index,
          field,
        )
      : cloudTerms(group, field);
    group.forEach((direction, at) => terms.set(direction, found[at]));
  }
  return directions.map((direction) => terms.get(direction)!);
}

/** The exact neighbors in each direction. With norm 1, `squared` holds the Manhattan distance. */
export function neighborsOf(
  directions: readonly CloudDirection[],
  { k, norm }: { k: number; norm: Norm },
): Neighbors[] {
  return findAllNeighbors(directions, k, norm === 1);
}

/** The Hessian of the field at each row of `data`, d² numbers a row. */
export function hessiansAt(data: FloatArray, { index }: IndexCloud, field: Field): Float64Array {
  const { squared, method, bound } = field;
  const queries = { data, dimension: index.dimension };
  return index.evaluate(queries, { squared, method, bound, hessian: true }).hessian;
}

function indexTerms(sources: readonly Cloud[], { index }: IndexCloud, field: Field): IndexTerms[] {
  const { squared, method, bound } = field;
  const { dimension } = index;
  const options = { squared, method, bound, gradient: isTapeOn() };
  const all = index.evaluate({ data: joinRows(sources), dimension }, options);
  let end = 0;
  return sources.map((source) => {
    const start = end;
    end += source.size;
    const gradient = all.gradient.subarray(start * dimension, end * dimension);
    return {
      values: all.distance.subarray(start, end),
      gradient,
      addSourceGradient: (weights, into) => addScaledRows(gradient, weights, source.partOf(into)),
    };
  });
}

function joinRows(clouds: readonly Cloud[]): FloatArray {
  if (clouds.length === 1) return clouds[0].data;
  const Type = clouds[0].data.BYTES_PER_ELEMENT === 4 ? Float32Array : Float64Array;
  const joined = new Type(clouds.reduce((length, { data }) => length + data.length, 0));
  clouds.reduce((at, { data }) => (joined.set(data, at), at + data.length), 0);
  return joined;
}

function cloudTerms(directions: readonly CloudDirection[], field: Field): PointTerms[] {
  const { norm, epsilon } = field;
  if (norm === 1 || 1 + epsilon === 1) {
    const found = neighborsOf(directions, { k: 1, norm });
    return directions.map((direction, at) => neighborTerms(direction, found[at], field));
  }
  const { softmin, scale } = checkReading({ ...field, squared: true }, epsilon);
  const scaled = (values: FloatArray): FloatArray =>
    scale === 1 ? values : Float64Array.from(values, (value) => scale * value);
  return blendAll(directions, { epsilon, softmin, gradient: isTapeOn() }).map((blend, at) => {
    const { source, target } = directions[at];
    const terms: PointTerms = {
      values: scaled(blend.values) as Float64Array,
      addSourceGradient: (weights, into) =>
        addScaledRows(blend.gradient, scaled(weights), source.partOf(into)),
      addTargetGradient: (weights, into) =>
        blend.addSiteGradient(scaled(weights), target.partOf(into)),
    };
    return field.squared ? terms : squareRootOf(terms);
  });
}
