import { Matrix } from 'ml-matrix';

export type Vector = ArrayLike<number>;

/** x ↦ linear·(x − from) + to, in 3-D. `from` is near the points, so that survey coordinates lose nothing. */
export interface Motion {
  /** A rotation, times the scale. */
  readonly linear: Matrix;
  readonly from: Vector;
  readonly to: Vector;
}

/** Takes `from` to `to`, and about it turns by the rotation vector `turn` and grows by `scale`. */
export function motionOf(from: Vector, to: Vector, turn: Vector = [0, 0, 0], scale = 1): Motion {
  // Rodrigues: R = I + sin θ·K + (1 − cos θ)·K², where K is the cross product with the unit axis.
  const angle = Math.hypot(turn[0], turn[1], turn[2]);
  const [x, y, z] = Array.from(turn, (part) => part / (angle || 1));
  const K = Matrix.from1DArray(3, 3, [0, -z, y, z, 0, -x, -y, x, 0]);
  const square = K.mmul(K).mul(1 - Math.cos(angle));
  const linear = K.mul(Math.sin(angle)).add(square).add(Matrix.eye(3)).mul(scale);
  return { linear, from, to };
}

export function followedBy(first: Motion, second: Motion): Motion {
  return {
    linear: second.linear.mmul(first.linear),
    from: first.from,
    to: move(second, first.to),
  };
}

export function move({ linear, from, to }: Motion, points: Vector): Float64Array {
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = linear.to1DArray();
  const moved = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at] - from[0];
    const y = points[at + 1] - from[1];
    const z = points[at + 2] - from[2];
    moved[at] = xx * x + xy * y + xz * z + to[0];
    moved[at + 1] = yx * x + yy * y + yz * z + to[1];
    moved[at + 2] = zx * x + zy * y + zz * z + to[2];
  }
  return moved;
}

export const scaleOf = ({ linear }: Motion): number => Math.hypot(...linear.getColumn(0));
