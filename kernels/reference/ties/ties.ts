import type { Fade, Faded } from '../reach/fade.ts';

/** The sites that compete at one query. A search offers it candidates, and the tie blend reads it. */
export class Ties {
  count = 0;
  /** The nearest site and its squared distance d². */
  nearestSite = 0;
  nearestSquared = Infinity;
  /** The blend G, and the threshold t of its equation. */
  value = NaN;
  threshold = NaN;
  /** Whether G is a multiple of the nearest site's f. */
  isLone = false;
  /** For each of the first `count`: its place in the site tree, f = |x − p|², and ∂G/∂f. */
  readonly sites: number[] = [];
  readonly squared: number[] = [];
  readonly slopes: number[] = [];
  /** Set by a search among sites that fade. */
  fading: { readonly fade: Fade; at(site: number): Faded } | undefined;

  clear(): void {
    this.fading = undefined;
    this.count = 0;
    this.nearestSquared = Infinity;
  }

  /** Keeps a site if it ties with the nearest so far. */
  offer(site: number, f: number, rho: number): void {
    if (!(f < rho * this.nearestSquared)) return;
    this.sites[this.count] = site;
    this.squared[this.count++] = f;
    if (f >= this.nearestSquared) return;
    this.nearestSite = site;
    this.nearestSquared = f;
  }

  /** Drops those that a later site has outdone. */
  finish(rho: number): void {
    const { sites, squared } = this;
    let kept = 0;
    for (let tie = 0; tie < this.count; tie++) {
      if (squared[tie] > rho * this.nearestSquared) continue;
      sites[kept] = sites[tie];
      squared[kept++] = squared[tie];
    }
    this.count = kept;
  }

  /** v = max(0, t − e), where e = f/d² − 1 is the tie's excess. */
  depthOf(tie: number): number {
    const excess = (this.squared[tie] - this.nearestSquared) / this.nearestSquared;
    return Math.max(0, this.threshold - excess);
  }

  /** Σvᵏ for k from 2 to 5. With `copies`, each site counts that many times. */
  powerSums(copies?: Int32Array): { v2: number; v3: number; v4: number; v5: number } {
    let [v2, v3, v4, v5] = [0, 0, 0, 0];
    for (let tie = 0; tie < this.count; tie++) {
      const v = this.depthOf(tie);
      const square = (copies ? copies[this.sites[tie]] : 1) * v * v;
      v2 += square;
      v3 += square * v;
      v4 += square * v * v;
      v5 += square * v * v * v;
    }
    return { v2, v3, v4, v5 };
  }
}
