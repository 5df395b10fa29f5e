/** Meshes whose distances are known, and the oracles: brute force on rows of numbers. */
import bunny from 'bunny';
import { rowsOf, seededRandom } from '../support/random.ts';

export const BUNNY = { vertices: bunny.positions, faces: bunny.cells };

export const minus = (a, b) => a.map((x, axis) => x - b[axis]);
export const dot = (a, b) => a.reduce((sum, x, axis) => sum + x * b[axis], 0);
export const cross = (a, b) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
export const cellsOf = (mesh) => mesh.faces ?? mesh.segments;
const withCells = (mesh, vertices, cells) => ({
  vertices,
  [mesh.faces ? 'faces' : 'segments']: cells,
});
export const rowIn = (flat, row, width) => [...flat.subarray(row * width, (row + 1) * width)];

/** The cube from −1 to 1. Faces 2k and 2k + 1 make the side at −x, +x, −y, +y, −z and +z. */
export const CUBE = {
  vertices: rowsOf(8, 3, (row, axis) => ((row >> axis) & 1 ? 1 : -1)),
  faces: ['0462', '1375', '0154', '2673', '0231', '4576']
    .map((quad) => [...quad].map(Number))
    .flatMap(([a, b, c, d]) => [
      [a, b, c],
      [a, c, d],
    ]),
};

export const SQUARE = polygon([
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
]);

/** The signed distance to `CUBE` or `SQUARE`. */
export function toBox(point) {
  const beyond = point.map((x) => Math.abs(x) - 1);
  return Math.hypot(...beyond.map((x) => Math.max(x, 0))) + Math.min(0, Math.max(...beyond));
}

export function polygon(vertices) {
  return { vertices, segments: vertices.map((_, at) => [at, (at + 1) % vertices.length]) };
}

/** A ring with five waves, of radius about 1. */
export const wavyRing = (count, dimension = 2) =>
  polygon(
    rowsOf(count, dimension, (row, axis) => {
      const turn = (2 * Math.PI * row) / count;
      const wave = 0.3 * Math.sin(5 * turn);
      return [(1 + wave) * Math.cos(turn), (1 + wave) * Math.sin(turn), wave][axis];
    }),
  );

/** Radii 1 and 0.4, about the z axis, with 2·count² faces. */
export function torus(count) {
  const vertices = rowsOf(count * count, 3, (row, axis) => {
    const [u, v] = [Math.floor(row / count), row % count].map((i) => (2 * Math.PI * i) / count);
    const radius = 1 + 0.4 * Math.cos(v);
    return [radius * Math.cos(u), radius * Math.sin(u), 0.4 * Math.sin(v)][axis];
  });
  const faces = vertices.flatMap((_, row) => {
    const at = (du, dv) => ((Math.floor(row / count) + du) % count) * count + ((row + dv) % count);
    return [
      [row, at(1, 0), at(1, 1)],
      [row, at(1, 1), at(0, 1)],
    ];
  });
  return { vertices, faces };
}

/** A wavy sheet over the square from −1 to 1, facing up, with 2·count² faces. */
export function terrain(count) {
  const vertices = rowsOf((count + 1) ** 2, 3, (row, axis) => {
    const [x, y] = [Math.floor(row / (count + 1)), row % (count + 1)].map(
      (i) => (2 * i) / count - 1,
    );
    return [x, y, 0.25 * Math.sin(7 * x) * Math.cos(5 * y)][axis];
  });
  const faces = Array.from({ length: count * count }, (_, cell) => {
    const at = cell + Math.floor(cell / count);
    return [
      [at, at + count + 1, at + count + 2],
      [at, at + count + 2, at + 1],
    ];
  }).flat();
  return { vertices, faces };
}

export const mapVertices = (mesh, move) => ({
  ...mesh,
  vertices: mesh.vertices.map((row) => row.map(move)),
});
export const mapCells = (mesh, change) => withCells(mesh, mesh.vertices, change(cellsOf(mesh)));
export const without = (mesh, isGone) =>
  mapCells(mesh, (cells) => cells.filter((_, row) => !isGone(row)));
export const flipped = (mesh, isFlipped) =>
  mapCells(mesh, (cells) => cells.map((cell, row) => (isFlipped(row) ? cell.toReversed() : cell)));
