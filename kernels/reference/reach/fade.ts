import { fadeSlope, KNEE, narrowRho, widthAt, widthCurvatureAt, widthSlopeAt } from './formulas.ts';

/** The right side W of the blend's equation at a level T: W/T, W′ and T·W″. */
export interface Width {
  readonly share: number;
  readonly slope: number;
  readonly curvature: number;
}

/** What a site's f counts as, and the first two derivatives of that for f. */
export interface Faded {
  readonly g: number;
  readonly rate: number;
  readonly curvature: number;
}

export const UNFADED: Faded = { g: NaN, rate: 1, curvature: 0 };

export function constantWidth(rho: number): Width {
  return { share: (rho - 1) / rho, slope: (rho - 1) / rho, curvature: 0 };
}

/** The field that `formulas.ts` describes, for one ρ and one shortest reach. */
export class Fade {
  private readonly slope: number;
  private readonly wide: number;
  private readonly drop: number;

  constructor(
    rho: number,
    private readonly shortest: number,
  ) {
    this.slope = fadeSlope(rho);
    this.wide = (rho - 1) / rho;
    this.drop = this.wide - (narrowRho(rho) - 1) / narrowRho(rho);
  }

  widthAt(level: number): Width {
    const distance = Math.sqrt(level) / this.shortest;
    const share = widthAt(distance, this.wide, this.drop);
    const slope = share + widthSlopeAt(distance, this.drop);
    return { share, slope, curvature: widthCurvatureAt(distance, this.drop) };
  }

  /** T is at most this many times any g, since the width only falls above that. */
  rhoAt(g: number): number {
    return 1 / (1 - widthAt(Math.sqrt(g) / this.shortest, this.wide, this.drop));
  }

  /** Across the knee, with u from 0 to 1, the ramp's slope is 10u³ − 15u⁴ + 6u⁵. */
  apply(f: number, reach: number): Faded {
    const r = Math.sqrt(f);
    if (r <= reach) return { ...UNFADED, g: f };
    const knee = KNEE * reach;
    const u = Math.min(1, (r - reach) / knee);
    const ramp = knee * u ** 4 * (2.5 - 3 * u + u * u) + Math.max(0, r - reach - knee);
    const h = r + this.slope * ramp;
    const rise = 1 + this.slope * u ** 3 * (10 - 15 * u + 6 * u * u);
    const bend = (this.slope * 30 * (u * (1 - u)) ** 2) / knee;
    const rate = (h * rise) / r;
    return { g: h * h, rate, curvature: (rise * rise + h * bend - rate) / (2 * f) };
  }
}
