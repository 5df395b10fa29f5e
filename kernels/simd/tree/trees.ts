/** The steps of a tree's build, as the runtime calls them. */
import { DIMENSION } from '../host';
import { floatAt, intAt, setFloat } from '../lanes';
import { heartbeat } from '../scratch';
import { arrange, countLeaves } from './build-tree';
import { addRows, pointBytes } from './distinct-rows';
import { Tree } from './site-tree';

const ALL_LEVELS = 32;
const ROWS_PER_HEARTBEAT = 1 << 16;

/** Call it on falling runs of rows, from the last row to row 0. */
export function takeRows(tree: Tree, first: i32, end: i32): void {
  if (tree.wide) {
    addRows<f64>(tree, first, end);
    countLeaves<f64>(tree);
  } else {
    addRows<f32>(tree, first, end);
    countLeaves<f32>(tree);
  }
}

export function growLevels(tree: Tree, node: i32, levels: i32): void {
  if (tree.wide) arrange<f64>(tree, node, levels, false);
  else arrange<f32>(tree, node, levels, false);
}

/** Takes every row, and arranges the top levels. */
export function plantTree(tree: Tree, levels: i32): void {
  for (let end = tree.rowCount; end > 0; end -= ROWS_PER_HEARTBEAT) {
    takeRows(tree, max(0, end - ROWS_PER_HEARTBEAT), end);
    heartbeat();
  }
  growLevels(tree, 1, levels);
}

/** Makes a wide tree of `size` sites whose input, rows and repeats are already in tree order. */
export function adoptTree(tree: Tree, size: i32): void {
  for (let place = 0; place < size; place++) {
    const point = tree.points + pointBytes<f64>() * place;
    for (let axis = 0; axis < DIMENSION; axis++)
      setFloat(point, axis, floatAt(tree.blocks, DIMENSION * place + axis));
    store<i32>(point + 8 * DIMENSION, intAt(tree.rows, place));
  }
  tree.size = size;
  tree.hasRepeats = size < tree.rowCount;
  countLeaves<f64>(tree);
  arrange<f64>(tree, 1, ALL_LEVELS, true);
}

export function sizeOfTree(tree: Tree): i32 {
  return tree.size;
}

export function rowsOfTree(tree: Tree): usize {
  return tree.rows;
}

export function repeatsOfTree(tree: Tree): usize {
  return tree.repeats;
}

export function needsWide(tree: Tree): bool {
  return tree.needsWide;
}
