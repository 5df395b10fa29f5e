import CRC32 from 'crc-32';
import { Gunzip } from 'fflate';
import { PointFileError } from '../errors.ts';
import { GZIP_ALLOWANCE_BYTES, MAX_GZIP_BYTES, MAX_GZIP_RATIO } from '../limits.ts';
import { viewOf } from './scalars.ts';

/** Deflate expands at most about 1,000 times, so one step yields no more than 17 MB. */
const STEP_BYTES = 16_384;
const TRAILER_BYTES = 8;
const MIN_FILE_BYTES = 20;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function damaged(cause: string): PointFileError {
  return new PointFileError(`the gzip data is truncated or damaged: ${cause}`);
}

/** Streams the content, checking each member against its trailer, which fflate does not do. */
function inflateChecked(bytes: Uint8Array, onChunk: (chunk: Uint8Array) => void): void {
  const view = viewOf(bytes);
  let checksum = 0;
  let size = 0;
  const endMember = (end: number): void => {
    const statedSize = view.getUint32(end - 4, true);
    if (statedSize !== size) throw damaged(`it states ${statedSize} bytes but holds ${size}`);
    if (view.getInt32(end - TRAILER_BYTES, true) !== checksum) throw damaged('its CRC is wrong');
    checksum = size = 0;
  };

  const stream = new Gunzip((chunk) => {
    checksum = CRC32.buf(chunk, checksum);
    size += chunk.length;
    onChunk(chunk);
  });
  stream.onmember = endMember;
  try {
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      stream.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    }
  } catch (error) {
    throw error instanceof PointFileError ? error : damaged((error as Error).message);
  }
  endMember(bytes.length);
}

/**
 * The stated size is never trusted. Small content is kept as it streams by; large content is
 * measured and verified first, then inflated again into a buffer of the proven size.
 */
export function gunzip(bytes: Uint8Array): Uint8Array {
  if (bytes.length < MIN_FILE_BYTES) throw damaged(`it has only ${bytes.length} bytes`);
  const limit = Math.min(
    Math.max(GZIP_ALLOWANCE_BYTES, MAX_GZIP_RATIO * bytes.length),
    MAX_GZIP_BYTES,
  );
  let kept: Uint8Array[] | undefined = [];
  let size = 0;
  inflateChecked(bytes, (chunk) => {
    size += chunk.length;
    if (size > limit) {
      throw new PointFileError(
        `${bytes.length} bytes of gzip data expand past the limit of ${limit}; ` +
          'if you trust the file, decompress it first',
      );
    }
    if (size > GZIP_ALLOWANCE_BYTES) kept = undefined;
    kept?.push(chunk);
  });

  const content = new Uint8Array(size);
  let written = 0;
  const append = (chunk: Uint8Array): void => {
    content.set(chunk, written);
    written += chunk.length;
  };
  if (kept) kept.forEach(append);
  else inflateChecked(bytes, append);
  return content;
}
