/** Which side of some faces sees out, as in Takayama, Jacobson, Kavan and Sorkine-Hornung (2014). */
import { nodeEnd, nodeStart } from '../../../kernels/reference/tree/site-tree.ts';
import { BOX, boxesOf, HIGH, type FaceBoxes } from '../face-boxes.ts';
import { ROUNDING, type FacePlanes } from '../face-planes.ts';
import { sampleFaces, spread } from './sample-faces.ts';

/** A ray starts this far out, in lengths of its face, which is past the faces that lie on that. */
const HEAD_START = 1e-4;

export class EscapingRays {
  private readonly tree: FaceBoxes;
  private readonly origin = new Float64Array(3);
  private readonly direction = new Float64Array(3);

  constructor(
    private readonly planes: FacePlanes,
    order: Int32Array,
  ) {
    this.tree = boxesOf(planes, order, ROUNDING);
  }

  /** Of `count` rays from each side of the faces, once they are turned, how many meet nothing. */
  count(faces: number[], turns: Int8Array, count: number): { front: number; back: number } {
    const { dimension, normals, lengths } = this.planes;
    const { origin, direction } = this;
    const escapes = { front: 0, back: 0 };
    sampleFaces(this.planes, faces, count, (point, face, sample) => {
      // The normal plus an even spread of unit vectors, so that few rays graze their own face.
      const z = dimension === 3 ? 2 * spread(sample, 2) - 1 : 0;
      const angle = 2 * Math.PI * spread(sample, 3);
      const radius = Math.sqrt(1 - z * z);
      const unit = [radius * Math.cos(angle), radius * Math.sin(angle), z];
      for (const way of [1, -1]) {
        for (let axis = 0; axis < 3; axis++) {
          direction[axis] = way * (turns[face] * normals[3 * face + axis] + unit[axis]);
          origin[axis] = point[axis] + HEAD_START * lengths[face] * direction[axis];
        }
        if (!this.isBlockedIn(1)) escapes[way > 0 ? 'front' : 'back']++;
      }
    });
    return escapes;
  }

  private isBlockedIn(node: number): boolean {
    const { tree } = this;
    if (!this.meetsBox(tree.ofNodes, BOX * node)) return false;
    if (node < tree.leafCount) return this.isBlockedIn(2 * node) || this.isBlockedIn(2 * node + 1);
    for (let place = nodeStart(tree, node), end = nodeEnd(tree, node); place < end; place++) {
      if (this.meetsBox(tree.ofPlaces, BOX * place) && this.meetsFace(tree.order[place]))
        return true;
    }
    return false;
  }

  private meetsBox(boxes: Float64Array, at: number): boolean {
    const { origin, direction } = this;
    let enters = 0;
    let leaves = Infinity;
    for (let axis = 0; axis < 3; axis++) {
      const low = (boxes[at + axis] - origin[axis]) / direction[axis];
      const high = (boxes[at + HIGH + axis] - origin[axis]) / direction[axis];
      enters = Math.max(enters, Math.min(low, high));
      leaves = Math.min(leaves, Math.max(low, high));
    }
    return enters <= leaves;
  }

  /** The ray must run towards the face's plane, and pass all its edges on the same hand. */
  private meetsFace(face: number): boolean {
    const { dimension, corners, points, normals } = this.planes;
    const { origin, direction } = this;
    const first = dimension * face;
    let ahead = 0;
    let speed = 0;
    for (let axis = 0; axis < 3; axis++) {
      ahead += normals[3 * face + axis] * (points[3 * corners[first] + axis] - origin[axis]);
      speed += normals[3 * face + axis] * direction[axis];
    }
    if (!(ahead * speed > 0)) return false;
    const [a, b] = [3 * corners[first], 3 * corners[first + 1]];
    if (dimension === 2) return this.leftOf(a) * this.leftOf(b) <= 0;
    const c = 3 * corners[first + 2];
    return (
      this.handOf(a, b) * speed >= 0 &&
      this.handOf(b, c) * speed >= 0 &&
      this.handOf(c, a) * speed >= 0
    );
  }

  private leftOf(at: number): number {
    const { origin, direction } = this;
    const { points } = this.planes;
    return direction[0] * (points[at + 1] - origin[1]) - direction[1] * (points[at] - origin[0]);
  }

  /** det(direction, a − origin, b − origin) */
  private handOf(a: number, b: number): number {
    const { origin, direction } = this;
    const { points } = this.planes;
    let sum = 0;
    for (let x = 0, y = 1, z = 2; x < 3; y = z, z = x++) {
      const forwards = (points[a + y] - origin[y]) * (points[b + z] - origin[z]);
      const backwards = (points[a + z] - origin[z]) * (points[b + y] - origin[y]);
      sum += direction[x] * (forwards - backwards);
    }
    return sum;
  }
}
