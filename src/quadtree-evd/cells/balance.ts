import { AXIS_BITS, SHRINK } from '../../../kernels/reference/field/layout.ts';
import { childBox, wholeSpace } from './box.ts';
import type { Forest } from './cell-writer.ts';
import { Growable } from '../../growable.ts';

/** Subtrees with this few leaves are left as they are. */
const SMALL_TREE = 8;
/** Halvings of each axis that any tree is allowed, to get from the far field to the sites. */
const FREE_HALVINGS = 12;

/**
 * Gives the trees logarithmic depth with the BBD tree's centroid shrink: a test for the box of a
 * node that has about half of the leaves, with that node inside and the rest of the tree outside.
 * The leaves keep their cells. Only trees that are too deep change, since the grid can skip plain
 * splits but not these. The forest's nodes are rewritten in place.
 */
export function balance(forest: Forest, dimension: number): Forest {
  const { splits, links, roots } = forest;
  const shrinkBoxes = new Growable(Float64Array);
  shrinkBoxes.append(forest.shrinkBoxes);

  // A parent comes before its children, so one backward pass measures every subtree.
  const sizes = new Int32Array(splits.length);
  const heights = new Int32Array(splits.length);
  const sizeOf = (link: number): number => (link < 0 ? 1 : sizes[link >> AXIS_BITS]);
  const heightOf = (link: number): number => (link < 0 ? 0 : heights[link >> AXIS_BITS]);
  for (let node = splits.length - 1; node >= 0; node--) {
    sizes[node] = sizeOf(links[2 * node]) + sizeOf(links[2 * node + 1]);
    heights[node] = 1 + Math.max(heightOf(links[2 * node]), heightOf(links[2 * node + 1]));
  }

  // The outside of a ring's shrink node is one leaf, so the heavy path never takes it.
  const decompose = (root: number): number => {
    const size = sizeOf(root);
    if (size <= SMALL_TREE) return root;
    const slots: number[] = [];
    let box = wholeSpace(dimension);
    let inside = root;
    while (3 * sizeOf(inside) > 2 * size) {
      const first = 2 * (inside >> AXIS_BITS);
      const side = +(sizeOf(links[first + 1]) >= sizeOf(links[first]));
      box = childBox({ splits, shrinkBoxes: shrinkBoxes.data }, box, inside, side);
      slots.push(first + side);
      inside = links[first + side];
    }
    const slot = slots.pop()!;
    const parent = slot >> 1;
    if (slots.length === 0) {
      for (const child of [slot, slot ^ 1]) links[child] = decompose(links[child]);
      return root;
    }
    // The sibling takes the parent's place, which frees the parent to be the shrink node.
    links[slots[slots.length - 1]] = links[slot ^ 1];
    for (const above of slots) sizes[above >> 1] -= sizeOf(inside);
    splits[parent] = shrinkBoxes.length;
    shrinkBoxes.append(box);
    links[2 * parent] = decompose(root);
    links[2 * parent + 1] = decompose(inside);
    return (parent << AXIS_BITS) | SHRINK;
  };

  const tooDeep = (root: number): boolean =>
    heightOf(root) > 2 * Math.log2(sizeOf(root)) + FREE_HALVINGS * dimension;
  const balanced = roots.map((root) => (tooDeep(root) ? decompose(root) : root));
  return { ...forest, roots: balanced, shrinkBoxes: shrinkBoxes.toArray() };
}
