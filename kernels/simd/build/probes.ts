import { justAbove, lanesAtMost, setFloat } from '../lanes';
import { MEASURED, Scratch } from '../scratch';
import { Candidates, nearestCandidate } from '../ties/ties';
import { measureSites } from '../tree/measure';
import { searchSites } from '../tree/site-search';
import { placeOf, Tree } from '../tree/site-tree';
import { nextBlock, startWalk } from '../tree/walk';
import { EXCHANGE_POINT, EXCHANGE_SITE, EXCHANGE_SQUARED } from './exchange';

export function findNearest(tree: Tree): void {
  searchSites<f64>(tree, Scratch.at + 8 * EXCHANGE_POINT, 1);
  setFloat(Scratch.at, EXCHANGE_SITE, placeOf<f64>(tree, nearestCandidate<f64>()));
  setFloat(Scratch.at, EXCHANGE_SQUARED, Candidates.nearest);
}

export function hasSites(tree: Tree, bound: f64, wanted: i32): bool {
  const point = Scratch.at + 8 * EXCHANGE_POINT;
  const measured = Scratch.at + MEASURED;
  startWalk();
  for (
    let block: usize;
    wanted > 0 && (block = nextBlock<f64>(tree, point, justAbove(bound))) != 0;
  ) {
    measureSites<f64, f64>(block, point, 8, measured);
    wanted -= popcnt(lanesAtMost(measured, bound));
  }
  return wanted <= 0;
}
