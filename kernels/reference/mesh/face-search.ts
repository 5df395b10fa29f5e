import { searchFaded, type Work } from '../reach/faded-search.ts';
import type { Reaches } from '../reach/reach-tree.ts';
import { Ties } from '../ties/ties.ts';
import { walk, type Search } from '../tree/walk.ts';
import { squaredToBox, type FaceTree } from './face-tree.ts';
import { FACE_ROW, FACE_STRIDE, SEARCH_SLACK, TINY } from './layout.ts';
import { Closest } from './measure.ts';

/** Finds the nearest face to a point, and every face with f < ρ·d². */
export class FaceSearch implements Search {
  readonly point: Float64Array;
  readonly ties = new Ties();
  readonly closest: Closest;
  private winner = 0;
  private winnerWidth = 0;

  constructor(
    private readonly tree: FaceTree,
    private readonly rho: number,
  ) {
    this.point = new Float64Array(tree.dimension);
    this.closest = new Closest(tree);
  }

  /** Of faces that are equally near, the nearest is the widest, and then the first in the mesh. */
  run(): void {
    this.ties.clear();
    walk(this.tree, this);
    this.ties.finish(this.rho);
    this.ties.nearestSite = this.winner;
  }

  /** Finds the ties among faces that fade, and returns its work. */
  runFaded(reaches: Reaches, rho: number): Work {
    const toSite = (place: number): number => this.closest.measure(place, this.point);
    const toNode = (node: number): number => this.distanceToNode(node);
    return searchFaded(reaches, rho, { toSite, toNode }, this.ties, this.tree.unit);
  }

  get bound(): number {
    return SEARCH_SLACK * this.rho * this.ties.nearestSquared + TINY;
  }

  distanceToNode(node: number): number {
    return squaredToBox(this.tree, node, this.point);
  }

  visit(place: number): void {
    const f = this.closest.measure(place, this.point);
    const { width } = this.closest;
    const lead =
      this.ties.nearestSquared - f ||
      width - this.winnerWidth ||
      this.rowOf(this.winner) - this.rowOf(place);
    if (lead > 0) [this.winner, this.winnerWidth] = [place, width];
    this.ties.offer(place, f, this.rho);
  }

  private rowOf(place: number): number {
    return this.tree.faces[FACE_STRIDE * place + FACE_ROW];
  }
}
