import { XX, YX, YY, ZX, ZY, ZZ } from '../../../kernels/reference/build/constants.ts';
import { ellipsoidStride } from '../../../kernels/reference/field/layout.ts';
import { positivePart } from '../../../kernels/reference/tree/site-tree.ts';
import type { Box } from '../cells/box.ts';
import { Growable } from '../../growable.ts';

// During a build, an ellipsoid |F(x − c)|² < 1 has three dimensions, so that its loops are written
// once and unrolled. It is c, the lower triangle of F, how far it reaches along each axis, and its site.
export const CENTRE = 0;
export const FACTOR = 3;
export const REACH = 9;
export const SITE = 12;
export const STRIDE = 13;

/** A coordinate of a point or of a box's corner, which is 0 beyond its dimension. */
export function padded(
  values: Float64Array,
  first: number,
  axis: number,
  dimension: number,
): number {
  return axis < dimension ? values[first + axis] : 0;
}

/** The ellipsoids as an index keeps them. */
export function packEllipsoids(table: Float64Array, dimension: number): Float64Array {
  const stride = ellipsoidStride(dimension);
  const packed = new Float64Array((table.length / STRIDE) * stride);
  for (let from = 0, to = 0; from < table.length; from += STRIDE) {
    for (let axis = 0; axis < dimension; axis++) packed[to++] = table[from + CENTRE + axis];
    for (let entry = 0; entry < stride - dimension - 1; entry++)
      packed[to++] = table[from + FACTOR + entry];
    packed[to++] = table[from + SITE];
  }
  return packed;
}

/** s = |F(x − c)|² for the ellipsoid at `at`. */
export function shapeAt(table: Float64Array, at: number, x: number, y: number, z: number): number {
  x -= table[at + CENTRE];
  y -= table[at + CENTRE + 1];
  z -= table[at + CENTRE + 2];
  const F = at + FACTOR;
  const a = table[F + XX] * x;
  const b = table[F + YX] * x + table[F + YY] * y;
  const c = table[F + ZX] * x + table[F + ZY] * y + table[F + ZZ] * z;
  return a * a + b * b + c * c;
}

/**
 * A growing table of ellipsoids, with the tests that decide who lists them. Each test may say yes
 * wrongly but never no, since a missed patch would be a discontinuity.
 */
export class Ellipsoids {
  readonly table = new Growable<Float64Array>(Float64Array);

  constructor(
    readonly dimension: number,
    table?: Float64Array,
  ) {
    if (!table) return;
    this.table.data = table;
    this.table.length = table.length;
  }

  get count(): number {
    return this.table.length / STRIDE;
  }

  removeLast(): void {
    this.table.length -= STRIDE;
  }

  scaleLast(factor: number): void {
    const { data, length } = this.table;
    for (let entry = FACTOR; entry < REACH; entry++) data[length - STRIDE + entry] /= factor;
    for (let entry = REACH; entry < SITE; entry++) data[length - STRIDE + entry] *= factor;
  }

  reachOf(id: number, axis: number): number {
    return this.table.data[id * STRIDE + REACH + axis];
  }

  shapeOf(id: number, point: Float64Array): number {
    const { length } = point;
    return shapeAt(
      this.table.data,
      id * STRIDE,
      point[0],
      padded(point, 0, 1, length),
      padded(point, 0, 2, length),
    );
  }

