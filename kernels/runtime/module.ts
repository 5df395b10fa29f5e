import { inflateSync } from 'fflate';
import { DEFLATED_WASM, DIMENSION_OFFSETS, SHARED_OFFSET } from '../generated/wasm-binary.ts';

const CONTINUES = 0x80;
const SHARED_FLAG = 0x02;

let binary: Uint8Array | undefined;
const modules = new Map<number, WebAssembly.Module | undefined>();

/**
 * The SIMD kernels for one dimension, which is written into the binary wherever it is used. Undefined
 * where they cannot be compiled: no WebAssembly, no SIMD, or a content policy against it.
 */
export function moduleFor(dimension: number, shared: boolean): WebAssembly.Module | undefined {
  const key = shared ? -dimension : dimension;
  if (!modules.has(key)) modules.set(key, compile(dimension, shared));
  return modules.get(key);
}

function compile(dimension: number, shared: boolean): WebAssembly.Module | undefined {
  try {
    const bytes = (binary ??= inflateSync(decode(DEFLATED_WASM))).slice();
    for (const at of DIMENSION_OFFSETS) bytes[at] = CONTINUES | dimension;
    if (shared) bytes[SHARED_OFFSET] |= SHARED_FLAG;
    return new WebAssembly.Module(bytes);
  } catch {
    return undefined;
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  if (typeof Buffer === 'function') return new Uint8Array(Buffer.from(base64, 'base64'));
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
