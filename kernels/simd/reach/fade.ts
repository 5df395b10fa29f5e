/** The fade, two sites at a time. The formulas are in the reference. */
import { fadeSlope, KNEE, narrowRho, NARROWS_FROM, widthAt } from '../../reference/reach/formulas';
import { add, both, mul, positivePart, sub } from '../lanes';

export class Fade {
  /** The `ReachTree` of the call at hand, and 1 over its shortest reach. Both are 0 if nothing fades. */
  static tree: usize;
  static perShortest: f64;
  static slope: f64;
  static wide: f64;
  static drop: f64;
  /** Whether the ties at hand are from a faded search. */
  static applied: bool;
}

export function useFade(rho: f64, tree: usize): void {
  const narrow = narrowRho(rho);
  Fade.perShortest = tree != 0 ? 1 / load<f64>(tree) : 0;
  Fade.tree = tree;
  Fade.slope = fadeSlope(rho);
  Fade.wide = (rho - 1) / rho;
  Fade.drop = Fade.wide - (narrow - 1) / narrow;
  Fade.applied = false;
}

/** In shortest reaches. */
// @inline
export function distanceOf(level: f64): f64 {
  return sqrt(level) * Fade.perShortest;
}

/** Whether the blend is narrower than ρ at a level. */
// @inline
export function narrows(level: f64): bool {
  return level * Fade.perShortest * Fade.perShortest > NARROWS_FROM * NARROWS_FROM;
}

/** T is at most this many times any g. */
// @inline
export function rhoAt(g: f64): f64 {
  const isFar = g * Fade.perShortest * Fade.perShortest >= 1;
  return 1 / (1 - (isFar ? Fade.wide - Fade.drop : widthAt(distanceOf(g), Fade.wide, Fade.drop)));
}

/**
 * A bit for each lane, set if g may be below `root`², for f of at least `squared`. It takes the ramp with a
 * sharp corner, which lies below the true one. `shrink` is 1/(1 + b).
 */
// @inline
export function mayTie(squared: v128, reach: v128, root: v128, slope: v128, shrink: v128): i32 {
  const faded = mul(add(root, mul(mul(slope, both(1 + KNEE / 2)), reach)), shrink);
  const farthest = f64x2.pmin(root, faded);
  return i64x2.bitmask(f64x2.le(squared, mul(farthest, f64x2.abs(farthest))));
}

/** (1 + b)² − 1. */
// @inline
export function fadeGain(): v128 {
  return both(Fade.slope * (2 + Fade.slope));
}

/** f + gain·(f − R²), which is never below g and needs no root. */
// @inline
export function aboveFaded(f: v128, reach: v128, gain: v128): v128 {
  return add(f, mul(gain, positivePart(sub(f, mul(reach, f64x2.abs(reach))))));
}

/** u, from 0 to 1 across the knee. */
// @inline
function acrossKnee(beyond: v128, knee: v128): v128 {
  return f64x2.pmin(positivePart(f64x2.div(beyond, knee)), both(1));
}

/** h. */
// @inline
export function fadedDistances(r: v128, reach: v128): v128 {
  const beyond = sub(r, reach);
  const knee = mul(both(KNEE), reach);
  const u = acrossKnee(beyond, knee);
  const square = mul(u, u);
  const rounded = mul(mul(mul(knee, square), square), add(sub(both(2.5), mul(both(3), u)), square));
  return add(r, mul(both(Fade.slope), add(rounded, positivePart(sub(beyond, knee)))));
}

/** dh/dr. */
// @inline
export function fadeRises(r: v128, reach: v128): v128 {
  const u = acrossKnee(sub(r, reach), mul(both(KNEE), reach));
  const square = mul(u, u);
  const step = mul(mul(square, u), add(sub(both(10), mul(both(15), u)), mul(both(6), square)));
  return add(both(1), mul(both(Fade.slope), step));
}

/** f·d²g/df². */
export function fadeCurvatures(f: v128, reach: v128, rates: v128): v128 {
  const r = f64x2.sqrt(f);
  const knee = mul(both(KNEE), reach);
  const u = acrossKnee(sub(r, reach), knee);
  const bell = mul(u, sub(both(1), u));
  const bend = f64x2.div(mul(both(30 * Fade.slope), mul(bell, bell)), knee);
  const rise = fadeRises(r, reach);
  const sum = add(mul(rise, rise), mul(fadedDistances(r, reach), bend));
  return mul(both(0.5), sub(sum, rates));
}