  /**
   * Appends to `list` those of its entries from `from` to `to` that meet the box. It looks for a
   * separating plane: a wall, or the level set through the box's nearest point, whose normal is
   * n = FᵀF(x − c). The ellipsoid has n·y ≤ √s.
   */
  keepMeeting(box: Box, list: Growable<Int32Array>, from: number, to: number): void {
    const { dimension } = this;
    const table = this.table.data;
    const ids = list.reserve(to - from);
    const left = box[0];
    const right = box[dimension];
    const front = padded(box, 0, 1, dimension);
    const back = padded(box, dimension, 1, dimension);
    const bottom = padded(box, 0, 2, dimension);
    const top = padded(box, dimension, 2, dimension);
    let end = list.length;
    for (let entry = from; entry < to; entry++) {
      const id = ids[entry];
      const at = STRIDE * id;
      const lowX = left - table[at + CENTRE];
      const lowY = front - table[at + CENTRE + 1];
      const lowZ = bottom - table[at + CENTRE + 2];
      const highX = right - table[at + CENTRE];
      const highY = back - table[at + CENTRE + 1];
      const highZ = top - table[at + CENTRE + 2];
      const x = positivePart(lowX) - positivePart(-highX);
      const y = positivePart(lowY) - positivePart(-highY);
      const z = positivePart(lowZ) - positivePart(-highZ);
      const beyondXY = +(Math.abs(x) > table[at + REACH]) | +(Math.abs(y) > table[at + REACH + 1]);
      if (beyondXY | +(Math.abs(z) > table[at + REACH + 2])) continue;
      const F = at + FACTOR;
      const a = table[F + XX] * x;
      const b = table[F + YX] * x + table[F + YY] * y;
      const c = table[F + ZX] * x + table[F + ZY] * y + table[F + ZZ] * z;
      const normalX = table[F + XX] * a + table[F + YX] * b + table[F + ZX] * c;
      const normalY = table[F + YY] * b + table[F + ZY] * c;
      const normalZ = table[F + ZZ] * c;
      const lowest =
        positivePart(normalX) * lowX -
        positivePart(-normalX) * highX +
        (positivePart(normalY) * lowY - positivePart(-normalY) * highY) +
        (positivePart(normalZ) * lowZ - positivePart(-normalZ) * highZ);
      ids[end] = id;
      end += 1 - +(lowest * Math.abs(lowest) > a * a + b * b + c * c);
    }
    list.length = end;
  }

  isWithin(id: number, box: Box): boolean {
    for (let axis = 0; axis < this.dimension; axis++) {
      const centre = this.table.data[id * STRIDE + CENTRE + axis];
      const reach = this.reachOf(id, axis);
      if (centre - box[axis] < reach || box[this.dimension + axis] - centre < reach) return false;
    }
    return true;
  }

  meetsEllipsoid(id: number, others: Ellipsoids, other: number): boolean {
    const [own, theirs] = [this.table.data, others.table.data];
    return (
      !liesBeyond(own, id * STRIDE, theirs, other * STRIDE) &&
      !liesBeyond(theirs, other * STRIDE, own, id * STRIDE)
    );
  }
}

/**
 * Whether the second ellipsoid lies wholly beyond the first, along an axis or along the first's normal
 * n at the second's centre. The second reaches |G⁻ᵀn| along n, where G is its factor.
 */
function liesBeyond(first: Float64Array, at: number, second: Float64Array, to: number): boolean {
  const offset = (axis: number): number => second[to + CENTRE + axis] - first[at + CENTRE + axis];
  for (let axis = 0; axis < 3; axis++) {
    if (Math.abs(offset(axis)) > first[at + REACH + axis] + second[to + REACH + axis]) return true;
  }
  const [F, G] = [at + FACTOR, to + FACTOR];
  const a = first[F + XX] * offset(0);
  const b = first[F + YX] * offset(0) + first[F + YY] * offset(1);
  const c = first[F + ZX] * offset(0) + first[F + ZY] * offset(1) + first[F + ZZ] * offset(2);
  const z = (first[F + ZZ] * c) / second[G + ZZ];
  const y = (first[F + YY] * b + first[F + ZY] * c - second[G + ZY] * z) / second[G + YY];
  const normalX = first[F + XX] * a + first[F + YX] * b + first[F + ZX] * c;
  const x = (normalX - second[G + YX] * y - second[G + ZX] * z) / second[G + XX];
  const shape = a * a + b * b + c * c;
  return shape - Math.sqrt(shape) > Math.sqrt(x * x + y * y + z * z);
}
