import type { Reading } from '../field/batch.ts';
import { loadQuery, type FloatArray } from '../queries.ts';
import type { Reaches } from '../reach/reach-tree.ts';
import { blendTies } from '../ties/tie-blend.ts';
import { FaceSearch } from './face-search.ts';
import type { FaceTree } from './face-tree.ts';
import { QUERY_REACH } from './layout.ts';
import { facing, isInside, type Sign } from './sign.ts';
import { powerOfTwoBelow } from './surface.ts';

export interface MeshReading extends Reading {
  readonly rho: number;
}

/** The distance from one point to a mesh: the tie blend over its faces, with a sign if it is wanted. */
export class MeshEvaluator {
  readonly search: FaceSearch;
  /** What the query was divided by: the mesh's unit, unless it had to be pulled in. */
  unit = 1;
  value = NaN;
  /** The derivative of the value for the blend G, or on the surface its slope along the normal. */
  private factor = 0;
  private followsNormal = false;

  constructor(
    private readonly tree: FaceTree,
    private readonly sign: Sign<FaceTree> | undefined,
    private readonly reading: MeshReading,
    private readonly reaches?: Reaches,
  ) {
    this.search = new FaceSearch(tree, reaches ? 1 : reading.rho);
  }

  /** Searches for one row, and returns false if it is not finite. */
  find(queries: FloatArray, row: number): boolean {
    const { point } = this.search;
    if (!loadQuery(queries, row, point)) return false;
    const largest = Math.max(...point.map(Math.abs));
    this.unit = Math.max(this.tree.unit, powerOfTwoBelow(largest) / QUERY_REACH);
    for (let axis = 0; axis < point.length; axis++) point[axis] /= this.unit;
    this.search.run();
    return true;
  }

  /**
   * Blends what was found. Inside, a lower bound must not be scaled towards 0. There `softmin` is the
   * exact distance, since nothing else is that low and has a slope of at most 1.
   */
  evaluate(): void {
    const { rho, softmin, squared, scale } = this.reading;
    const { tree, sign, search } = this;
    const { ties } = search;
    const distance = Math.sqrt(ties.nearestSquared);
    const inside = sign && distance > 0 && isInside(sign, tree, search);
    const isExact = inside && softmin && scale < 1;
    if (this.reaches && !isExact && distance > 0) search.runFaded(this.reaches, rho);
    blendTies(ties, isExact ? 1 : rho, softmin);
    const gain = inside ? -1 : scale;
    const root = Math.sqrt(ties.value);
    this.value = gain * (squared ? ties.value * this.unit : root) * this.unit;
    this.followsNormal = sign !== undefined && !squared && distance === 0;
    if (this.followsNormal)
      this.factor = facing(sign!, tree, search) * (softmin ? scale * Math.sqrt(rho) : 1);
    else this.factor = distance === 0 ? 0 : gain * (squared ? this.unit : 0.5 / root);
  }

  /** Calls `visit` with each tie's term of the gradient, while `search.closest` is on its face. */
  forEachTerm(visit: (place: number, term: Float64Array) => void): void {
    const { ties, closest, point } = this.search;
    for (let tie = 0; tie < ties.count; tie++) {
      closest.measure(ties.sites[tie], point);
      const term = point.map((_, axis) =>
        this.followsNormal ? closest.normalOn(axis) : 2 * ties.slopes[tie] * closest.offsetOn(axis),
      );
      visit(
        ties.sites[tie],
        term.map((x) => this.factor * x),
      );
    }
  }
}
