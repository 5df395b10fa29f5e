/** Saved indexes. The layout is documented in docs/saved-indexes.md. */
import { runToEnd } from '../../../kernels/reference/steps.ts';
import { treeOver } from '../../../kernels/reference/tree/build-tree.ts';
import { packReaches, unpackReaches } from '../../saving/saved-reaches.ts';
import { MAX_CELL_DIMENSION } from '../settings.ts';
import { ARRAYS, arrayTypeOf, type Saved } from './arrays.ts';
import { checkStructure, expectThat } from './check-structure.ts';
import { openEnvelope, readArrays, seal, VERSION_AT, type Format } from '../../saving/envelope.ts';
import { completeIndex, type IndexData } from './index-data.ts';
import { fromVersion1, VERSION_1_ARRAYS } from './version-1.ts';

const FORMAT: Format = { kind: 'DistanceIndex', version: 3, headerBytes: 80 };

// Byte offsets in the header.
const EPSILON_AT = 16;
const DIMENSION_AT = 24;
const ROOT_AT = 28;
const MAX_TIES_AT = 76;

export function encodeIndex(data: IndexData): Uint8Array {
  const saved: Saved = { ...data, ...data.tree };
  const arrays = ARRAYS.map((name) => saved[name]);
  return seal(FORMAT, [...arrays, packReaches(data.reaches)], (header) => {
    header.setFloat64(EPSILON_AT, saved.epsilon, true);
    header.setUint32(DIMENSION_AT, saved.dimension, true);
    header.setInt32(ROOT_AT, saved.root, true);
    header.setUint32(MAX_TIES_AT, saved.maxTies < Infinity ? saved.maxTies : 0, true);
  });
}

export function decodeIndex(input: Uint8Array | ArrayBuffer): IndexData {
  const header = openEnvelope(FORMAT, input);
  const version = header.getUint32(VERSION_AT, true);
  const file = readSaved(header, [VERSION_1_ARRAYS, ARRAYS, [...ARRAYS, 'reaches']][version - 1]);
  const saved = version === 1 ? fromVersion1(file) : file;
  checkStructure(saved);
  const tree = runToEnd(treeOver(saved.coordinates, saved.dimension, saved));
  const { reaches: bytes, epsilon } = file;
  const reaches = bytes && unpackReaches(bytes, { size: tree.size, epsilon, unit: 1 });
  expectThat(!reaches || tree.dimension <= MAX_CELL_DIMENSION, 'reaches');
  return { ...completeIndex(tree, saved), reaches };
}

function readSaved(header: DataView, names: readonly string[]): Saved & { reaches?: Uint8Array } {
  const arrays = readArrays(FORMAT, header, names.map(arrayTypeOf));
  return {
    ...Object.fromEntries(names.map((name, place) => [name, arrays[place]])),
    epsilon: header.getFloat64(EPSILON_AT, true),
    maxTies: header.getUint32(MAX_TIES_AT, true) || Infinity,
    dimension: header.getUint32(DIMENSION_AT, true),
    root: header.getInt32(ROOT_AT, true),
  } as Saved;
}
