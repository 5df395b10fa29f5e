import { leafStart, positivePart, squaredToNode3, type SiteTree } from '../../kernels/site-tree.ts';
import { MacbeathFitter, MAX_SLABS, stack } from './macbeath.ts';

export function fitterFor(tree: SiteTree): MacbeathFitter {
  return tree.dimension === 3 ? new MacbeathFitter3(tree) : new MacbeathFitter(tree);
}

/** The fitter with its three long loops unrolled. They are most of the time of a build. */
class MacbeathFitter3 extends MacbeathFitter {
  protected override sampleTree(span: number, resolution: number): void {
    const { tree, slabs, rho, unit } = this;
    const { boxes, coordinates, leafCount } = tree;
    const x = this.centre[0];
    const y = this.centre[1];
    const z = this.centre[2];
    const nearestX = this.toNearest[0] / unit;
    const nearestY = this.toNearest[1] / unit;
    const nearestZ = this.toNearest[2] / unit;
    let count = this.slabCount;
    stack[0] = 1;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      if (squaredToNode3(boxes, node, x, y, z) > span) continue;
      const sideX = boxes[6 * node + 3] - boxes[6 * node];
      const sideY = boxes[6 * node + 4] - boxes[6 * node + 1];
      const sideZ = boxes[6 * node + 5] - boxes[6 * node + 2];
      const small = sideX * sideX + sideY * sideY + sideZ * sideZ < resolution;
      if (!small && node < leafCount) {
        stack[top++] = 2 * node;
        stack[top++] = 2 * node + 1;
        continue;
      }
      let site = small ? this.middleSite(node) : leafStart(tree, node);
      const end = small ? site + 1 : leafStart(tree, node + 1);
      for (; site < end && count < MAX_SLABS; site++) {
        const dx = coordinates[3 * site] - x;
        const dy = coordinates[3 * site + 1] - y;
        const dz = coordinates[3 * site + 2] - z;
        const f = dx * dx + dy * dy + dz * dz;
        const factor = 2 / ((rho * f - this.squared) * unit);
        slabs[3 * count] = factor * (rho * dx - nearestX);
        slabs[3 * count + 1] = factor * (rho * dy - nearestY);
        slabs[3 * count + 2] = factor * (rho * dz - nearestZ);
        count += +small | +(f <= span);
      }
    }
    this.slabCount = count;
  }

  protected override updateExcess(growth: number, cut: number): number {
    const { slabs, excess, slabCount } = this;
    const x = this.image[0];
    const y = this.image[1];
    const z = this.image[2];
    let largest = 0;
    let worst = 0;
    for (let i = 0; i < slabCount; i++) {
      const along = slabs[3 * i] * x + slabs[3 * i + 1] * y + slabs[3 * i + 2] * z;
      const value = (excess[i] = growth * excess[i] - cut * along * along);
      if (value > largest) {
        largest = value;
        worst = i;
      }
    }
    return worst;
  }

  /** Here lengths are in the sites' units, so with g = a/b a slab holds iff aᵀSa ≤ (b/d)². */
  protected override certify(): void {
    const { tree, spread, rho, unit, squared } = this;
    const { boxes, coordinates, leafCount } = tree;
    const x = this.centre[0];
    const y = this.centre[1];
    const z = this.centre[2];
    const nearestX = this.toNearest[0] / unit;
    const nearestY = this.toNearest[1] / unit;
    const nearestZ = this.toNearest[2] / unit;
    const halfUnit = unit / 2;
    // Cuts only shrink these, so they stay upper bounds.
    const reachX = Math.sqrt(spread[0]) * rho * 0.5;
    const reachY = Math.sqrt(spread[4]) * rho * 0.5;
    const reachZ = Math.sqrt(spread[8]) * rho * 0.5;
    let top = 1;
    let site = 0;
    let end = 0;
    stack[0] = 1;

    // Each round runs with one S, up to the next site that cuts it.
    for (;;) {
      const xx = spread[0];
      const xy = 2 * spread[1];
      const xz = 2 * spread[2];
      const yy = spread[4];
      const yz = 2 * spread[5];
      const zz = spread[8];
      search: for (;;) {
        for (; site < end; site++) {
          const dx = coordinates[3 * site] - x;
          const dy = coordinates[3 * site + 1] - y;
          const dz = coordinates[3 * site + 2] - z;
          const room = (rho * (dx * dx + dy * dy + dz * dz) - squared) * halfUnit;
          const a = rho * dx - nearestX;
          const b = rho * dy - nearestY;
          const c = rho * dz - nearestZ;
          if (a * (xx * a + xy * b + xz * c) + b * (yy * b + yz * c) + zz * c * c > room * room)
            break search;
        }
        if (top === 0) return;
        const node = stack[--top];
        const lowX = boxes[6 * node] - x;
        const lowY = boxes[6 * node + 1] - y;
        const lowZ = boxes[6 * node + 2] - z;
        const highX = boxes[6 * node + 3] - x;
        const highY = boxes[6 * node + 4] - y;
        const highZ = boxes[6 * node + 5] - z;
        const gapX = positivePart(lowX) + positivePart(-highX);
        const gapY = positivePart(lowY) + positivePart(-highY);
        const gapZ = positivePart(lowZ) + positivePart(-highZ);
        const slack = (highX - lowX) * reachX + (highY - lowY) * reachY + (highZ - lowZ) * reachZ;
        const f = squared + positivePart(gapX * gapX + gapY * gapY + gapZ * gapZ - squared);
        const room = (rho * f - squared) * halfUnit - slack;
        const a = 0.5 * rho * (lowX + highX) - nearestX;
        const b = 0.5 * rho * (lowY + highY) - nearestY;
        const c = 0.5 * rho * (lowZ + highZ) - nearestZ;
        if (
          a * (xx * a + xy * b + xz * c) + b * (yy * b + yz * c) + zz * c * c <=
          room * Math.abs(room)
        )
          continue;
        if (node < leafCount) {
          stack[top++] = 2 * node;
          stack[top++] = 2 * node + 1;
        } else {
          site = leafStart(tree, node);
          end = leafStart(tree, node + 1);
        }
      }
      this.cutToSite(site++);
    }
  }
}
