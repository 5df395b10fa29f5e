/**
 * Intersection over union, by volume. A grid of rays is cut into spans by both meshes. Counting the
 * crossings says which spans are inside a sound mesh, and the index is asked about any other mesh.
 */
import { boxAround, sidesOf, type Box } from '../../clouds/box.ts';
import { hasSides } from '../../mesh/arguments.ts';
import { hasInside, type MeshIndex } from '../../mesh/mesh-index.ts';
import { motionOf, move, type Motion } from '../motion.ts';
import { pickAtRandom } from '../subsets.ts';
import type { Indexes } from '../indexes.ts';
import { withWidth } from '../rows.ts';
import type { FlatCloud, FlatSurface } from '../shape.ts';
import { Crossings, type Crossing, type RayMesh } from './crossings.ts';

/** The meshes are turned by this, so that no ray runs along the faces of a box. */
const SLANT = [0.53, 0.31, 0.71];
const [LEAST_RAYS, MOST_RAYS] = [2 ** 12, 2 ** 18];
const MOST_CROSSINGS = 2 ** 19;
/** Up to this share of the rays that hit a mesh may meet a hole or another flaw, and are left out. */
const MOST_UNSOUND = 0.02;
/** More rays than this share go into a mesh and never out only if it is a sheet. */
const MOST_ONE_WAY = 0.75;
/** Faces that are closer than this share of the depth are one face doubled. */
const DOUBLED = 1e-12;
const GOLDEN = 0.618033988749895;

interface Ray {
  readonly x: number;
  readonly z: number;
  /** Its share of the grid's area. */
  readonly weight: number;
  readonly crossings: Crossing[];
}

/** For each span of each ray, from before the first crossing to past the last, whether it is inside. */
type Insides = Uint8Array;

/** `samples` lie on the meshes. The result is undefined unless both have an inside. */
export function volumeIou(
  meshes: readonly FlatSurface[],
  samples: readonly FlatCloud[],
  indexes: Indexes,
): number | undefined {
  if (!meshes.every(hasSides)) return undefined;
  const { dimension } = meshes[0];
  const origin = withWidth(samples[0].data.subarray(0, dimension), dimension, 3);
  const slant = motionOf(
    origin,
    [0, 0, 0],
    SLANT.map((part, axis) => (dimension === 3 || axis === 2 ? part : 0)),
  );
  const slanted = (points: Float64Array): Float64Array =>
    move(slant, withWidth(points, dimension, 3));
  const turned = meshes.map((mesh) => ({ ...mesh, vertices: slanted(mesh.vertices) }));
  const ends = turned.map(({ vertices, corners }) => boxAround(vertices, 3, corners));
  const box = boxAround(Float64Array.from(ends.flatMap(({ low, high }) => [...low, ...high])), 3);
  const rayCount = Math.min(
    MOST_RAYS,
    Math.max(LEAST_RAYS, samples[0].data.length / dimension / 8),
  );
  const spots = (count: number): number[] =>
    samples.flatMap(({ data }) => [
      ...move(slant, pickAtRandom(withWidth(data, dimension, 3), count)),
    ]);
  let rays = castRays(turned, box, spots, rayCount);

  const closest = DOUBLED * sidesOf(box)[1];
  const surveys = meshes.map((_, mesh) => survey(rays, mesh, closest));
  if (surveys.some(({ isSheet }) => isSheet)) return undefined;
  const asked = meshes.map((mesh, at) =>
    surveys[at].isSound ? undefined : indexes.ofSurface(mesh),
  );
  if (asked.some((index) => index && !hasInside(index))) return undefined;
  rays = rays.filter((ray) =>
    surveys.every(({ isSound, unsound }) => !isSound || !unsound.has(ray)),
  );

  const [first, second] = asked.map((index, mesh) =>
    index ? askIndex(index, rays, box, slant) : countCrossings(rays, mesh),
  );
  const volumes = { first: 0, second: 0, both: 0 };
  forEachSpan(rays, box, (span, ray, from, to) => {
    const volume = to - from < closest ? 0 : ray.weight * (to - from);
    volumes.first += volume * first[span];
    volumes.second += volume * second[span];
    volumes.both += volume * first[span] * second[span];
  });
  if (volumes.first === 0 || volumes.second === 0) return undefined;
  return volumes.both / (volumes.first + volumes.second - volumes.both);
}

