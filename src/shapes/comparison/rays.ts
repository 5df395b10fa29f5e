/** A grid of rays along y through some meshes, and the spans that the meshes cut them into. */
import { boxAround, type Box } from '../../clouds/box.ts';
import { columnOf } from '../rows.ts';
import { Crossings, type Crossing, type RayMesh } from './crossings.ts';

const MOST_CROSSINGS = 2 ** 19;
const DEPTH_CUTS = 24;

export interface Ray {
  readonly x: number;
  readonly z: number;
  /** Its share of the grid's area. */
  readonly weight: number;
  /** In order. */
  readonly crossings: Crossing[];
}

export class RayGrid {
  readonly box: Box;
  private readonly meshes: readonly RayMesh[];
  /** For each axis, the sorted coordinates of some points on the meshes. */
  private readonly spots: Float64Array[];

  constructor(meshes: readonly RayMesh[], points: Float64Array) {
    const boxes = meshes.map(({ vertices, corners }) => boxAround(vertices, 3, corners));
    this.box = boxAround(Float64Array.from(boxes.flatMap(({ low, high }) => [...low, ...high])), 3);
    this.meshes = meshes;
    this.spots = [0, 1, 2].map((axis) => columnOf(points, 3, axis).sort());
  }

  /** About `count` rays, or fewer where they would cross too many faces. Those that hit nothing are left out. */
  cast(count: number): Ray[] {
    const { meshes } = this;
    const isFlat = meshes[0].cornersPerFace === 2;
    const columns = this.edgesAlong(0, isFlat ? count : Math.sqrt(count));
    const rows = isFlat ? Float64Array.of(-1, 1) : this.edgesAlong(2, Math.sqrt(count));
    const [xs, zs] = [columns, rows].map((edges) =>
      edges.slice(1).map((edge, at) => (edges[at] + edge) / 2),
    );
    const faceCount = meshes.reduce(
      (sum, mesh) => sum + mesh.corners.length / mesh.cornersPerFace,
      0,
    );
    const all = new Crossings(xs, zs, MOST_CROSSINGS + faceCount);
    if (!meshes.every((mesh, at) => all.add(mesh, at))) return this.cast(count / 4);

    const shareOf = (edges: Float64Array, at: number): number =>
      (edges[at + 1] - edges[at]) / (edges.at(-1)! - edges[0]);
    const rays: Ray[] = [];
    zs.forEach((z, row) =>
      xs.forEach((x, column) => {
        const crossings = all.along(row * xs.length + column);
        if (crossings.length === 0) return;
        rays.push({ x, z, weight: shareOf(rows, row) * shareOf(columns, column), crossings });
      }),
    );
    return rays;
  }

  /** Cuts rays into short spans, by crossings that belong to no mesh. */
  shortenSpans(rays: Iterable<Ray>): void {
    const cuts = Array.from(this.edgesAlong(1, DEPTH_CUTS), (y) => ({ y, mesh: -1, turn: 0 }));
    for (const { crossings } of rays) {
      crossings.push(...cuts);
      crossings.sort((a, b) => a.y - b.y);
    }
  }

  /** Half are evenly spaced. Half follow the surfaces, so that a speck far away does not take them all. */
  private edgesAlong(axis: number, count: number): Float64Array {
    const [low, high, spots] = [this.box.low[axis], this.box.high[axis], this.spots[axis]];
    const half = Math.floor(count / 2);
    const edges = new Set([low, high]);
    for (let at = 1; at < half; at++) edges.add(low + ((high - low) * at) / half);
    for (let at = 0; at < half; at++)
      edges.add(spots[Math.floor((at * (spots.length - 1)) / (half - 1 || 1))]);
    return Float64Array.from(edges).sort();
  }
}

/** Visits the span before each crossing of each ray, with its number among them all. */
export function forEachSpan(
  rays: readonly Ray[],
  visit: (span: number, ray: Ray, from: number, to: Crossing) => void,
): void {
  let span = 0;
  for (const ray of rays) {
    ray.crossings.forEach((to, at) => visit(span++, ray, ray.crossings[Math.max(0, at - 1)].y, to));
  }
}
