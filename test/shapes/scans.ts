/** Pairs of scans whose true motion is known, for the tests and the benchmark. */
import { samplePoints } from 'tfjs-smooth-distance/geometry';
import { CUBE, cross, dot, joined, rowIn, torus } from '../mesh/shapes.ts';
import { rowsOf, seededRandom } from '../support/random.ts';

export const rowsIn = ({ data, dimension }) =>
  Array.from({ length: data.length / dimension }, (_, row) => rowIn(data, row, dimension));

export const transform = (matrix, point) =>
  point.map((_, axis) => dot(point, matrix[axis]) + matrix[axis][point.length]);

/** Turns a point about an axis through the origin. */
export function turned(point, axis, degrees) {
  const unit = axis.map((x) => x / Math.hypot(...axis));
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  const [across, along] = [cross(unit, point), dot(unit, point)];
  return point.map((x, at) => cos * x + sin * across[at] + (1 - cos) * along * unit[at]);
}

/** A table of 1.2 by 0.8 metres, with three boxes and two rings on it. */
export function tableScene() {
  const placed = (mesh, sides, degrees, [x, y], height = sides[2]) => ({
    ...mesh,
    vertices: mesh.vertices.map((row) =>
      turned(
        row.map((own, axis) => own * sides[axis]),
        [0, 0, 1],
        degrees,
      ).map((own, axis) => own + [x, y, height][axis]),
    ),
  });
  const box = { ...CUBE, faces: CUBE.faces.toSpliced(8, 2) };
  return [
    placed({ ...CUBE, faces: CUBE.faces.slice(10) }, [0.6, 0.4, 0], 0, [0, 0]),
    placed(box, [0.1, 0.06, 0.04], 20, [-0.35, 0.15]),
    placed(box, [0.04, 0.04, 0.1], 50, [0.05, -0.2]),
    placed(box, [0.08, 0.11, 0.02], -15, [0.38, 0.18]),
    placed(torus(24), [0.06, 0.06, 0.1], 0, [-0.05, 0.12], 0.04),
    placed(torus(24), [0.04, 0.04, 0.15], 0, [0.33, -0.22], 0.06),
  ].reduce(joined);
}

/**
 * Two scans of `size` points from the opposite ends of a mesh, which share `overlap` of their
 * surface. The moving one is turned about a random axis, and shifted by a twentieth of the diagonal.
 */
export function scanPair(mesh, options = {}) {
  const {
    size = 5000,
    overlap = 0.65,
    outliers = 0.1,
    degrees = 30,
    noise = 0,
    seed = 1,
  } = options;
  const { origin = [0, 0, 0], scale = 1 } = options;
  const random = seededRandom(seed);
  const direction = () => rowsOf(1, 3, random.gaussian)[0];
  const some = rowsIn(samplePoints(mesh, 2000, { seed: 0 }));
  const [low, high] = [Math.min, Math.max].map((f) =>
    [0, 1, 2].map((axis) => f(...some.map((row) => row[axis]))),
  );
  const sides = high.map((x, axis) => x - low[axis]);
  const diagonal = Math.hypot(...sides);
  const cut = direction().map((x, axis) => x * sides[axis]);

  const seen = Math.round((1 - outliers) * size);
  const [fixed, truth] = [1, -1].map((end) => {
    const all = rowsIn(
      samplePoints(mesh, Math.round(seen * (2 - overlap)), { seed: 2 * seed + (end > 0) }),
    );
    const limit = Float64Array.from(all, (row) => end * dot(row, cut)).sort()[seen - 1];
    const surface = all.filter((row) => end * dot(row, cut) <= limit);
    const stray = rowsOf(
      size - seen,
      3,
      (_, axis) => low[axis] + sides[axis] * random() + 0.2 * diagonal * (random() - 0.5),
    );
    return [...surface, ...stray].map((row) =>
      row.map((x, axis) => x - low[axis] - sides[axis] / 2 + noise * random.gaussian()),
    );
  });
  const [axis, shift] = [direction(), turned([diagonal / 20, 0, 0], direction(), 360 * random())];
  const moving = truth.map((row) =>
    turned(row, axis, degrees).map((x, at) => scale * x + shift[at]),
  );
  const placed = (rows) => rows.map((row) => row.map((x, at) => x + origin[at]));
  const pair = { moving: placed(moving), fixed: placed(fixed), diagonal };
  const wanted = placed(truth.slice(0, Math.min(seen, 2000)));
  /** The mean distance of the moving scan's points from where they belong. */
  const errorOf = (matrix) =>
    wanted.reduce(
      (sum, row, at) =>
        sum + Math.hypot(...transform(matrix, pair.moving[at]).map((x, own) => x - row[own])),
      0,
    ) / wanted.length;
  return { ...pair, errorOf };
}