/** About `count` rays, or fewer where they would cross too many faces. Those that hit nothing are left out. */
function castRays(
  meshes: RayMesh[],
  box: Box,
  spots: (count: number) => number[],
  count: number,
): Ray[] {
  const isFlat = meshes[0].cornersPerFace === 2;
  const lines = Math.floor(isFlat ? count : Math.sqrt(count));
  const some = spots(Math.floor(lines / 4));
  const [columns, rows] = [0, 2].map((axis) =>
    isFlat && axis === 2
      ? { middles: Float64Array.of(0), shares: Float64Array.of(1) }
      : stripsOf(
          box.low[axis],
          box.high[axis],
          Math.ceil(lines / 2),
          some.filter((_, at) => at % 3 === axis),
        ),
  );
  const capacity = meshes.reduce(
    (sum, { corners, cornersPerFace }) => sum + corners.length / cornersPerFace,
    MOST_CROSSINGS,
  );
  const all = new Crossings(columns.middles, rows.middles, capacity);
  if (!meshes.every((mesh, at) => all.add(mesh, at)))
    return castRays(meshes, box, spots, Math.ceil(count / 4));

  const rays: Ray[] = [];
  rows.middles.forEach((z, row) =>
    columns.middles.forEach((x, column) => {
      const crossings = all.along(row * columns.middles.length + column);
      if (crossings.length > 0)
        rays.push({ x, z, weight: rows.shares[row] * columns.shares[column], crossings });
    }),
  );
  return rays;
}

/** `count` even strips, cut again at `spots`. So a speck far away does not take the rays from the rest. */
function stripsOf(
  low: number,
  high: number,
  count: number,
  spots: number[],
): { middles: Float64Array; shares: Float64Array } {
  const even = Array.from({ length: count + 1 }, (_, at) => low + ((high - low) * at) / count);
  const edges = Float64Array.from(new Set([...even, ...spots])).sort();
  return {
    middles: edges.slice(1).map((edge, at) => (edges[at] + edge) / 2),
    shares: edges.slice(1).map((edge, at) => (edge - edges[at]) / (high - low)),
  };
}

/** A ray is sound if it leaves the mesh as often as it enters, and has no doubled faces that could enclose a span. */
function survey(
  rays: Ray[],
  mesh: number,
  closest: number,
): { unsound: Set<Ray>; isSound: boolean; isSheet: boolean } {
  const unsound = new Set<Ray>();
  let [hits, oneWay] = [0, 0];
  for (const ray of rays) {
    let [winding, doubled, last] = [0, 0, -Infinity];
    for (const { y, mesh: own, turn } of ray.crossings) {
      if (own !== mesh) continue;
      if (y - last < closest) doubled++;
      winding += turn;
      last = y;
    }
    if (winding !== 0 || doubled > 1) unsound.add(ray);
    if (winding % 2 !== 0) oneWay++;
    if (last > -Infinity) hits++;
  }
  return {
    unsound,
    isSound: unsound.size <= MOST_UNSOUND * hits,
    isSheet: oneWay > MOST_ONE_WAY * hits,
  };
}

const spanCountOf = (rays: Ray[]): number =>
  rays.reduce((sum, { crossings }) => sum + crossings.length + 1, 0);

function forEachSpan(
  rays: Ray[],
  box: Box,
  visit: (span: number, ray: Ray, from: number, to: number) => void,
): void {
  let span = 0;
  for (const ray of rays) {
    let from = box.low[1];
    for (const { y } of ray.crossings) visit(span++, ray, from, (from = y));
    visit(span++, ray, from, box.high[1]);
  }
}

function countCrossings(rays: Ray[], mesh: number): Insides {
  const insides = new Uint8Array(spanCountOf(rays));
  let span = 0;
  for (const { crossings } of rays) {
    let winding = 0;
    span++;
    for (const crossing of crossings) {
      if (crossing.mesh === mesh) winding += crossing.turn;
      insides[span++] = +(winding !== 0);
    }
  }
  return insides;
}

/** At one point of each span. Its place varies evenly, since the inside also ends across a hole. */
function askIndex(index: MeshIndex, rays: Ray[], box: Box, slant: Motion): Insides {
  const points = new Float64Array(3 * spanCountOf(rays));
  forEachSpan(rays, box, (span, { x, z }, from, to) =>
    points.set([x, from + ((span * GOLDEN) % 1) * (to - from), z], 3 * span),
  );
  const back = { linear: slant.linear.transpose(), from: slant.to, to: slant.from };
  const { dimension } = index;
  const queries = { data: withWidth(move(back, points), 3, dimension), dimension };
  return Uint8Array.from(
    index.evaluate(queries, { signed: true, gradient: false }).distance,
    (d) => +(d < 0),
  );
}
