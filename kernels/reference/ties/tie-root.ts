/** The equation of the tie blend, (Σv⁴)^¼ = W(1 + t). The SIMD kernels import this file too. */

/** Halley's method triples the digits, so a step this small leaves an error near 1e-15. */
export const LAST_STEP = 1e-5;
export const MAX_STEPS = 64;
/** Below this squared distance, whose inverse could overflow, the nearest site stands alone. */
export const MIN_BLENDED = 1e-305;

/** How far to lower t, given W/T, W′, T·W″ and the sums there. The left side is convex in t. */
export function halleyStep(
  threshold: number,
  width: number,
  widthSlope: number,
  widthCurvature: number,
  sumV2: number,
  sumV3: number,
  sumV4: number,
): number {
  const norm = Math.sqrt(Math.sqrt(sumV4));
  const gap = norm - width * (1 + threshold);
  const slope = norm * sumV3 - widthSlope * sumV4;
  const rise = gap * sumV4 * slope;
  const run = slope * slope;
  const ofWidth = widthCurvature === 0 ? 0 : (widthCurvature * sumV4 * sumV4) / (1 + threshold);
  const bend = gap * (1.5 * norm * (sumV2 * sumV4 - sumV3 * sumV3) - 0.5 * ofWidth);
  // Far from the root Halley's step may overshoot past zero. Newton's never does.
  return rise / (2 * Math.abs(bend) < run && rise < threshold * (run - bend) ? run - bend : run);
}

/** Below this, a step would be lost in the rounding of a bound. */
const LEAST_WIDTH = 1e-9;

/**
 * The factor by which one of Newton's steps lowers a bound on T, given the sums of v = 1 − f/bound over some
 * of the sites. The left side is convex, so the bound stays above T.
 */
export function shrinkOfBound(rho: number, sumV3: number, sumV4: number): number {
  const width = (rho - 1) / rho;
  const norm = Math.sqrt(Math.sqrt(sumV4));
  const step = (norm - width) / ((norm * sumV3) / sumV4 - width);
  return width > LEAST_WIDTH && norm > width && step < 1 ? 1 - step : 1;
}
