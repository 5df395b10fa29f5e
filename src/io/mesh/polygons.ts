import { NumberList } from '../number-list.ts';

/** A file's faces as it gives them: lists of vertex numbers, counted from 0 and not yet checked. */
export class Polygons {
  private readonly corners = new NumberList();
  private readonly sizes = new NumberList();

  get count(): number {
    return this.sizes.length;
  }

  /** No way of cutting the polygons up gives more. */
  get mostTriangles(): number {
    let count = 0;
    for (let at = 0; at < this.count; at++) count += Math.max(this.sizes.data[at] - 2, 0);
    return count;
  }

  add(corners: readonly number[]): void {
    for (const corner of corners) this.corners.push(corner);
    this.sizes.push(corners.length);
  }

  forEach(visit: (corners: number[], face: number) => void): void {
    let next = 0;
    for (let face = 0; face < this.count; face++) {
      const corners: number[] = [];
      while (corners.length < this.sizes.data[face]) corners.push(this.corners.data[next++]);
      visit(corners, face);
    }
  }
}
