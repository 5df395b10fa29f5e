/** The contenders on a set of sites. Each takes queries and returns a function that times them. */
import { Delaunay } from 'd3-delaunay';
import createKdTree from 'static-kdtree';
import { DistanceIndex, type EvaluateOptions } from 'tfjs-smooth-distance/geometry';
import { rowsIn, type Cloud } from './clouds.ts';
import { secondsOf } from './measure.ts';
import { runNanoflann } from './nanoflann.ts';

// A turn is the better of two runs, since the first finds the caches filled by another contender.
export const evaluating =
  (index: DistanceIndex) => (queries: Cloud, options?: EvaluateOptions) => () =>
    Math.min(...[1, 2].map(() => secondsOf(() => index.evaluate(queries, options))));

export const nanoflann = (sites: Cloud) => (queries: Cloud) => () =>
  runNanoflann(sites, queries, 2).seconds;

export function staticKdTree(sites: Cloud) {
  const tree = createKdTree(rowsIn(sites));
  return (queries: Cloud) => {
    const rows = rowsIn(queries);
    return () => secondsOf(() => rows.forEach((row) => tree.nn(row)));
  };
}

export function delaunay(sites: Cloud) {
  const triangulation = new Delaunay(sites.data.slice());
  return ({ data }: Cloud) =>
    () =>
      secondsOf(() => {
        for (let at = 0; at < data.length; at += 2) triangulation.find(data[at], data[at + 1]);
      });
}

/** A copy of an index that runs on the TypeScript loops, as where there is no WebAssembly. */
export function withoutWasm(index: DistanceIndex): DistanceIndex {
  const { WebAssembly } = globalThis;
  Object.assign(globalThis, { WebAssembly: undefined });
  try {
    return DistanceIndex.fromBytes(index.toBytes());
  } finally {
    Object.assign(globalThis, { WebAssembly });
  }
}

/** A fast wrong answer is worth nothing, so the distances are checked against nanoflann's. */
export function checkAgainstNanoflann(index: DistanceIndex, sites: Cloud, queries: Cloud): void {
  const exact = runNanoflann(sites, queries, 1).sum;
  const ratio = index.evaluate(queries).distance.reduce((a, b) => a + b) / exact;
  if (ratio < 1 - 1e-9 || ratio > 1 + index.epsilon)
    throw new Error(`Distances are ${ratio} times nanoflann's`);
}
