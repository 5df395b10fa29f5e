import { allowSimd } from '../../kernels/runtime/call-scope.ts';

/** Runs `work` as it would run with no WebAssembly. */
export function onReference(work) {
  allowSimd(false);
  try {
    return work();
  } finally {
    allowSimd(true);
  }
}

/** For `describe.each`: a name, and a function that runs its argument on those kernels. */
export const ENGINES = [
  ['the SIMD kernels', (work) => work()],
  ['the reference', onReference],
];

/** The largest difference of two arrays over `unitAt` each place. NaN must meet NaN. */
export function worstDifference(found, expected, unitAt = (at) => Math.abs(expected[at])) {
  let worst = found.length === expected.length ? 0 : Infinity;
  expected.forEach((value, at) => {
    if (found[at] === value || Object.is(found[at], value)) return;
    worst = Math.max(worst, Math.abs(found[at] - value) / unitAt(at));
  });
  return worst;
}
