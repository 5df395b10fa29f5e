import { runToEnd } from '../../kernels/reference/steps.ts';
import { distinctRows } from '../../kernels/reference/tree/distinct-rows.ts';
import { nextRow, type SiteTree } from '../../kernels/reference/tree/site-tree.ts';
import { checkInteger, checkOptions, isList, mismatch } from '../arguments/checks.ts';
import {
  isNamedPoint,
  type FlatPoints,
  type NamedPoint,
  type Points,
} from '../arguments/points.ts';
import { mapClouds } from './each-cloud.ts';
import { Indexes } from './indexes.ts';
import { takeRows, withWidth } from './rows.ts';
import { Spread } from './spread.ts';

export interface EstimateNormalsOptions {
  /** How many of the nearest distinct points to fit, the point itself included. Default 16. */
  k?: number;
  /** Where the scanner stood. Without it, normals point up the last axis. */
  viewpoint?: ArrayLike<number> | NamedPoint;
}

/** The distinct points, and the rows that each stands for. */
type Sites = Omit<SiteTree, 'leafCount' | 'boxes'>;

const MAX_K = 1024;
/** Neighbors are found for a run of points at a time, which bounds their memory. */
const NEIGHBORS_PER_RUN = 2 ** 21;

/**
 * A unit normal for each point, in 2-D or 3-D: that of the line or plane which best fits its
 * nearest points.
 *
 * ```js
 * estimateNormals([[0, 0], [1, 0]], { viewpoint: [0, -5] }).data; // [0, -1, 0, -1]
 * ```
 */
export function estimateNormals(
  points: Points,
  options: EstimateNormalsOptions = {},
): FlatPoints<Float64Array> {
  checkOptions(options, ['k', 'viewpoint']);
  const { k = 16 } = options;
  return mapClouds(points, ({ data, dimension }, name) => {
    if (data.length === 0) return new Float64Array(0);
    checkInteger('the dimension of points', dimension, 2, 3);
    checkInteger('k', k, dimension, MAX_K);
    const viewpoint = checkViewpoint(options.viewpoint, dimension);
    const sites = distinctSites(new Float64Array(data), dimension);
    const what = name === 'points' ? name : `points in ${name}`;
    checkInteger(`the number of distinct ${what}`, sites.size, dimension);
    return orientAndSpread(sites, normalsOfSites(sites, Math.min(k, sites.size)), viewpoint);
  });
}

function checkViewpoint(viewpoint: unknown, dimension: number): number[] | undefined {
  if (viewpoint === undefined) return undefined;
  const given = isNamedPoint(viewpoint)
    ? [viewpoint.x, viewpoint.y, viewpoint.z].slice(0, dimension)
    : viewpoint;
  const point = isList(given) ? Array.from(given) : [];
  if (point.length === dimension && point.every(Number.isFinite)) return point as number[];
  throw new TypeError(mismatch('viewpoint', `a point of ${dimension} finite numbers`, viewpoint));
}

function distinctSites(data: Float64Array, dimension: number): Sites {
  const { rows, repeats } = runToEnd(distinctRows(data, dimension));
  return {
    coordinates: takeRows(data, dimension, rows),
    dimension,
    size: rows.length,
    rows,
    repeats,
  };
}

/** Three numbers for each site. */
function normalsOfSites({ coordinates, dimension, size }: Sites, k: number): Float64Array {
  const points = withWidth(coordinates, dimension, 3);
  const normals = new Float64Array(points.length);
  const spread = new Spread();
  const runLength = Math.floor(NEIGHBORS_PER_RUN / k);
  Indexes.during((indexes) => {
    const search = indexes.ofPoints(points);
    for (let first = 0; first < size; first += runLength) {
      const { rows } = search(points.subarray(3 * first, 3 * (first + runLength)), k);
      for (let place = 0, at = 3 * first; place < rows.length; place += k, at += 3) {
        spread.load(points, rows, place, k);
        spread.axis(dimension === 3 ? 0 : 2, normals, at);
        if (dimension === 2) [normals[at], normals[at + 1]] = [normals[at + 1], -normals[at]];
      }
    }
  });
  return normals;
}

/** Turns each site's normal the right way, and gives it to every row of that site. */
function orientAndSpread(sites: Sites, ofSites: Float64Array, viewpoint?: number[]): Float64Array {
  const { coordinates, dimension, size, rows, repeats } = sites;
  const normals = new Float64Array((repeats.length || size) * dimension);
  for (let site = 0; site < size; site++) {
    let facing = viewpoint ? 0 : ofSites[3 * site + dimension - 1];
    for (let axis = 0; viewpoint && axis < dimension; axis++) {
      facing += ofSites[3 * site + axis] * (viewpoint[axis] - coordinates[site * dimension + axis]);
    }
    const sign = facing < 0 ? -1 : 1;
    for (let row = rows[site]; row >= 0; row = nextRow(sites, row)) {
      for (let axis = 0; axis < dimension; axis++) {
        normals[row * dimension + axis] = sign * ofSites[3 * site + axis] + 0; // −0 becomes 0
      }
    }
  }
  return normals;
}
