import { MAX_BUCKET_SIZE } from '../../kernels/reference/field/layout.ts';
import { mostSites } from '../../kernels/runtime/memory/limits.ts';
import { checkInteger, checkNumber, checkOptions, mismatch } from './checks.ts';
import {
  checkFinite,
  flattenCloud,
  MAX_MAGNITUDE,
  type FlatPoints,
  type Points,
} from './points.ts';

export interface BuildOptions {
  /** Distances lie between d and (1 + ε)·d. Above 0 and at most 0.5; the default is 0.05. */
  epsilon?: number;
  /** The most sites that a leaf may list. 1 gives the paper's own structure. */
  bucketSize?: number;
  /** A bound on `stats.bytes`. A smaller index keeps every guarantee and is only slower. */
  maxBytes?: number;
}

export interface AsyncBuildOptions extends BuildOptions {
  /** Threads to build on in Node, the calling one included. The default is one per core, up to 8. */
  workers?: number;
  /** Called with a fraction that rises to 1. */
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
}

export interface BuildRequest extends BuildOptions {
  readonly epsilon: number;
  readonly maxBytes: number;
  /** A copy, since the caller may change theirs while an asynchronous build runs. */
  readonly sites: FlatPoints<Float64Array>;
}

const DEFAULT_EPSILON = 0.05;
/** Offsets within an index are 32-bit. */
export const MAX_BYTES = 2 ** 31 - 1;
const MAX_SITES = 2 ** 24;

const BUILD_KEYS = ['epsilon', 'bucketSize', 'maxBytes'];
export const ASYNC_KEYS = ['workers', 'onProgress', 'signal'];

/** Checks the arguments of a build, and copies the sites. */
export function buildRequest(
  sites: Points,
  options: BuildOptions,
  moreKeys: string[] = [],
): BuildRequest {
  checkOptions(options, [...BUILD_KEYS, ...moreKeys]);
  const { epsilon = DEFAULT_EPSILON, bucketSize, maxBytes = MAX_BYTES } = options;
  checkNumber('epsilon', epsilon, 'above 0 and at most 0.5', (x) => x > 0 && x <= 0.5);
  if (bucketSize !== undefined) checkInteger('bucketSize', bucketSize, 1, MAX_BUCKET_SIZE);
  checkNumber('maxBytes', maxBytes, 'a positive number', (x) => x > 0);

  // Rows are counted before they are copied, so that too many are refused at once.
  if (Array.isArray(sites) && sites.length > 0) checkSize(sites.length, sites[0]?.length ?? 1);
  const flat = flattenCloud(sites, 'sites');
  const { data, dimension } = flat;
  checkSize(data.length / dimension, dimension);
  checkFinite(flat, 'sites', MAX_MAGNITUDE);
  const copy = Array.isArray(sites) ? (data as Float64Array) : new Float64Array(data);
  return {
    sites: { data: copy, dimension },
    epsilon,
    bucketSize,
    maxBytes: Math.min(maxBytes, MAX_BYTES),
  };
}

function checkSize(size: number, dimension: number): void {
  const most = Math.min(MAX_SITES, mostSites(Math.min(dimension, 64)));
  if (size === 0) throw new RangeError('sites must hold at least one point, but found it empty');
  if (size > most) {
    throw new RangeError(
      mismatch('the number of sites', `at most ${most} in ${dimension}-D`, size),
    );
  }
}
