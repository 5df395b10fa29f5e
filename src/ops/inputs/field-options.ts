import { checkBoolean, checkChoice, checkNumber, mismatch } from '../../arguments/checks.ts';
import { BOUNDS, METHODS, type Bound, type Method } from '../../arguments/reading.ts';
import { checkSigned, type Signed } from '../../mesh/arguments.ts';
import type { Batch } from './batch.ts';
import { IndexCloud } from './cloud.ts';
import { MeshCloud } from './mesh-target.ts';

export type Norm = 1 | 2;

export interface FieldOptions {
  /** Whether distances are squared. */
  squared?: boolean;
  /** How competing points are blended. Default `'blend'`. */
  method?: Method;
  /** The relative error allowed towards a tensor, from 0 (exact) to 0.5. An index has its own. */
  epsilon?: number;
}

export interface NormOptions {
  /** 1 is the Manhattan distance: exact and unsquared, towards an index too. Default 2. */
  norm?: Norm;
}

export interface BoundOptions {
  /** `'upper'`, the default, reads from d to (1 + ε)·d. `'lower'` is that over 1 + ε. */
  bound?: Bound;
}

export interface SignOptions {
  /** Negative inside a mesh, or with `'side'` behind its nearest face. Default false. */
  signed?: Signed;
}

/** Which distance is measured from a point to a cloud or a mesh. */
export type Field = Required<FieldOptions & NormOptions & BoundOptions & SignOptions>;

export const FIELD_OPTIONS = ['squared', 'method', 'epsilon'] as const;

export function checkField(
  options: Partial<Field>,
  defaults: Pick<Field, 'squared' | 'epsilon'>,
): Field {
  const { norm = 2, bound = 'upper', method = 'blend', epsilon = defaults.epsilon } = options;
  const { squared = defaults.squared && norm === 2, signed = false } = options;
  const field = {
    squared: checkBoolean('squared', squared),
    method: checkChoice('method', method, METHODS),
    epsilon: checkNumber('epsilon', epsilon, 'from 0 to 0.5', (e) => e >= 0 && e <= 0.5),
    norm: checkNumber('norm', norm, '1 or 2', (n) => n === 1 || n === 2) as Norm,
    bound: checkChoice('bound', bound, BOUNDS),
    signed: checkSigned(signed),
  };
  if (norm === 1 && squared) throw new RangeError(mismatch('squared', 'false with norm 1', true));
  if (norm === 1 && epsilon > 0)
    throw new RangeError(mismatch('epsilon', '0 with norm 1', epsilon));
  return field;
}

/** For calls that measure only towards the target: an index would ignore another `epsilon`. */
export function checkEpsilonApplies({ pairs }: Batch, { epsilon, norm }: Partial<Field>): void {
  if (epsilon === undefined || norm === 1) return;
  for (const { y } of pairs) {
    const index = y instanceof IndexCloud || y instanceof MeshCloud ? y.index : undefined;
    if (!index || index.epsilon === epsilon) continue;
    const expected = `left out, or the ${index.epsilon} that the index was built with`;
    throw new RangeError(mismatch('epsilon', expected, epsilon));
  }
}

/** Only a mesh has a sign, and only points have a Manhattan distance. */
export function checkFieldFits({ signed, norm }: Partial<Field>, toMesh: boolean): void {
  if (signed && !toMesh) throw new RangeError('signed needs a mesh: points have no inside');
  if (norm === 1 && toMesh) throw new RangeError(mismatch('norm', '2 towards a mesh', norm));
}
