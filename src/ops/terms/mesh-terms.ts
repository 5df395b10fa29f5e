import { addScaledRows } from '../../../kernels/reference/backprop.ts';
import { evaluateMeshes, vertexGradient } from '../../../kernels/runtime/calls/mesh-queries.ts';
import { checkMeshReading, checkSigned } from '../../mesh/arguments.ts';
import type { Field } from '../inputs/field-options.ts';
import type { MeshCloud } from '../inputs/mesh-target.ts';
import { isTapeOn } from './host-op.ts';
import type { CloudDirection, PointTerms } from './point-terms.ts';

/** The distance from each point of each source to its target, which is a mesh. */
export function meshTerms(directions: readonly CloudDirection[], field: Field): PointTerms[] {
  const batches = directions.map(({ source, target }) => {
    const { surface, index, inside } = target as MeshCloud;
    const out = {
      distance: new Float64Array(source.size),
      gradient: new Float64Array(isTapeOn() ? source.data.length : 0),
    };
    const reading = checkMeshReading(field, index?.epsilon ?? field.epsilon);
    const sign = inside.signFor(checkSigned(field.signed, surface));
    return { surface, queries: source.data, reading, sign, out };
  });
  evaluateMeshes(batches);
  return batches.map((batch, at) => {
    const { source, target } = directions[at];
    return {
      values: batch.out.distance,
      addSourceGradient: (weights, into) =>
        addScaledRows(batch.out.gradient, weights, source.partOf(into)),
      addTargetGradient(weights, into) {
        const own = target.partOf(into);
        vertexGradient(batch, weights).forEach((pull, entry) => (own[entry] += pull));
      },
    };
  });
}
