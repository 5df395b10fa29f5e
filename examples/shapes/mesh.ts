import { between } from './rows.ts';

/** Each cell lists its corners: three for a triangle, two for a segment. */
export interface Mesh {
  vertices: number[][];
  cells: number[][];
}

/** The triangles of a flat list of corners. */
export function cellsOf(faces: Uint32Array): number[][] {
  return Array.from({ length: faces.length / 3 }, (_, at) => [
    ...faces.subarray(3 * at, 3 * at + 3),
  ]);
}

/**
 * Halves every edge that is longer than `limit` where `places` puts the vertices. The new vertices
 * follow the old ones.
 */
export function splitEdges({ vertices, cells }: Mesh, limit: number, places = vertices): Mesh {
  const finer: Mesh = { vertices: [...vertices], cells: [] };
  // The cells on both sides of an edge share its middle, so the mesh does not crack.
  const middles = new Map<number, number>();
  const middleOf = (a: number, b: number): number => {
    const edge = Math.min(a, b) * vertices.length + Math.max(a, b);
    if (!middles.has(edge)) {
      middles.set(edge, finer.vertices.length);
      finer.vertices.push(vertices[a].map((x, axis) => (x + vertices[b][axis]) / 2));
    }
    return middles.get(edge)!;
  };
  const split = (cell: number[]): void => {
    const next = (corner: number): number => (corner + 1) % cell.length;
    const lengths = cell.map((a, corner) => {
      const b = cell[next(corner)];
      return Math.max(a, b) < vertices.length ? between(places[a], places[b]) : 0;
    });
    const longest = lengths.indexOf(Math.max(...lengths));
    if (!(lengths[longest] > limit)) return void finer.cells.push(cell);
    const middle = middleOf(cell[longest], cell[next(longest)]);
    split(cell.with(longest, middle));
    split(cell.with(next(longest), middle));
  };
  cells.forEach(split);
  return finer;
}
