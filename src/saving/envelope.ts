/** What every saved index has: a magic number, a version, a checksum, a header and then arrays. */
import CRC32 from 'crc-32';
import { mismatch } from '../arguments/checks.ts';

const MAGIC = {
  DistanceIndex: Uint8Array.of(0x89, 0x51, 0x45, 0x56, 0x44, 0x0d, 0x0a, 0x1a), // \x89QEVD\r\n\x1a
  MeshIndex: Uint8Array.of(0x89, 0x4d, 0x45, 0x53, 0x48, 0x0d, 0x0a, 0x1a), // \x89MESH\r\n\x1a
};
type Kind = keyof typeof MAGIC;

// Byte offsets. The checksum covers everything after itself.
export const VERSION_AT = 8;
const CHECKSUM_AT = 12;
const CONTENTS_AT = 16;
/** The length of each array, in elements. */
const LENGTHS_AT = 32;

const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export interface Format {
  readonly kind: Kind;
  /** The one that is written, and the newest that is read. */
  readonly version: number;
  readonly headerBytes: number;
}

type SavedArray = Float64Array | Int32Array | Uint8Array;
export type ArrayType = Float64ArrayConstructor | Int32ArrayConstructor | Uint8ArrayConstructor;

/** `describe` writes the fields of the header that are the format's own. */
export function seal(
  { kind, version, headerBytes }: Format,
  arrays: readonly SavedArray[],
  describe: (header: DataView) => void,
): Uint8Array {
  checkByteOrder();
  const bytes = new Uint8Array(arrays.reduce((sum, array) => sum + array.byteLength, headerBytes));
  const header = new DataView(bytes.buffer);
  bytes.set(MAGIC[kind]);
  header.setUint32(VERSION_AT, version, true);
  describe(header);
  let at = headerBytes;
  arrays.forEach((array, place) => {
    header.setUint32(LENGTHS_AT + 4 * place, array.length, true);
    bytes.set(asBytes(array), at);
    at += array.byteLength;
  });
  header.setUint32(CHECKSUM_AT, checksumOf(bytes), true);
  return bytes;
}

/** The kind of index whose magic number some bytes start with. */
export function kindOf(bytes: Uint8Array): Kind | undefined {
  return (Object.keys(MAGIC) as Kind[]).find((kind) => startsLike(bytes, kind));
}

/** A view of the input, once it is known to hold a whole header that this release can read. */
export function openEnvelope({ kind, version, headerBytes }: Format, input: unknown): DataView {
  checkByteOrder();
  const bytes = asBytes(input);
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (!startsLike(bytes, kind)) {
    const other = kindOf(bytes);
    throw new Error(
      other
        ? `These bytes are a saved ${other}, not a ${kind}: load them with ${other}.fromBytes`
        : 'These bytes are not a saved index: they do not start with its magic number',
    );
  }
  const found = bytes.length < CHECKSUM_AT ? version : header.getUint32(VERSION_AT, true);
  if (found > version) {
    throw new Error(
      `The saved index has format version ${found}, but this release reads up to version ` +
        `${version}. It is from a newer release, or damaged.`,
    );
  }
  if (found === 0) throw new Error('The saved index is damaged: its format version is 0');
  if (bytes.length < headerBytes) {
    throw new Error(
      `The saved index is truncated: expected at least ${headerBytes} bytes, but found ${bytes.length}`,
    );
  }
  return header;
}

/** Copies of the arrays, once the length and the checksum are right. */
export function readArrays(
  { headerBytes }: Format,
  header: DataView,
  types: readonly ArrayType[],
): SavedArray[] {
  const bytes = asBytes(header);
  const lengths = types.map((_, place) => header.getUint32(LENGTHS_AT + 4 * place, true));
  const expected = types.reduce(
    (sum, Type, place) => sum + Type.BYTES_PER_ELEMENT * lengths[place],
    headerBytes,
  );
  if (bytes.length !== expected) {
    const fault = bytes.length < expected ? 'truncated or damaged' : 'damaged';
    throw new Error(
      `The saved index is ${fault}: expected ${expected} bytes, but found ${bytes.length}`,
    );
  }
  if (checksumOf(bytes) !== header.getUint32(CHECKSUM_AT, true)) {
    throw new Error('The saved index is damaged: its checksum does not match its contents');
  }
  let at = headerBytes;
  return types.map((Type, place) => {
    const array = new Type(lengths[place]);
    asBytes(array).set(bytes.subarray(at, (at += array.byteLength)));
    return array;
  });
}

function startsLike(bytes: Uint8Array, kind: Kind): boolean {
  return bytes.subarray(0, VERSION_AT).every((byte, at) => byte === MAGIC[kind][at]);
}

/** CRC-32. Node's own is several times faster than the library's. */
function checksumOf(bytes: Uint8Array): number {
  const crc32 = globalThis.process?.getBuiltinModule?.('zlib').crc32 ?? CRC32.buf;
  return crc32(bytes.subarray(CONTENTS_AT)) >>> 0;
}

function asBytes(input: unknown): Uint8Array {
  if (ArrayBuffer.isView(input))
    return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (/ArrayBuffer]$/.test(Object.prototype.toString.call(input)))
    return new Uint8Array(input as ArrayBuffer);
  throw new TypeError(mismatch('bytes', 'a Uint8Array or an ArrayBuffer', input));
}

function checkByteOrder(): void {
  if (!LITTLE_ENDIAN) throw new Error('Saved indexes need a little-endian machine');
}