export const insideOut = (mesh) => flipped(mesh, () => true);
/** With a reversed copy of each of those faces. */
export const doubled = (mesh, isDoubled = () => true) =>
  mapCells(mesh, (cells) => [
    ...cells,
    ...cellsOf(insideOut(mesh)).filter((_, row) => isDoubled(row)),
  ]);

export function joined(a, b) {
  const shifted = cellsOf(b).map((cell) => cell.map((vertex) => vertex + a.vertices.length));
  return withCells(a, [...a.vertices, ...b.vertices], [...cellsOf(a), ...shifted]);
}

/** Every face gets vertices of its own, each moved by up to `jitter`. */
export function unmerged(mesh, jitter = 0) {
  const random = seededRandom(5);
  const cells = cellsOf(mesh);
  const vertices = cells
    .flat()
    .map((vertex) => mesh.vertices[vertex].map((x) => x + jitter * random()));
  const size = cells[0].length;
  return withCells(
    mesh,
    vertices,
    rowsOf(cells.length, size, (row, at) => size * row + at),
  );
}

/** Vertices of the mesh, each moved by noise of between 0.1% and 100% of `size`. */
export function queriesAround(mesh, count, size = 1, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const spread = size * 1000 ** -(random() ** 2);
    const vertex = mesh.vertices[Math.floor(random() * mesh.vertices.length)];
    return vertex.map((x) => x + spread * random.gaussian());
  });
}

/** The points from −2 to 2 in steps of ½, which meet every edge, corner and diagonal of the cube. */
export const lattice = (dimension) =>
  rowsOf(9 ** dimension, dimension, (row, axis) => (Math.floor(row / 9 ** axis) % 9) / 2 - 2);

function toSegment(a, b) {
  const edge = minus(b, a);
  const t = Math.min(1, Math.max(0, -dot(a, edge) / dot(edge, edge) || 0));
  const closest = a.map((x, axis) => x + t * edge[axis]);
  return Math.sqrt(dot(closest, closest));
}

/** From the origin: to the plane if the foot is inside, and otherwise to the nearest edge. */
function toFace([a, b, c]) {
  if (!c) return toSegment(a, b);
  const normal = cross(minus(b, a), minus(c, a));
  const sides = [
    [a, b],
    [b, c],
    [c, a],
  ];
  if (sides.every(([p, q]) => dot(cross(p, q), normal) > 0))
    return Math.abs(dot(a, normal)) / Math.sqrt(dot(normal, normal));
  return Math.min(...sides.map(([p, q]) => toSegment(p, q)));
}

const facesFrom = (mesh, point) => {
  const relative = mesh.vertices.map((vertex) => minus(vertex, point));
  return cellsOf(mesh).map((cell) => cell.map((vertex) => relative[vertex]));
};

export const distancesToFaces = (mesh, point) => facesFrom(mesh, point).map(toFace);
export const bruteDistance = (mesh, point) => Math.min(...distancesToFaces(mesh, point));

/** By Girard's theorem: a spherical triangle's area is the sum of its angles, less π. */
export function bruteWinding(mesh, point) {
  const shareOf = ([a, b, c]) => {
    if (!c) return Math.atan2(a[0] * b[1] - a[1] * b[0], dot(a, b)) / (2 * Math.PI);
    const volume = dot(a, cross(b, c));
    const angleAt = (p, q, r) =>
      Math.atan2(Math.abs(volume) * Math.sqrt(dot(p, p)), dot(cross(p, q), cross(p, r)));
    const area = angleAt(a, b, c) + angleAt(b, c, a) + angleAt(c, a, b) - Math.PI;
    return (Math.sign(volume) * area) / (4 * Math.PI);
  };
  return facesFrom(mesh, point).reduce((sum, face) => sum + shareOf(face), 0);
}

/** The tie blend of some distances, with its level found by bisection. */
export function bruteBlend(distances, epsilon, method) {
  const rho = (1 + epsilon) ** 2;
  const least = Math.min(...distances) ** 2;
  const squares = distances.map((d) => d * d).filter((f) => f < rho * least);
  const weightsAt = (level) => squares.map((f) => Math.max(0, 1 - f / level) ** 4);
  const total = (list) => list.reduce((sum, x) => sum + x);
  let [low, high] = [least, rho * least];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (total(weightsAt(middle)) < (1 - 1 / rho) ** 4) low = middle;
    else high = middle;
  }
  const weights = weightsAt(high);
  return Math.sqrt(method === 'softmin' ? high : dot(weights, squares) / total(weights));
}
