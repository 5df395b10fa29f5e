/**
 * Gives glTF-Transform the geometry alone, so that no texture is ever needed. It checks no sizes or
 * references itself, so that is done here.
 */
import type { Document, GLTF, JSONDocument } from '@gltf-transform/core';
import { describeValue } from '../../../arguments/checks.ts';
import { Accessor, WebIO } from '../../../generated/gltf-transform.js';
import { PointFileError, truncated } from '../../errors.ts';
import { MAX_GLTF_NUMBERS } from '../../limits.ts';
import type { ReadRequest } from '../../types.ts';
import { type Container, damaged, loadBuffer } from './container.ts';

/** Numbers the items of one of the file's lists that are in use, in order of first use. */
class UsedItems<Item> {
  readonly items: Item[] = [];
  private readonly numbers = new Map<number, number>();

  constructor(
    private readonly noun: string,
    private readonly all: Item[] = [],
    private readonly prepare: (item: Item) => Item = (item) => item,
  ) {}

  use(at: number): number {
    if (!this.numbers.has(at)) {
      const item = this.prepare(itemAt(this.all, at, this.noun));
      this.numbers.set(at, this.items.push(item) - 1);
    }
    return this.numbers.get(at)!;
  }
}

export function itemAt<Item>(items: Item[] | undefined, at: number, noun: string): Item {
  if (Number.isInteger(at) && items?.[at]) return items[at];
  throw damaged(`it has no ${noun} ${describeValue(at ?? null)}`);
}

export function checkNumberCount(count: number): void {
  if (count <= MAX_GLTF_NUMBERS) return;
  throw new PointFileError(
    `the scene expands past the limit of ${MAX_GLTF_NUMBERS} coordinates and corners; split it`,
  );
}

function checkSizes(...sizes: number[]): void {
  if (!sizes.every((size) => Number.isInteger(size) && size >= 0))
    throw damaged('a count, an offset or a length is not a whole number');
}

/** Runs of numbers in a buffer view: an accessor's own, or the rows or values that replace some. */
type Run = Pick<GLTF.IAccessor, 'bufferView' | 'byteOffset' | 'componentType' | 'count' | 'type'>;

function placeRun(
  run: Run,
  views: UsedItems<GLTF.IBufferView>,
): { bufferView: number; byteOffset: number } {
  const { count, byteOffset = 0 } = run;
  const bufferView = views.use(run.bufferView!);
  const size = Accessor.getElementSize(run.type) * Accessor.getComponentSize(run.componentType);
  const { byteLength, byteStride = size } = views.items[bufferView];
  checkSizes(count, byteOffset, byteStride - size);
  const end = byteOffset + (count - 1) * byteStride + size;
  if (end <= byteLength) return { bufferView, byteOffset };
  throw damaged(`an accessor takes ${end} bytes of a buffer view that has ${byteLength}`);
}

function placeAccessor(
  accessor: GLTF.IAccessor,
  views: UsedItems<GLTF.IBufferView>,
): GLTF.IAccessor {
  const { sparse, bufferView, count } = accessor;
  checkSizes(count);
  if (bufferView === undefined && !sparse) throw damaged('an accessor has no data');
  const placed = { ...accessor, ...(bufferView !== undefined && placeRun(accessor, views)) };
  if (!sparse) return placed;
  const rows = placeRun({ ...sparse.indices, type: 'SCALAR', count: sparse.count }, views);
  const { type, componentType } = accessor;
  const values = placeRun({ ...sparse.values, type, componentType, count: sparse.count }, views);
  return { ...placed, sparse: { ...sparse, indices: { ...sparse.indices, ...rows }, values } };
}

/** The file's meshes and nodes, in its order. The nodes are left unlinked, with only their own motion. */
export async function readDocument(container: Container, request: ReadRequest): Promise<Document> {
  const { json } = container;
  const buffers = new UsedItems('buffer', json.buffers);
  const views = new UsedItems('buffer view', json.bufferViews, (view) => ({
    ...view,
    buffer: buffers.use(view.buffer),
    byteStride: view.byteStride || undefined,
  }));
  const accessors = new UsedItems('accessor', json.accessors, (item) => placeAccessor(item, views));
  const use = (at: number, type: GLTF.AccessorType): number => {
    const found = itemAt(json.accessors, at, 'accessor').type;
    if (found === type) return accessors.use(at);
    throw damaged(`accessor ${at} must be ${type}, but is ${describeValue(found ?? null)}`);
  };
  const semantics = request.normals ? ['POSITION', 'NORMAL'] : ['POSITION'];
  const meshes = json.meshes?.map(({ primitives }) => ({
    primitives: primitives.map(({ mode, indices, attributes }) => ({
      mode,
      indices: indices === undefined ? undefined : use(indices, 'SCALAR'),
      attributes: Object.fromEntries(
        semantics
          .filter((name) => name in attributes)
          .map((name) => [name, use(attributes[name], 'VEC3')]),
      ),
    })),
  }));
  checkNumberCount(
    accessors.items.reduce(
      (sum, { count, type }) => sum + count * Accessor.getElementSize(type),
      0,
    ),
  );

  const resources: JSONDocument['resources'] = {};
  for (const [at, buffer] of buffers.items.entries())
    resources[at] = (await loadBuffer(buffer, container, request)) as Uint8Array<ArrayBuffer>;
  for (const { buffer, byteOffset = 0, byteLength } of views.items) {
    checkSizes(byteOffset, byteLength);
    const [end, { length }] = [byteOffset + byteLength, resources[buffer]];
    if (end > length) throw truncated(`a buffer should have ${end} bytes`, `it has ${length}`);
  }
  // Every buffer is at hand, and `readJSON` fetches nothing.
  return new WebIO().readJSON({
    resources,
    json: {
      asset: { version: '2.0' },
      buffers: buffers.items.map(({ byteLength }, at) => ({ byteLength, uri: String(at) })),
      bufferViews: views.items,
      accessors: accessors.items,
      meshes,
      nodes: json.nodes?.map(({ translation, rotation, scale }) => ({
        translation,
        rotation,
        scale,
      })),
    },
  });
}
