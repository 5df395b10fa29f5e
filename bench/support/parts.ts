/** Meshes made of parts that overlap, or that do not quite join. */
import { seededRandom } from '../../test/support/random.ts';
import { cloudOf, sizeOf } from './clouds.ts';
import type { TriangleMesh } from './meshes.ts';

type Point = number[];

/** `place` takes u and v from 0 to 1. Its last column meets the first to the bit if it `wraps`. */
function sheet(
  columns: number,
  rows: number,
  place: (u: number, v: number) => Point,
  wraps = false,
): TriangleMesh {
  const vertices = cloudOf((columns + 1) * (rows + 1), 3, (at) => {
    const column = at % (columns + 1);
    return place(
      (wraps ? column % columns : column) / columns,
      Math.floor(at / (columns + 1)) / rows,
    );
  });
  const faces = Array.from({ length: columns * rows }, (_, cell) => {
    const at = cell + Math.floor(cell / columns);
    return [at, at + 1, at + columns + 2, at, at + columns + 2, at + columns + 1];
  });
  return { vertices, faces: Uint32Array.from(faces.flat()) };
}

export function joined(parts: TriangleMesh[]): TriangleMesh {
  let count = 0;
  const faces = parts.flatMap((part) => {
    const first = count;
    count += sizeOf(part.vertices);
    return Array.from(part.faces, (vertex) => first + vertex);
  });
  const data = Float64Array.from(parts.flatMap((part) => [...part.vertices.data]));
  return { vertices: { data, dimension: 3 }, faces: Uint32Array.from(faces) };
}

/** Copies of a part, each turned at random and moved to somewhere in a cube. */
function scattered(count: number, side: number, part: TriangleMesh): TriangleMesh {
  const random = seededRandom(7);
  const copies = Array.from({ length: count }, () => {
    const data = part.vertices.data.slice();
    for (const [a, b] of [
      [0, 1],
      [1, 2],
      [2, 0],
    ]) {
      const angle = 2 * Math.PI * random();
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (let at = 0; at < data.length; at += 3) {
        const [x, y] = [data[at + a], data[at + b]];
        [data[at + a], data[at + b]] = [cos * x - sin * y, sin * x + cos * y];
      }
    }
    const step = [0, 1, 2].map(() => side * random());
    return { ...part, vertices: { data: data.map((x, at) => x + step[at % 3]), dimension: 3 } };
  });
  return joined(copies);
}

function onSphere(u: number, v: number): Point {
  const radius = v % 1 === 0 ? 0 : Math.sin(Math.PI * v);
  return [
    radius * Math.cos(2 * Math.PI * u),
    radius * Math.sin(2 * Math.PI * u),
    -Math.cos(Math.PI * v),
  ];
}

/** 100 closed balls of radius 1 and 500 faces, with their centres in a cube. */
export function balls(side: number): TriangleMesh {
  const { vertices, faces } = sheet(25, 11, onSphere, true);
  // Half the faces at each pole have no area.
  const hasArea = (face: number) => (face < 50 ? face % 2 === 1 : face < 500 || face % 2 === 0);
  return scattered(100, side, {
    vertices,
    faces: faces.filter((_, at) => hasArea(Math.floor(at / 3))),
  });
}

/** A unit cube with its low corner at a point, and 2·cells² faces a side. */
function block(corner: Point, cells: number): TriangleMesh {
  const sides = [0, 1, 2].flatMap((axis) =>
    [0, 1].map((end) =>
      sheet(cells, cells, (u, v) => {
        const own = end ? [end, u, v] : [end, v, u];
        return corner.map((x, at) => x + own[(at + 3 - axis) % 3]);
      }),
    ),
  );
  return joined(sides);
}

/** 100 blocks of about 500 faces in a stack, which touch with faces that do not match. */
export const stack = () =>
  joined(
    Array.from({ length: 100 }, (_, at) =>
      block([at % 5, Math.floor(at / 5) % 5, Math.floor(at / 25)], 6 + (at % 2)),
    ),
  );

/** Like a part from CAD: ten balls of six patches each, which are cut unequally and so do not join. */
export function seamed(): TriangleMesh {
  const patches = [0, 1, 2, 3, 4, 5].map((at) =>
    sheet(12 + at, 17 - at - (at % 2), (u, v) => {
      const own = at % 2 ? [1, 2 * u - 1, 2 * v - 1] : [-1, 2 * v - 1, 2 * u - 1];
      return own.map((_, axis) => own[(axis + (at >> 1)) % 3] / Math.hypot(...own));
    }),
  );
  return scattered(10, 4, joined(patches));
}

/** 76 pipes with open ends, which run into each other: 24,320 faces and 4,864 open edges. */
export const pipes = () =>
  scattered(
    76,
    6,
    sheet(
      32,
      5,
      (u, v) => [0.3 * Math.cos(2 * Math.PI * u), 0.3 * Math.sin(2 * Math.PI * u), 2 * v - 1],
      true,
    ),
  );
