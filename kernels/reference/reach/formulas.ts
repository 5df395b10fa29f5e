/**
 * How sites fade, in plain numbers. The SIMD kernels import this file too. Saved indexes depend on these
 * constants, which are part of their function.
 *
 * Beyond its reach R a site counts as farther than it is: h = r + b·ramp(r − R), and the blend takes g = h²
 * for f. Where sites fade the blend is also narrower, with ρ₂ for ρ, and √ρ₂·(1 + b) = 1 + ε.
 */

/** The ramp's corner is rounded from R to (1 + this)·R. */
export const KNEE = 0.25;
/** The blend narrows while √T goes from this share of the shortest reach to all of it. */
export const NARROWS_FROM = 0.5;
/** The reach of a site that never fades. */
export const ENDLESS = 1e150;

/**
 * ρ₂. The blend keeps a share of ε, and the rest is the slope of the fade. A larger share lets descent settle
 * on ridges, which a small ε needs, and a smaller one is faster.
 */
export function narrowRho(rho: number): number {
  const epsilon = Math.sqrt(rho) - 1;
  const root = 1 + (0.38 * epsilon) / (1 + 2 * epsilon);
  return root * root;
}

/** b. */
export function fadeSlope(rho: number): number {
  return Math.sqrt(rho / narrowRho(rho)) - 1;
}

/** How far the blend has narrowed, from 0 to 1, where √T is `distance` shortest reaches. */
export function narrowing(distance: number): number {
  return Math.min(1, Math.max(0, (distance - NARROWS_FROM) / (1 - NARROWS_FROM)));
}

/** A step from 0 to 1 with three continuous derivatives, and the first two of them. */
export function smoothStep(z: number): number {
  return z * z * z * z * (35 + z * (z * (70 - 20 * z) - 84));
}

export function smoothStepSlope(z: number): number {
  const bell = z * (1 - z);
  return 140 * bell * bell * bell;
}

export function smoothStepCurvature(z: number): number {
  const bell = z * (1 - z);
  return 420 * bell * bell * (1 - 2 * z);
}

// The blend's equation is (Σv⁴)^¼ = W(T) = c·T, where c falls from `wide` by `drop`.

/** c. */
export function widthAt(distance: number, wide: number, drop: number): number {
  return wide - drop * smoothStep(narrowing(distance));
}

/** W′ − c. */
export function widthSlopeAt(distance: number, drop: number): number {
  const pace = Math.min(1, distance) / (2 * (1 - NARROWS_FROM));
  return -drop * pace * smoothStepSlope(narrowing(distance));
}

/** T·W″. */
export function widthCurvatureAt(distance: number, drop: number): number {
  const pace = Math.min(1, distance) / (2 * (1 - NARROWS_FROM));
  const z = narrowing(distance);
  return -drop * pace * (1.5 * smoothStepSlope(z) + pace * smoothStepCurvature(z));
}
