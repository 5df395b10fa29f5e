import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMesh, writeShape } from 'tfjs-smooth-distance/io';
import { bundlePrograms, runNode, scratchFolder } from '../support/programs.ts';
import { bruteWinding, cross, dot, minus, rowIn, torus } from './shapes.ts';

const folder = scratchFolder();

/** How many triangles the line from p to q passes through. */
function crossings({ vertices, faces }, p, q) {
  const side = (a, b, c, d) => Math.sign(dot(minus(d, a), cross(minus(b, a), minus(c, a))));
  const [left, right] = [Math.min(p[0], q[0]), Math.max(p[0], q[0])];
  return faces.filter((face) => {
    const [a, b, c] = [vertices[face[0]], vertices[face[1]], vertices[face[2]]];
    if (Math.max(a[0], b[0], c[0]) < left || Math.min(a[0], b[0], c[0]) > right) return false;
    if (side(a, b, c, p) === side(a, b, c, q)) return false;
    return (
      side(p, q, a, b) * side(p, q, b, c) >= 0 &&
      side(p, q, b, c) * side(p, q, c, a) >= 0 &&
      side(p, q, c, a) * side(p, q, a, b) >= 0
    );
  }).length;
}

test('a straight path through three obstacles, one of them dense, ends with every point along it outside', async () => {
  bundlePrograms(['examples/avoid-obstacles.ts'], folder);
  await writeShape(join(folder, 'ring.ply'), torus(70));
  const { stdout, status } = runNode(folder, 'avoid-obstacles.mjs', 'ring.ply');
  expect(status).toBe(0);
  expect(stdout).toContain('17,148 faces');
  expect(stdout).toMatch(/after: 0 of 60 waypoints inside, clearance at least 0\.[1-9]/);
  const path = JSON.parse(readFileSync(join(folder, 'out/path.json')));
  const { vertices, faces } = await readMesh(join(folder, 'out/obstacles.ply'));
  const inRows = (flat) => Array.from({ length: flat.length / 3 }, (_, row) => rowIn(flat, row, 3));
  const obstacles = { vertices: inRows(vertices.data), faces: inRows(faces) };
  expect(crossings(obstacles, path[0], path.at(-1))).toBeGreaterThanOrEqual(6);
  expect(bruteWinding(obstacles, path[0])).toBeCloseTo(0);
  expect(path.slice(1).map((point, leg) => crossings(obstacles, path[leg], point))).toEqual(
    Array(59).fill(0),
  );
});
