/** Which part of space a picture shows, as a box over the first three axes: low corner, then high. */
import type { FlatPoints } from '../../arguments/points.ts';

const SAMPLE_SIZE = 2000;
/** This share of a cloud at each end of each axis may be strays. */
const TRIMMED = 0.01;
/** A stray lies this many times the length of the bulk away from it. */
const STRAY_LENGTHS = 2;

export interface Framing {
  readonly box: Float64Array;
  /** How many points lie outside the box. */
  readonly strays: number;
}

/** Vertices that no face uses are not drawn, so they take no room. */
export function frameMesh(vertices: FlatPoints, corners: Int32Array): Framing {
  const box = emptyBox();
  for (const vertex of corners) grow(box, vertices, vertex);
  return { box, strays: 0 };
}

/** Leaves out strays, since one of them would shrink the rest of a scan to a dot. */
export function frameCloud(points: FlatPoints): Framing {
  const count = points.data.length / points.dimension;
  const size = Math.min(count, SAMPLE_SIZE);
  const skipped = Math.floor(TRIMMED * size);
  const bulk = [0, 1, 2].map((axis) => {
    const sample = Float64Array.from({ length: size }, (_, at) =>
      coordinate(points, Math.floor((at * count) / size), axis),
    ).sort();
    return [sample[skipped], sample[size - 1 - skipped]];
  });
  const margin = STRAY_LENGTHS * Math.max(...bulk.map(([low, high]) => high - low)) || Infinity;
  const box = emptyBox();
  let strays = 0;
  for (let row = 0; row < count; row++) {
    const isStray = bulk.some((ends, axis) => {
      const x = coordinate(points, row, axis);
      return x < ends[0] - margin || x > ends[1] + margin;
    });
    if (isStray) strays++;
    else grow(box, points, row);
  }
  return { box, strays };
}

function coordinate({ data, dimension }: FlatPoints, row: number, axis: number): number {
  return axis < dimension ? data[dimension * row + axis] : 0;
}

function emptyBox(): Float64Array {
  return new Float64Array(6).fill(Infinity).fill(-Infinity, 3);
}

function grow(box: Float64Array, points: FlatPoints, row: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const x = coordinate(points, row, axis);
    box[axis] = Math.min(box[axis], x);
    box[3 + axis] = Math.max(box[3 + axis], x);
  }
}
