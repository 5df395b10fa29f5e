/**
 * Intersection over union, by volume. Space is cut into cells, with a random point in each. A cell
 * that no face can reach counts whole, and the others are cut again for as long as the samples last.
 */
import type { FaceList } from '../../../kernels/reference/mesh/surface.ts';
import { boxAround, sidesOf } from '../../clouds/box.ts';
import { hasSides } from '../../mesh/arguments.ts';
import { hasInside, type MeshIndex } from '../../mesh/mesh-index.ts';
import type { Indexes } from '../indexes.ts';
import { takeRows } from '../rows.ts';
import { uniformStream } from '../sampling/random.ts';
import { boxOf, type FlatSurface } from '../shape.ts';

/** The inside also ends across a hole, where no face is near. So no large cell may count whole. */
const FIRST_HALVINGS = 12;

/** Cells of one size. */
interface Cells {
  readonly centers: Float64Array;
  readonly sides: Float64Array;
  /** Of each, as a share of the box around both meshes. */
  readonly volume: number;
}

/** Undefined unless both have an inside. */
export function volumeIou(
  meshes: readonly FlatSurface[],
  indexes: Indexes,
  samples: number,
  seed: number,
): number | undefined {
  if (!meshes.every((mesh) => hasSides(mesh) && hasInside(indexes.ofSurface(mesh))))
    return undefined;
  const { dimension } = meshes[0];
  const random = uniformStream(seed);
  const volumes = { first: 0, second: 0, both: 0 };
  let cells = split(cellAround(meshes), FIRST_HALVINGS);
  for (let level = 0; cells.centers.length > 0; level++) {
    const { centers, sides, volume } = cells;
    const isLast = level > 0 && centers.length / dimension > samples / 2;
    const points = centers.map((x, at) => x + (random() - 0.5) * sides[at % dimension]);
    const [first, second] = meshes.map((mesh) => signedDistances(indexes.ofSurface(mesh), points));
    const reached: number[] = [];
    for (let cell = 0; cell < first.length; cell++) {
      const gap = Math.min(Math.abs(first[cell]), Math.abs(second[cell]));
      if (!isLast && gap <= toFarthestCorner(cells, points, cell)) {
        reached.push(cell);
        continue;
      }
      if (first[cell] < 0) volumes.first += volume;
      if (second[cell] < 0) volumes.second += volume;
      if (first[cell] < 0 && second[cell] < 0) volumes.both += volume;
    }
    const kept = takeRows(centers, dimension, Int32Array.from(reached));
    const affordable = Math.floor(Math.log2(samples / reached.length));
    cells = split({ ...cells, centers: kept }, Math.min(dimension, affordable));
  }
  if (volumes.first === 0 || volumes.second === 0) return undefined;
  return volumes.both / (volumes.first + volumes.second - volumes.both);
}

function toFarthestCorner({ centers, sides }: Cells, points: Float64Array, cell: number): number {
  let squared = 0;
  for (let axis = 0, at = cell * sides.length; axis < sides.length; axis++, at++) {
    squared += (sides[axis] / 2 + Math.abs(points[at] - centers[at])) ** 2;
  }
  return Math.sqrt(squared);
}

function signedDistances(index: MeshIndex, data: Float64Array): Float64Array {
  return index.evaluate({ data, dimension: index.dimension }, { signed: true, gradient: false })
    .distance;
}

function cellAround(meshes: readonly FaceList[]): Cells {
  const { dimension } = meshes[0];
  const boxes = meshes.map(boxOf);
  const box = boxAround(
    Float64Array.from(boxes.flatMap(({ low, high }) => [...low, ...high])),
    dimension,
  );
  const sides = sidesOf(box);
  return { centers: box.low.map((x, axis) => x + sides[axis] / 2), sides, volume: 1 };
}

function split(cells: Cells, halvings: number): Cells {
  return halvings <= 0 ? cells : split(halve(cells), halvings - 1);
}

/** Across the longest side, which keeps the cells close to cubes. */
function halve({ centers, sides, volume }: Cells): Cells {
  const axis = sides.indexOf(Math.max(...sides));
  const halves = new Float64Array(2 * centers.length);
  halves.set(centers);
  halves.set(centers, centers.length);
  for (let at = axis; at < centers.length; at += sides.length) {
    halves[at] -= sides[axis] / 4;
    halves[centers.length + at] += sides[axis] / 4;
  }
  return {
    centers: halves,
    sides: sides.map((side, own) => (own === axis ? side / 2 : side)),
    volume: volume / 2,
  };
}
