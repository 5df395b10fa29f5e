/** Clouds and meshes that are large enough to fade, and awkward for it. */
import { crc32 } from 'node:zlib';
import { DistanceIndex, MeshIndex } from 'tfjs-smooth-distance/geometry';
import { surfaceOf } from '../../src/mesh/mesh-index.ts';
import { dataOf } from '../../src/quadtree-evd/distance-index.ts';
import { CUBE, joined, mapVertices, torus, wavyRing } from '../mesh/shapes.ts';
import { rowsOf } from '../support/random.ts';
import { nestedClusters, onSphere, uniform } from '../support/site-sets.ts';

const SIZE = 4400;
const surveyed = (x, axis) => x + [665187.52, 5648349.89, 101.2][axis];

export const CLOUDS = {
  'clusters at many scales': () => nestedClusters(3, 1e-3, 3, 3, 165),
  'a line': () => rowsOf(SIZE, 3, (row, axis) => (row * [1, 2, -0.5][axis]) / SIZE),
  'a shell': () => onSphere(SIZE, 3),
  'a circle': () => onSphere(SIZE, 2),
  'a cube in survey coordinates': () => uniform(SIZE, 3).map((row) => row.map(surveyed)),
  'an interval': () => uniform(SIZE, 1),
};

/** A shaft whose sides and ends are slivers, as CAD programs write it. */
export function shaft(count, length = 10) {
  const rim = (row, axis) =>
    axis === 2
      ? length * (row % 2)
      : Math.cos((2 * Math.PI * (row >> 1)) / count - (axis * Math.PI) / 2);
  const faces = Array.from({ length: count }, (_, side) => {
    const [a, b] = [2 * side, (2 * side + 2) % (2 * count)];
    return [
      [a, b, b + 1],
      [a, b + 1, a + 1],
      [2 * count, b, a],
      [2 * count + 1, a + 1, b + 1],
    ];
  });
  return {
    vertices: [...rowsOf(2 * count, 3, rim), [0, 0, 0], [0, 0, length]],
    faces: faces.flat(),
  };
}

export const MESHES = {
  'a shaft': () => shaft(SIZE / 4),
  'a torus in a room': () =>
    joined(
      torus(47),
      mapVertices(CUBE, (x) => 300 * x),
    ),
  'a torus in survey coordinates': () => mapVertices(torus(47), surveyed),
  'a ring of segments': () => wavyRing(SIZE),
};

export const build = (shape, epsilon) =>
  (shape.vertices ? MeshIndex : DistanceIndex).build(shape, { epsilon });

export const reachesOf = (index) =>
  (index instanceof MeshIndex ? surfaceOf : dataOf)(index).reaches;

/** A copy of an index with other levels, which end its saved bytes. */
export function withLevels(index, levelOf) {
  const bytes = index.toBytes();
  const { length } = reachesOf(index).levels;
  const levels = bytes.subarray(-length);
  levels.set(levels.map(levelOf));
  new DataView(bytes.buffer).setUint32(12, crc32(bytes.subarray(16)), true);
  return index.constructor.fromBytes(bytes);
}
