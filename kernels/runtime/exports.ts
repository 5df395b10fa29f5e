/** The exports of `simd/index.ts`, where each is explained. Addresses and flags are numbers. */
type Name =
  | 'adoptTree'
  | 'blendPart'
  | 'blockBoxBytes'
  | 'blocksOfField'
  | 'boxesOfTree'
  | 'certify'
  | 'countCandidates'
  | 'describeFaceTree'
  | 'describeField'
  | 'describeReaches'
  | 'evaluateMeshPart'
  | 'evaluatePart'
  | 'fillBlockBoxes'
  | 'fillFaceTree'
  | 'findNearest'
  | 'framesOfTree'
  | 'gather'
  | 'growLevels'
  | 'hasSites'
  | 'heartbeat'
  | 'heartbeatsOf'
  | 'layOutRoom'
  | 'layOutTree'
  | 'listsAt'
  | 'narrow'
  | 'nearestMeshPart'
  | 'nearestPart'
  | 'needsWide'
  | 'neighborsPart'
  | 'orderBytes'
  | 'plantTree'
  | 'pullPart'
  | 'repeatsOfTree'
  | 'rowsOfTree'
  | 'sizeOfTree'
  | 'sortQueries'
  | 'takeRows'
  | 'tighten'
  | 'useScratch'
  | 'windingPart';

export type Kernel = Record<Name, (...args: number[]) => number>;

/** A call of a kernel that any thread can make. */
export type Call = readonly [name: Name, ...args: number[]];

/** The longest lists that a thread's scratch must hold. */
export interface Lists {
  readonly sites: number;
  readonly shapes: number;
}

/** What one thread needs to call kernels by itself. */
export interface ThreadContext {
  readonly kernel: Kernel;
  readonly memory: WebAssembly.Memory;
  readonly scratch: number;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernel {
  const imports = { env: { memory }, host: { log: Math.log } };
  return new WebAssembly.Instance(module, imports).exports as unknown as Kernel;
}

export function makeCall(kernel: Kernel, [name, ...args]: Call): void {
  kernel[name](...args);
}
