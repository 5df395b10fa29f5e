/**
 * The outer surface of a mesh whose parts overlap or touch. Each face is cut where others meet it, and
 * a piece is kept unless the winding number says inside on both of its sides.
 */
import { INSIDE } from '../../../kernels/reference/mesh/formulas.ts';
import type { FaceList, Surface } from '../../../kernels/reference/mesh/surface.ts';
import type { Solid } from '../../../kernels/reference/mesh/winding.ts';
import { planesOf, ROUNDING, type FacePlanes } from '../face-planes.ts';
import type { Orientation } from '../inside/orient.ts';
import { Probes } from '../inside/probes.ts';
import { nextCorner } from '../inside/topology.ts';
import { Contacts } from './contacts.ts';
import { FaceCutter, riseAlong, type CutFace } from './cut-face.ts';
import { PieceList } from './piece-list.ts';
import type { Polygon } from './split.ts';

/** How far off a face its winding number is taken, unless it is flush with another. */
const PROBE_HEIGHT = 8 * ROUNDING;
/** How far up an edge the winding number is handed on. Cuts by a symmetric part miss this share. */
const HAND_OVER = Math.SQRT2 - 1;
/** Pieces that need probes are decided when there are this many probes. */
const MOST_PROBES = 2 ** 10;

/** The pieces, and the row of each one's face. */
export function outerSurfaceOf(
  mesh: Surface,
  orientation: Orientation,
  solid: Solid<Surface>,
): { list: FaceList; rows: Int32Array } {
  return new OuterSurface(mesh, orientation, solid).find();
}

class OuterSurface {
  private readonly planes: FacePlanes;
  private readonly contacts: Contacts;
  private readonly cutter: FaceCutter;
  private readonly kept: PieceList;
  private readonly probes: Probes;
  private readonly point = new Float64Array(3);
  private readonly isReached: Uint8Array;
  /** Faces whose pieces wait for their probes. */
  private readonly waiting: CutFace[] = [];
  /** Sides at which the winding number is known, each with that on the outer side of its face. */
  private readonly known: number[] = [];

  constructor(
    private readonly mesh: Surface,
    private readonly orientation: Orientation,
    private readonly solid: Solid<Surface>,
  ) {
    const planes = (this.planes = planesOf(mesh));
    this.contacts = new Contacts(planes, orientation.topology, mesh.order);
    this.cutter = new FaceCutter(planes, orientation, this.contacts);
    this.kept = new PieceList(mesh, planes, orientation.turns);
    this.probes = new Probes(planes);
    const { firstCopies } = orientation.topology;
    this.isReached = new Uint8Array(mesh.order.length).map(
      (_, face) => +(firstCopies[face] !== face || planes.areas[face] === 0),
    );
  }

  find(): { list: FaceList; rows: Int32Array } {
    const { isReached, known } = this;
    // On a closed mesh the winding number changes only at cuts, so one ray serves many faces.
    const canSpread = this.mesh.dimension === 3 && !this.solid.caps;
    for (const face of this.mesh.order) {
      if (isReached[face]) continue;
      isReached[face] = 1;
      const cut = this.cutter.cut(face);
      if (canSpread && cut.isClean && this.hasNeighborLeft(face)) this.startSpread(cut);
      else this.wait(cut);
      while (known.length > 0) {
        const outer = known.pop()!;
        this.spreadFrom(known.pop()!, outer);
      }
    }
    this.decideWaiting();
    return this.kept.finish();
  }

  private hasNeighborLeft(face: number): boolean {
    return [0, 1, 2].some((corner) => this.neighborAt(3 * face + corner) >= 0);
  }

  /** The side across from this one, if its face is still to be reached and agrees with this face. */
  private neighborAt(side: number): number {
    const { weights, topology } = this.orientation;
    const other = topology.across[side];
    const face = Math.floor(other / 3);
    if (other < 0 || this.isReached[face]) return -1;
    const own = weights[Math.floor(side / 3)] * topology.directions[side];
    return own === -weights[face] * topology.directions[other] ? other : -1;
  }

  private startSpread(cut: CutFace): void {
    const [u, v] = middleOf(cut.points, cut.pieces[0]);
    const probes = new Probes(this.planes);
    this.addProbes(probes, cut.face, u, v, true);
    const [front, back] = probes.windingsIn(this.solid);
    if (back - front !== this.orientation.weights[cut.face]) this.wait(cut);
    else this.spreadOver(cut, u, v, Math.min(front, back));
  }

  private spreadFrom(side: number, outer: number): void {
    const face = Math.floor(side / 3);
    if (this.contacts.heads[face] < 0) {
      if (this.isExposedAt(face, outer)) this.kept.addWhole(face);
      for (let own = 3 * face; own < 3 * face + 3; own++) this.handOn(own, outer);
      return;
    }
    const cut = this.cutter.cut(face);
    if (!cut.isClean) return this.wait(cut);
    const [u, v] = this.handOverAt(cut, side);
    this.spreadOver(cut, u, v, outer);
  }

