import type { Field } from './field.ts';
import { WASM_BASE64 } from './generated/wasm-binary.ts';
import type { RunKernel } from './run-kernel.ts';
import {
  BLOCK_VALUES,
  GRID_COUNTS_AT,
  GRID_ORIGIN_AT,
  POINTS_AT,
  RESULTS_AT,
  SCRATCH_BYTES,
} from './wasm-layout.ts';

const PAGE_BYTES = 65536;
/** Each memory reserves gigabytes of address space, which other modules may need too. */
const MAX_MEMORIES = 48;

interface Exports {
  attachField(rho: number, root: number, ...addresses: number[]): void;
  attachTree(dimension: number, size: number, leafCount: number, ...addresses: number[]): void;
  attachGrid(links: number, scale: number): void;
  evaluateBlock(count: number): number;
}

/** Null where it cannot be compiled: no WebAssembly, no SIMD, or a content policy against it. */
let compiled: WebAssembly.Module | null | undefined;
let liveMemories = 0;
let registry: FinalizationRegistry<null> | undefined;

/** Memory with room for `byteLength` bytes after the kernel's scratch, if any can be had. */
export function allocateWasmMemory(byteLength: number): WebAssembly.Memory | undefined {
  if (compiled === null || liveMemories >= MAX_MEMORIES) return undefined;
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(WASM_BASE64), (c) => c.charCodeAt(0)));
    // The extra page is for prefetching past the last leaf.
    const pages = Math.ceil((SCRATCH_BYTES + byteLength) / PAGE_BYTES) + 1;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    registry ??= new FinalizationRegistry(() => liveMemories--);
    registry.register(memory, null);
    liveMemories++;
    return memory;
  } catch {
    compiled ??= null;
    return undefined; // The TypeScript loops give the same bits.
  }
}

export function wasmKernel(field: Field, memory: WebAssembly.Memory): RunKernel {
  const kernel = new WebAssembly.Instance(compiled!, { env: { memory } })
    .exports as unknown as Exports;
  const { tree, splits, links, shrinkBoxes, leaves, patches, routers, rings, grid } = field;
  const addresses = [splits, links, shrinkBoxes, leaves, patches, routers, rings].map(
    (array) => array.byteOffset,
  );
  kernel.attachField(field.rho, field.root, ...addresses);
  kernel.attachTree(
    tree.dimension,
    tree.size,
    tree.leafCount,
    tree.coordinates.byteOffset,
    tree.boxes.byteOffset,
  );
  kernel.attachGrid(grid.links.byteOffset, grid.scale);
  new Float64Array(memory.buffer, GRID_ORIGIN_AT, tree.dimension).set(grid.origin);
  new Float64Array(memory.buffer, GRID_COUNTS_AT, tree.dimension).set(grid.counts);
  return {
    points: new Float64Array(memory.buffer, POINTS_AT, BLOCK_VALUES),
    results: new Float64Array(memory.buffer, RESULTS_AT, BLOCK_VALUES),
    run: kernel.evaluateBlock,
  };
}
