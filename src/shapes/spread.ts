/**
 * The principal axes of one small set of points after another, in 3-D. They are found in closed form,
 * since this runs once for each point of a cloud.
 */
export class Spread {
  readonly center = new Float64Array(3);
  /** Along the axes, from the least to the greatest, as shares of `total`. */
  readonly variances = new Float64Array(3);
  /** The mean squared distance from the centre. */
  total = 0;
  /** The covariance over `total`. */
  private xx = 0;
  private yy = 0;
  private zz = 0;
  private xy = 0;
  private xz = 0;
  private yz = 0;

  /** Takes the `count` points whose rows are listed from `rows[first]` on. */
  load(points: Float64Array, rows: Int32Array, first: number, count: number): void {
    // Measured from one of them, which keeps the digits of survey coordinates.
    const origin = 3 * rows[first];
    const x0 = points[origin];
    const y0 = points[origin + 1];
    const z0 = points[origin + 2];
    let sx = 0, sy = 0, sz = 0, xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0; // prettier-ignore
    for (let place = first + 1; place < first + count; place++) {
      const at = 3 * rows[place];
      const x = points[at] - x0;
      const y = points[at + 1] - y0;
      const z = points[at + 2] - z0;
      sx += x;
      sy += y;
      sz += z;
      xx += x * x;
      yy += y * y;
      zz += z * z;
      xy += x * y;
      xz += x * z;
      yz += y * z;
    }
    const mx = sx / count;
    const my = sy / count;
    const mz = sz / count;
    this.center[0] = x0 + mx;
    this.center[1] = y0 + my;
    this.center[2] = z0 + mz;
    const trace = xx - sx * mx + (yy - sy * my) + (zz - sz * mz);
    const unit = trace > 1e-300 ? 1 / trace : 0;
    this.total = trace / count;
    this.xx = (xx - sx * mx) * unit;
    this.yy = (yy - sy * my) * unit;
    this.zz = (zz - sz * mz) * unit;
    this.xy = (xy - sx * my) * unit;
    this.xz = (xz - sx * mz) * unit;
    this.yz = (yz - sy * mz) * unit;
    this.findVariances();
  }

  /** Writes the unit axis of `variances[rank]`. Where several have that variance, it is any of them. */
  axis(rank: number, into: Float64Array, at: number): void {
    // It is across every row of C − λI. So it is the longest column of that matrix's adjugate.
    const { xy, xz, yz } = this;
    const xx = this.xx - this.variances[rank];
    const yy = this.yy - this.variances[rank];
    const zz = this.zz - this.variances[rank];
    const minorX = yy * zz - yz * yz;
    const minorY = xx * zz - xz * xz;
    const minorZ = xx * yy - xy * xy;
    const largest = Math.max(minorX, minorY, minorZ);
    if (largest > 1e-12) {
      if (largest === minorZ) writeUnit(xy * yz - xz * yy, xy * xz - xx * yz, minorZ, into, at);
      else if (largest === minorY)
        writeUnit(xz * yz - xy * zz, minorY, xy * xz - xx * yz, into, at);
      else writeUnit(minorX, xz * yz - xy * zz, xy * yz - xz * yy, into, at);
    } else if (Math.abs(xx) + Math.abs(zz) < 1e-6) {
      writeUnit(0, -yz, yy || 1, into, at);
    } else if (Math.abs(xx) > Math.abs(zz)) writeUnit(-xz, 0, xx, into, at);
    else writeUnit(zz, 0, -xz, into, at);
  }

  /** The roots of the characteristic cubic, by Viète's cosines. */
  private findVariances(): void {
    const { xy, xz, yz, variances } = this;
    const mean = (this.xx + this.yy + this.zz) / 3;
    const xx = this.xx - mean;
    const yy = this.yy - mean;
    const zz = this.zz - mean;
    const radius = Math.sqrt((xx * xx + yy * yy + zz * zz) / 6 + (xy * xy + xz * xz + yz * yz) / 3);
    const determinant =
      xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    const cosine = determinant / (2 * radius * radius * radius) || 0;
    const along = Math.cos(Math.acos(Math.max(-1, Math.min(1, cosine))) / 3);
    const across = Math.sqrt(3 * (1 - along * along));
    variances[0] = Math.max(0, mean - radius * (along + across));
    variances[1] = Math.max(0, mean - radius * (along - across));
    variances[2] = mean + 2 * radius * along;
  }
}

function writeUnit(x: number, y: number, z: number, into: Float64Array, at: number): void {
  const length = Math.sqrt(x * x + y * y + z * z);
  into[at] = x / length;
  into[at + 1] = y / length;
  into[at + 2] = z / length;
}
