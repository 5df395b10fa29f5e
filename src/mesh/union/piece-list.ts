import type { FaceList } from '../../../kernels/reference/mesh/surface.ts';
import { Growable } from '../../growable.ts';
import { MAX_FACES } from '../arguments.ts';
import type { FacePlanes } from '../face-planes.ts';
import type { CutFace } from './cut-face.ts';
import { FaceAxes } from './face-axes.ts';

/** Collects what is kept of each face, as triangles or segments that turn as it does once repaired. */
export class PieceList {
  private readonly axes: FaceAxes;
  private readonly vertices = new Growable(Float64Array);
  private readonly corners = new Growable(Int32Array);
  private readonly rows = new Growable(Int32Array);
  /** For each vertex of the mesh, its number here, or −1. */
  private readonly numbers: Int32Array;

  constructor(
    private readonly mesh: FaceList,
    private readonly planes: FacePlanes,
    private readonly turns: Int8Array,
  ) {
    this.axes = new FaceAxes(planes);
    this.vertices.reserve(mesh.vertices.length);
    this.corners.reserve(mesh.corners.length);
    this.rows.reserve(turns.length);
    this.numbers = new Int32Array(mesh.vertices.length / mesh.dimension).fill(-1);
  }

  addWhole(face: number): void {
    const last = this.mesh.dimension - 1;
    this.add(face, this.cornerOf(face, 0), this.cornerOf(face, 1), this.cornerOf(face, last));
  }

  addPieces({ face, points, pieces }: CutFace, areKept: boolean[]): void {
    if (!areKept.includes(true)) return;
    if (!areKept.includes(false)) return this.addWhole(face);
    const { axes, vertices } = this;
    const { dimension, scale } = this.planes;
    const numbers = new Array<number>(points.length / 2).fill(-1);
    const numberOf = (point: number): number => {
      if (point < dimension) return this.cornerOf(face, point);
      if (numbers[point] >= 0) return numbers[point];
      for (let axis = 0; axis < dimension; axis++)
        vertices.push(scale * axes.place(points[2 * point], points[2 * point + 1], axis));
      return (numbers[point] = vertices.length / dimension - 1);
    };
    axes.load(face);
    pieces.forEach((piece, at) => {
      for (let last = dimension - 1; last < piece.length && areKept[at]; last++) {
        const second = piece[dimension === 3 ? last - 1 : last];
        this.add(face, numberOf(piece[0]), numberOf(second), numberOf(piece[last]));
      }
    });
  }

  /** The pieces, and the row of each one's face. */
  finish(): { list: FaceList; rows: Int32Array } {
    const { dimension, cornersPerFace } = this.mesh;
    const [vertices, corners] = [this.vertices.toArray().slice(), this.corners.toArray().slice()];
    return {
      list: { dimension, cornersPerFace, vertices, corners },
      rows: this.rows.toArray().slice(),
    };
  }

  /** For a segment, `b` is `c`. */
  private add(face: number, a: number, b: number, c: number): void {
    if (this.rows.length === MAX_FACES)
      throw new RangeError(`union cuts this mesh into more than ${MAX_FACES} faces`);
    this.rows.push(face);
    const way = this.turns[face];
    this.corners.push(way > 0 ? a : c);
    if (this.mesh.dimension === 3) this.corners.push(b);
    this.corners.push(way > 0 ? c : a);
  }

  private cornerOf(face: number, corner: number): number {
    const { dimension, vertices, corners } = this.mesh;
    const vertex = corners[dimension * face + corner];
    if (this.numbers[vertex] < 0) {
      this.numbers[vertex] = this.vertices.length / dimension;
      for (let axis = 0; axis < dimension; axis++)
        this.vertices.push(vertices[dimension * vertex + axis]);
    }
    return this.numbers[vertex];
  }
}
