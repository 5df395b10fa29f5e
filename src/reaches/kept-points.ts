import type { FlatPoints } from '../arguments/points.ts';

/** A point is given at most this many to choose its stand-ins from. */
const MAX_NEARBY = 256;

/** The points that a level has kept so far, in a hashed grid of cubes twice as wide as `radius`. */
export class KeptPoints {
  /** What `gather` found: x, y, z and the squared length of each offset, in units of `unit`. */
  readonly offsets = new Float64Array(4 * MAX_NEARBY);
  radius = NaN;
  private unit = NaN;
  private perCube = NaN;
  private count = 0;
  private mask = 0;
  private nearbyCount = 0;
  private readonly nearby = new Int32Array(MAX_NEARBY);
  private readonly listed = new Float64Array(3);
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly coordinates: Float64Array;

  constructor(private readonly points: FlatPoints<Float64Array>) {
    const capacity = points.data.length / points.dimension;
    this.heads = new Int32Array(capacity + 1);
    this.links = new Int32Array(capacity);
    this.coordinates = new Float64Array(3 * capacity);
  }

  /** Starts a level, in which at most `most` points take part. */
  clear(most: number, radius: number, unit: number): void {
    [this.radius, this.unit, this.perCube, this.count] = [radius, unit, 0.5 / radius, 0];
    this.mask = 2 ** (31 - Math.clz32(most)) - 1;
    this.listed.fill(NaN);
    this.heads.fill(-1, 0, this.mask + 1);
  }

  /** Keeps the point that was last gathered for. */
  add(point: number): void {
    const { perCube, coordinates, heads } = this;
    const at = 3 * this.count;
    for (let axis = 0; axis < 3; axis++) coordinates[at + axis] = this.coordinateOf(point, axis);
    const slot = this.slotOf(
      cubeOf(coordinates[at] * perCube),
      cubeOf(coordinates[at + 1] * perCube),
      cubeOf(coordinates[at + 2] * perCube),
    );
    if (this.nearbyCount < MAX_NEARBY) this.nearby[this.nearbyCount++] = at;
    this.links[this.count] = heads[slot];
    heads[slot] = this.count++;
  }

  /** Writes the offsets from a point to the kept ones within the radius, and returns their end. */
  gather(point: number): number {
    const { perCube, coordinates, nearby, offsets } = this;
    const x = this.coordinateOf(point, 0);
    const y = this.coordinateOf(point, 1);
    const z = this.coordinateOf(point, 2);
    this.listCubes(cubeOf(x * perCube - 0.5), cubeOf(y * perCube - 0.5), cubeOf(z * perCube - 0.5));
    const scale = 1 / this.unit;
    const most = (this.radius * scale) ** 2;
    let end = 0;
    for (let entry = 0, count = this.nearbyCount; entry < count; entry++) {
      const at = nearby[entry];
      const dx = (offsets[end] = scale * (coordinates[at] - x));
      const dy = (offsets[end + 1] = scale * (coordinates[at + 1] - y));
      const dz = (offsets[end + 2] = scale * (coordinates[at + 2] - z));
      end += 4 * +((offsets[end + 3] = dx * dx + dy * dy + dz * dz) < most);
    }
    return end;
  }

  /** Lists the points in the eight cubes from one on, unless those are the last point's too. */
  private listCubes(i: number, j: number, k: number): void {
    const { heads, links, nearby, listed } = this;
    if (listed[0] === i && listed[1] === j && listed[2] === k) return;
    listed[0] = i;
    listed[1] = j;
    listed[2] = k;
    let count = 0;
    for (let corner = 0; corner < 8; corner++) {
      const slot = this.slotOf(i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2));
      for (let kept = heads[slot]; kept >= 0 && count < MAX_NEARBY; kept = links[kept])
        nearby[count++] = 3 * kept;
    }
    this.nearbyCount = count;
  }

  private coordinateOf(point: number, axis: number): number {
    const { data, dimension } = this.points;
    return axis < dimension ? data[point * dimension + axis] : 0;
  }

  private slotOf(i: number, j: number, k: number): number {
    return (i + Math.imul(j, 0x9e3779b1) + Math.imul(k, 0x85ebca77)) & this.mask;
  }
}

function cubeOf(coordinate: number): number {
  return Math.floor(coordinate) | 0;
}
