import { boxAround, sidesOf } from '../../clouds/box.ts';
import { Growable } from '../../growable.ts';
import { boxesOf } from '../face-boxes.ts';
import { heightOf, ROUNDING, type FacePlanes } from '../face-planes.ts';
import { nextCorner, type Topology } from '../inside/topology.ts';
import { findNearPairs } from './near-pairs.ts';

/**
 * Faces this close are flush, as a share of the mesh's size and of their own. It covers the rounding
 * of float32, which would leave slits between parts that were made to touch.
 */
const FLUSH_GAP = { ofMesh: 1e-6, ofFace: 1e-3 };
/** The cosine beyond which two planes may be flush. */
const PARALLEL = 0.9999;
const MAX_PAIRS = 2 ** 24;

/** The faces that cross, touch or are flush with each face. Only first copies with an area take part. */
export class Contacts {
  /** A linked list for each face, which ends at −1. */
  readonly heads: Int32Array;
  readonly links = new Growable(Int32Array);
  /** The face at each entry, complemented if it is flush. */
  readonly others = new Growable(Int32Array);
  /** 1 for a face that lies on another, in part or whole. */
  readonly isFlush: Uint8Array;
  private readonly meshGap: number;

  constructor(
    private readonly planes: FacePlanes,
    private readonly topology: Topology,
    order: Int32Array,
  ) {
    this.heads = new Int32Array(order.length).fill(-1);
    this.isFlush = new Uint8Array(order.length);
    const sides = sidesOf(boxAround(planes.points, 3, planes.corners));
    this.meshGap = FLUSH_GAP.ofMesh * Math.max(...sides);
    const boxes = boxesOf(planes, order, this.meshGap + 2 * ROUNDING);
    findNearPairs(boxes, (pairs, length) => {
      const end = siftPairs(planes, pairs, length);
      for (let at = 0; at < end; at += 2) this.compare(pairs[at], pairs[at + 1]);
    });
  }

  /** How far another face may be from this one, and be flush with it. */
  gapOf(face: number): number {
    const gap = Math.min(this.meshGap, FLUSH_GAP.ofFace * this.planes.lengths[face]);
    return Math.max(4 * ROUNDING, gap);
  }

  private compare(a: number, b: number): void {
    const { dimension, areas } = this.planes;
    const { firstCopies, across, directions } = this.topology;
    if (firstCopies[a] !== a || firstCopies[b] !== b || areas[a] === 0 || areas[b] === 0) return;
    const cosine = cosineOf(this.planes, a, b);
    // Neighbours meet only along their edge, unless one is folded onto the other.
    for (let side = dimension * a; side < dimension * (a + 1); side++) {
      if ((across[side] - dimension * b) >>> 0 >= dimension) continue;
      if (cosine * directions[side] * directions[across[side]] < PARALLEL) return;
    }
    if (Math.abs(cosine) > PARALLEL) {
      const gap = Math.min(this.gapOf(a), this.gapOf(b));
      if (this.liesOn(a, b, gap) || this.liesOn(b, a, gap)) {
        if (this.isBeside(a, b, gap) || this.isBeside(b, a, gap)) return;
        this.isFlush[a] = this.isFlush[b] = 1;
        this.add(a, ~b);
        return this.add(b, ~a);
      }
    }
    if (!reaches(this.planes, b, a) || !reaches(this.planes, a, b)) return;
    this.add(a, b);
    this.add(b, a);
  }

  /** Of two faces that are flush, whether they face the same way once they are repaired. */
  faceAlike(a: number, b: number, turns: Int8Array): boolean {
    return turns[a] * turns[b] * cosineOf(this.planes, a, b) > 0;
  }

  /** Whether a face is within a gap of another's plane. */
  liesOn(face: number, plane: number, gap: number): boolean {
    const { dimension } = this.planes;
    for (let corner = dimension * face; corner < dimension * (face + 1); corner++) {
      if (Math.abs(heightOf(this.planes, corner, plane)) > gap) return false;
    }
    return true;
  }

  /** Of two faces in one plane, whether a side of the first has all of the other beyond it. */
  private isBeside(face: number, other: number, gap: number): boolean {
    const { dimension, corners, points, normals } = this.planes;
    for (let side = dimension * face; side < dimension * (face + 1); side++) {
      const from = 3 * corners[side];
      const to = 3 * corners[dimension === 3 ? nextCorner(side) : side ^ 1];
      const dx = points[to] - points[from];
      const dy = points[to + 1] - points[from + 1];
      const dz = points[to + 2] - points[from + 2];
      // Inwards: along a segment from its end, or across a triangle from its edge.
      const x = dimension === 2 ? dx : normals[3 * face + 1] * dz - normals[3 * face + 2] * dy;
      const y = dimension === 2 ? dy : normals[3 * face + 2] * dx - normals[3 * face] * dz;
      const z = dimension === 2 ? 0 : normals[3 * face] * dy - normals[3 * face + 1] * dx;
      let deepest = -Infinity;
      for (let corner = dimension * other; corner < dimension * (other + 1); corner++) {
        const at = 3 * corners[corner];
        const depth =
          (points[at] - points[from]) * x +
          (points[at + 1] - points[from + 1]) * y +
          (points[at + 2] - points[from + 2]) * z;
        deepest = Math.max(deepest, depth);
      }
      if (deepest <= gap * Math.sqrt(dx * dx + dy * dy + dz * dz)) return true;
    }
    return false;
  }

  private add(face: number, entry: number): void {
    const { heads, links, others } = this;
    if (others.length === 2 * MAX_PAIRS)
      throw new RangeError(`union allows at most ${MAX_PAIRS} pairs of faces that meet`);
    links.push(heads[face]);
    heads[face] = others.length;
    others.push(entry);
  }
}

/** Keeps the pairs that may meet or be flush, and returns their length. It has no branch to mispredict. */
function siftPairs(planes: FacePlanes, pairs: Int32Array, length: number): number {
  let kept = 0;
  for (let at = 0; at < length; at += 2) {
    const a = (pairs[kept] = pairs[at]);
    const b = (pairs[kept + 1] = pairs[at + 1]);
    kept += 2 * (reaches(planes, a, b) | +(Math.abs(cosineOf(planes, a, b)) > PARALLEL));
  }
  return kept;
}

function cosineOf({ normals }: FacePlanes, a: number, b: number): number {
  return (
    normals[3 * a] * normals[3 * b] +
    normals[3 * a + 1] * normals[3 * b + 1] +
    normals[3 * a + 2] * normals[3 * b + 2]
  );
}

/** 1 if a face crosses another's plane, or has an edge in it, and otherwise 0. */
function reaches(planes: FacePlanes, face: number, plane: number): number {
  let above = 0;
  let below = 0;
  for (let corner = planes.dimension * face; corner < planes.dimension * (face + 1); corner++) {
    const height = heightOf(planes, corner, plane);
    above += +(height > ROUNDING);
    below += +(height < -ROUNDING);
  }
  return +(above * below > 0) | +(above + below < 2);
}
