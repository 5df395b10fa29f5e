/** Starts laz-perf, the WebAssembly decoder of LAZ, in a way that no bundler follows. */
import type { AsyncParseOptions } from '../types.ts';

type Pointer = number;

export interface LazDecoder {
  open(file: Pointer, length: number): void;
  getPoint(record: Pointer): void;
}

/** What is used of laz-perf's module. */
export interface LazPerf {
  /** Replaced whenever the memory grows. */
  HEAPU8: Uint8Array;
  _malloc(size: number): Pointer;
  LASZip: new () => LazDecoder;
}

type Create = NonNullable<AsyncParseOptions['lazPerf']>;

async function importAtRunTime(name: string): Promise<{ createLazPerf: Create }> {
  try {
    const loaded = await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
    return loaded.default ?? loaded;
  } catch (error) {
    // Jest's sandbox has no import(), and a bundle may lie far from its node_modules.
    const nodeModule = globalThis.process?.getBuiltinModule?.('node:module');
    if (!nodeModule) throw error;
    // It takes a file's path, which need not exist. Given a folder, jest would start above it.
    const fromProject = nodeModule.createRequire(`${process.cwd()}/package.json`);
    try {
      return fromProject(name);
    } catch {
      // Under a strict package manager, only this package sees its dependencies.
      return nodeModule.createRequire(fromProject.resolve('tfjs-smooth-distance/package.json'))(
        name,
      );
    }
  }
}

async function findCreate(): Promise<Create> {
  try {
    return (await importAtRunTime('laz-perf')).createLazPerf;
  } catch (cause) {
    throw new Error(
      'LAZ needs the laz-perf package, which cannot be loaded from here; import its createLazPerf ' +
        'and pass the option lazPerf: () => createLazPerf({ locateFile: () => urlOfItsWasmFile })',
      { cause },
    );
  }
}

/** As it starts, laz-perf adds listeners that rethrow, which would defeat the program's own. */
function withoutNewListeners<Result>(start: () => Result): Result {
  const emitter: NodeJS.EventEmitter | undefined = globalThis.process;
  if (typeof emitter?.listeners !== 'function') return start();
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = events.flatMap((event) => emitter.listeners(event));
  try {
    return start();
  } finally {
    for (const event of events) {
      for (const listener of emitter.listeners(event)) {
        if (!before.includes(listener)) emitter.removeListener(event, listener as () => void);
      }
    }
  }
}

/** Each file gets a new instance, since one never returns memory and cannot recover from an error. */
export async function startLazPerf(create?: Create): Promise<LazPerf> {
  const started = (await withoutNewListeners(create ?? (await findCreate()))) as
    LazPerf | undefined;
  if (typeof started?.LASZip === 'function') return started;
  throw new TypeError("lazPerf must return the result of laz-perf's createLazPerf()");
}
