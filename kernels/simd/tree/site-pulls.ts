/** The gradient of the tie blend for the sites, where the ties were too many to list their slopes. */
import { DIMENSION } from '../host';
import { add, both, bothAt, floatAt, intAt, mul, positivePart, sub } from '../lanes';
import { slopesAtDepth } from '../ties/tie-blend';
import { firstOfPart, loadQuery, sizeOfPacket } from './cloud-search';
import { addAxis } from './measure';
import { blockAt, blockSize, coordinatesOf, LINE, nextRow, placeOf, Tree } from './site-tree';
import {
  SOLVED_CONSTANT,
  SOLVED_LENGTH,
  SOLVED_NEAREST,
  SOLVED_PER_V,
  SOLVED_THRESHOLD,
} from './slope-layout';
import { nextBlock, startWalk } from './walk';

/** Sets `pulls` to the gradient of Σ scale·G for one copy of each site. It lies by pairs, then axes. */
export function pullPart(
  queries: Tree,
  sites: Tree,
  part: i32,
  parts: i32,
  solved: usize,
  scales: usize,
  pulls: usize,
): void {
  memory.fill(pulls, 0, <usize>(sites.size + 16) * 8 * DIMENSION);
  const end = firstOfPart(queries, part + 1, parts);
  for (let block = firstOfPart(queries, part, parts); block < end; block++) {
    if (queries.wide) pullPacket<f64>(queries, sites, block, solved, scales, pulls);
    else pullPacket<f32>(queries, sites, block, solved, scales, pulls);
  }
}

// @inline
function pullsOfPair(pulls: usize, place: i32): usize {
  return pulls + <usize>(place >> 1) * 16 * DIMENSION;
}

function pullPacket<T>(
  queries: Tree,
  sites: Tree,
  block: i32,
  solved: usize,
  scales: usize,
  pulls: usize,
): void {
  for (let query = 0; query < sizeOfPacket<T>(queries, block); query++) {
    const first = intAt(queries.rows, blockSize<T>() * block + query);
    let scale: f64 = 0;
    for (let row = first; row >= 0; row = nextRow(queries, row)) scale += floatAt(scales, row);
    if (scale == 0) continue;
    const point = loadQuery<T>(blockAt(queries, block) + sizeof<T>() * query);
    pullTies<T>(sites, point, solved + <usize>first * 8 * SOLVED_LENGTH, 2 * scale, pulls);
  }
}

/** Each site gains scale·(∂G/∂f)·(p − x), in one pass, since the forward pass has solved the blend. */
function pullTies<T>(sites: Tree, point: usize, solved: usize, scale: f64, pulls: usize): void {
  const nearest = floatAt(solved, SOLVED_NEAREST);
  const threshold = floatAt(solved, SOLVED_THRESHOLD);
  const perV = both(scale * floatAt(solved, SOLVED_PER_V));
  const constant = both(scale * floatAt(solved, SOLVED_CONSTANT));
  const inverse = both(1 / nearest);
  startWalk();
  for (let block: usize; (block = nextBlock<T>(sites, point, nearest * (1 + threshold))) != 0;) {
    let own = pullsOfPair(pulls, placeOf<T>(sites, block));
    for (let pair = block; pair < block + LINE; pair += 2 * sizeof<T>(), own += 16 * DIMENSION) {
      const x = offsetsOf<T>(pair, point, 0);
      const y = DIMENSION > 1 ? offsetsOf<T>(pair, point, 1) : x;
      const z = DIMENSION > 2 ? offsetsOf<T>(pair, point, 2) : x;
      let f = both(0);
      // @unroll
      for (let axis = 0; axis < DIMENSION; axis++) {
        f = addAxis<f64>(
          f,
          axis == 0 ? x : axis == 1 ? y : axis == 2 ? z : offsetsOf<T>(pair, point, axis),
          axis,
        );
      }
      const v = positivePart(sub(both(threshold), mul(sub(f, both(nearest)), inverse)));
      const slopes = slopesAtDepth(v, perV, constant);
      // @unroll
      for (let axis = 0; axis < DIMENSION; axis++) {
        const offsets =
          axis == 0 ? x : axis == 1 ? y : axis == 2 ? z : offsetsOf<T>(pair, point, axis);
        v128.store(own + 16 * axis, add(v128.load(own + 16 * axis), mul(slopes, offsets)));
      }
    }
  }
}

// @inline
function offsetsOf<T>(pair: usize, point: usize, axis: i32): v128 {
  return sub(coordinatesOf<T>(pair, axis), bothAt(point, axis));
}