  /** Decides a clean face's pieces from the winding number at one point of it. */
  private spreadOver(cut: CutFace, u0: number, v0: number, outer: number): void {
    const { face, points, cuts, pieces } = cut;
    const margin = this.contacts.gapOf(face);
    const outerAt = ([u1, v1]: number[]): number =>
      outer + riseAlong({ u0, v0, u1, v1, rise: 0 }, cuts, margin);
    const outers = pieces.map((piece) => outerAt(middleOf(points, piece)));
    if (outers.some(Number.isNaN)) return this.wait(cut);
    this.kept.addPieces(
      cut,
      outers.map((own) => this.isExposedAt(face, own)),
    );
    for (let side = 3 * face; side < 3 * face + 3; side++) {
      if (this.neighborAt(side) >= 0) this.handOn(side, outerAt(this.handOverAt(cut, side)));
    }
  }

  private handOn(side: number, outer: number): void {
    const other = this.neighborAt(side);
    if (other < 0 || Number.isNaN(outer)) return;
    this.isReached[Math.floor(other / 3)] = 1;
    this.known.push(other, outer);
  }

  /** The same point of an edge for both of its faces. */
  private handOverAt({ points }: CutFace, side: number): number[] {
    const share = this.orientation.topology.directions[side] > 0 ? HAND_OVER : 1 - HAND_OVER;
    const from = 2 * (side % 3);
    const to = 2 * nextCorner(side % 3);
    return [
      points[from] + share * (points[to] - points[from]),
      points[from + 1] + share * (points[to + 1] - points[from + 1]),
    ];
  }

  private isExposedAt(face: number, outer: number): boolean {
    return isExposed(outer, outer + Math.abs(this.orientation.weights[face]));
  }

  /** For the face that was cut last. */
  private wait(cut: CutFace): void {
    for (const piece of cut.pieces) {
      const [u, v] = middleOf(cut.points, piece);
      this.addProbes(this.probes, cut.face, u, v, this.contacts.isFlush[cut.face] === 1);
    }
    this.waiting.push(cut);
    if (this.probes.count >= MOST_PROBES) this.decideWaiting();
  }

  private addProbes(probes: Probes, face: number, u: number, v: number, withBack: boolean): void {
    const { contacts, point } = this;
    const height = contacts.isFlush[face] ? 2 * contacts.gapOf(face) : PROBE_HEIGHT;
    for (let axis = 0; axis < 3; axis++) point[axis] = this.cutter.axes.place(u, v, axis);
    probes.add(point, face, height);
    if (withBack) probes.add(point, face, -height);
  }

  private decideWaiting(): void {
    const windings = this.probes.windingsIn(this.solid);
    let at = 0;
    for (const cut of this.waiting.splice(0)) {
      const isFlush = this.contacts.isFlush[cut.face] === 1;
      const areKept = cut.pieces.map(() => {
        const front = windings[at++];
        return isExposed(
          front,
          isFlush ? windings[at++] : front + this.orientation.weights[cut.face],
        );
      });
      if (isFlush) this.dropCovered(cut, areKept);
      this.kept.addPieces(cut, areKept);
    }
  }

  /** Of faces that lie exactly on each other, the largest stands for them all. */
  private dropCovered({ face, points, pieces }: CutFace, areKept: boolean[]): void {
    const { contacts } = this;
    const { areas, dimension } = this.planes;
    const { axes } = this.cutter;
    axes.load(face);
    for (let entry = contacts.heads[face]; entry >= 0; entry = contacts.links.data[entry]) {
      const other = ~contacts.others.data[entry];
      if (other < 0 || (areas[other] - areas[face] || face - other) < 0) continue;
      if (!contacts.faceAlike(face, other, this.orientation.turns)) continue;
      if (!contacts.liesOn(face, other, PROBE_HEIGHT)) continue;
      const us = Array.from({ length: dimension }, (_, at) => axes.uOf(dimension * other + at));
      const vs = Array.from({ length: dimension }, (_, at) => axes.vOf(dimension * other + at));
      pieces.forEach((piece, at) => {
        if (areKept[at] && holds(us, vs, middleOf(points, piece))) areKept[at] = false;
      });
    }
  }
}

/** From the winding numbers on a piece's two sides. */
function isExposed(front: number, back: number): boolean {
  return Math.min(Math.abs(front), Math.abs(back)) <= INSIDE;
}

/** A point well within a piece. The weights differ, so that no ray from it runs along a diagonal. */
function middleOf(points: number[], piece: Polygon): number[] {
  let [u, v, total] = [0, 0, 0];
  for (let at = 0; at < piece.length; at++) {
    const weight = Math.sqrt(at + Math.PI);
    u += weight * points[2 * piece[at]];
    v += weight * points[2 * piece[at] + 1];
    total += weight;
  }
  return [u / total, v / total];
}

/** Whether a point is within the triangle or the segment with these corners. */
function holds(us: number[], vs: number[], [u, v]: number[]): boolean {
  if (us.length === 2) return (us[0] - u) * (us[1] - u) < 0;
  const turnAt = (from: number, to = nextCorner(from)): number =>
    Math.sign((us[from] - u) * (vs[to] - v) - (vs[from] - v) * (us[to] - u));
  return Math.abs(turnAt(0) + turnAt(1) + turnAt(2)) === 3;
}
