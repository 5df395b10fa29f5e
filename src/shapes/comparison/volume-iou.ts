/**
 * Intersection over union, by volume, along a grid of rays. Counting crossings says which spans are
 * inside a sound mesh. Any other mesh is asked for its sign, which has to repair it first.
 */
import { sidesOf } from '../../clouds/box.ts';
import { hasSides } from '../../mesh/arguments.ts';
import { hasInside, type MeshIndex } from '../../mesh/mesh-index.ts';
import type { Indexes } from '../indexes.ts';
import { motionOf, move, type Motion } from '../motion.ts';
import { withWidth } from '../rows.ts';
import type { FlatCloud, FlatSurface } from '../shape.ts';
import { pickAtRandom } from '../subsets.ts';
import { forEachSpan, RayGrid, type Ray } from './rays.ts';

/** The meshes are turned by this, so that no ray runs along the faces of a box. */
const SLANT = [0.53, 0.31, 0.71];
const [LEAST_RAYS, MOST_RAYS, SAMPLES_PER_RAY] = [2 ** 12, 2 ** 18, 8];
/** Of the rays that hit a sound mesh, up to this share may meet a flaw. They are left out. */
const MOST_FLAWED = 0.02;
/** More than this share go in and never out only if it is a sheet. */
const MOST_ONE_WAY = 0.75;
/** Faces that are closer than this share of the depth are one face doubled. */
const DOUBLED = 1e-12;

interface Survey {
  readonly flawed: Set<Ray>;
  readonly isSound: boolean;
  readonly isSheet: boolean;
}

/** `samples` lie on the meshes. The result is undefined unless both have an inside. */
export function volumeIou(
  meshes: readonly FlatSurface[],
  samples: readonly FlatCloud[],
  indexes: Indexes,
): number | undefined {
  if (!meshes.every(hasSides)) return undefined;
  const { dimension } = meshes[0];
  const spots = samples.flatMap(({ data }) => [
    ...pickAtRandom(withWidth(data, dimension, 3), 1000),
  ]);
  const slant = motionOf(spots.slice(0, 3), [0, 0, 0], dimension === 3 ? SLANT : [0, 0, SLANT[2]]);
  const grid = new RayGrid(
    meshes.map((mesh) => ({
      ...mesh,
      vertices: move(slant, withWidth(mesh.vertices, dimension, 3)),
    })),
    move(slant, spots),
  );
  const wanted = samples[0].data.length / dimension / SAMPLES_PER_RAY;
  const all = grid.cast(Math.min(MOST_RAYS, Math.max(LEAST_RAYS, wanted)));

  const closest = DOUBLED * sidesOf(grid.box)[1];
  const surveys = meshes.map((_, mesh) => survey(all, mesh, closest));
  if (surveys.some(({ isSheet }) => isSheet)) return undefined;
  const asked = meshes.map((mesh, at) =>
    surveys[at].isSound ? undefined : indexes.ofSurface(mesh),
  );
  if (asked.some((index) => index && !hasInside(index))) return undefined;
  const rays = all.filter(
    (ray) => !surveys.some(({ isSound, flawed }) => isSound && flawed.has(ray)),
  );
  // The inside also ends across a hole, where there is no crossing.
  grid.shortenSpans(rays.filter((ray) => surveys.some(({ flawed }) => flawed.has(ray))));

  const [inFirst, inSecond] = asked.map((index, mesh) =>
    index ? insideBySign(rays, index, slant) : insideByCount(rays, mesh),
  );
  let [first, second, both] = [0, 0, 0];
  forEachSpan(rays, (span, { weight }, from, { y }) => {
    const volume = y - from < closest ? 0 : weight * (y - from);
    if (inFirst[span]) first += volume;
    if (inSecond[span]) second += volume;
    if (inFirst[span] && inSecond[span]) both += volume;
  });
  return first > 0 && second > 0 ? both / (first + second - both) : undefined;
}

/** A ray is flawed if it leaves the mesh less or more often than it enters, or if doubled faces could enclose a span. */
function survey(rays: Ray[], mesh: number, closest: number): Survey {
  const flawed = new Set<Ray>();
  let [hits, oneWay] = [0, 0];
  for (const ray of rays) {
    let [winding, doubled, last] = [0, 0, -Infinity];
    for (const crossing of ray.crossings) {
      if (crossing.mesh !== mesh) continue;
      if (crossing.y - last < closest) doubled++;
      winding += crossing.turn;
      last = crossing.y;
    }
    if (winding !== 0 || doubled > 1) flawed.add(ray);
    if (winding % 2 !== 0) oneWay++;
    if (last > -Infinity) hits++;
  }
  return {
    flawed,
    isSound: flawed.size <= MOST_FLAWED * hits,
    isSheet: oneWay > MOST_ONE_WAY * hits,
  };
}

/** Each of the rays ends with the winding number back at 0. */
function insideByCount(rays: Ray[], mesh: number): boolean[] {
  const insides: boolean[] = [];
  let winding = 0;
  forEachSpan(rays, (_span, _ray, _from, to) => {
    insides.push(winding !== 0);
    if (to.mesh === mesh) winding += to.turn;
  });
  return insides;
}

function insideBySign(rays: Ray[], index: MeshIndex, slant: Motion): boolean[] {
  const { dimension } = index;
  const middles: number[] = [];
  forEachSpan(rays, (_, { x, z }, from, { y }) => middles.push(x, (from + y) / 2, z));
  const back = { linear: slant.linear.transpose(), from: slant.to, to: slant.from };
  const queries = { data: withWidth(move(back, middles), 3, dimension), dimension };
  const { distance } = index.evaluate(queries, { signed: true, gradient: false });
  return Array.from(distance, (d) => d < 0);
}
