/**
 * Version 1 had another site tree, listed single sites in its buckets, and kept repeats as pairs. The
 * tree is built anew and the sites are renumbered, which leaves the field as it was.
 */
import {
  DAG_BOUNDS,
  ellipsoidStride,
  LEAF_BLOCK_COUNT,
  LEAF_HEADER,
  leafDagAt,
  leafPatchesAt,
  leafRouterLevels,
  RING_SITE,
  RING_STRIDE,
} from '../../../kernels/reference/field/layout.ts';
import { buildSiteTree } from '../../site-tree/build-site-tree.ts';
import { blocksOf } from '../cells/cell-writer.ts';
import { Growable } from '../../growable.ts';
import { ARRAYS, type Saved } from './arrays.ts';
import { checkStructure, expectThat } from './check-structure.ts';
import { forEachLeaf } from './index-data.ts';

/** It also saved the boxes of its site tree. */
export const VERSION_1_ARRAYS = [ARRAYS[0], 'boxes', ...ARRAYS.slice(1)];

export function fromVersion1(file: Saved): Saved {
  const old = { ...file, repeats: chainRepeats(file) };
  checkStructure(old, (site) => site >= 0 && site < old.rows.length);
  const { coordinates, rows: oldSites } = buildSiteTree(old.coordinates, old.dimension);
  expectThat(oldSites.length === old.rows.length, 'sites');
  const newSites = new Int32Array(oldSites.length);
  oldSites.forEach((oldSite, site) => (newSites[oldSite] = site));

  const renumber = (table: Float64Array, stride: number, siteAt: number): void => {
    for (let at = siteAt; at < table.length; at += stride) table[at] = newSites[table[at]] ?? 0;
  };
  const stride = ellipsoidStride(old.dimension);
  renumber(old.patches, stride, stride - 1);
  renumber(old.routers, stride, stride - 1);
  renumber(old.rings, RING_STRIDE, RING_SITE);
  const rows = oldSites.map((oldSite) => old.rows[oldSite]);
  return { ...old, ...rewriteLeaves(old, newSites), coordinates, rows, maxTies: Infinity };
}

/** The pairs are a repeated row and the first row like it, in rising order. */
function chainRepeats({ rows, repeats: pairs }: Saved): Int32Array {
  expectThat(pairs.length % 2 === 0, 'rows');
  const next = new Int32Array(pairs.length && rows.length + pairs.length / 2).fill(-1);
  for (let at = pairs.length - 2; at >= 0; at -= 2) {
    next[pairs[at]] = next[pairs[at + 1]];
    next[pairs[at + 1]] = pairs[at];
  }
  return next;
}

function rewriteLeaves(old: Saved, newSites: Int32Array): Pick<Saved, 'root' | 'leaves'> {
  const source = old.leaves;
  const leaves = new Growable(Int32Array);
  let { root } = old;
  let read = 0;
  forEachLeaf(old, (leaf, slot) => {
    const dag = leafDagAt(source, leaf);
    const hasDag = leafRouterLevels(source, leaf) > 0;
    // A DAG's first bound is the length of its table of bounds, whose last is its own length.
    const end = hasDag ? dag + source[dag + source[dag + DAG_BOUNDS] - 1] : dag;
    expectThat(
      end >= dag && end <= source.length && (read += end - leaf) <= source.length,
      'leaves',
    );

    const record = leaves.length;
    leaves.append(source, leaf, leaf + LEAF_HEADER);
    const sites = source.slice(leaf + LEAF_HEADER, leafPatchesAt(source, leaf));
    const blocks = blocksOf(sites.map((site) => newSites[site]).sort());
    leaves.append(blocks);
    leaves.data[record + LEAF_BLOCK_COUNT] = blocks.length;
    leaves.append(source, leafPatchesAt(source, leaf), end);
    if (slot < 0) root = ~record;
    else old.links[slot] = ~record;
  });
  return { root, leaves: leaves.toArray() };
}
