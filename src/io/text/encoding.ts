import { PointFileError } from '../errors.ts';
import type { Source } from '../types.ts';

const UTF8_MARK = [0xef, 0xbb, 0xbf];
const UTF32_MARKS = [
  [0xff, 0xfe, 0, 0],
  [0, 0, 0xfe, 0xff],
];
const SNIFF_BYTES = 256;

const strictUtf8 = new TextDecoder('utf-8', { fatal: true });

function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, at) => bytes[at] === byte);
}

function findUtf16(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(bytes, [0xfe, 0xff])) return 'utf-16be';

  // Without a mark, mostly Latin text shows as a zero in every other byte.
  const start = bytes.subarray(0, SNIFF_BYTES);
  const zeros = [0, 0];
  start.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (zeros[0] === 0 && zeros[1] > start.length / 4) return 'utf-16le';
  if (zeros[1] === 0 && zeros[0] > start.length / 4) return 'utf-16be';
  return undefined;
}

export function sourceFromText(text: string): Source {
  return { bytes: new TextEncoder().encode(text.replace(/^\ufeff+/, '')), wasText: true };
}

/** Removes a byte-order mark and converts UTF-16, so that readers see ASCII as ASCII. */
export function sourceFromBytes(bytes: Uint8Array): Source {
  if (UTF32_MARKS.some((mark) => startsWith(bytes, mark))) {
    throw new PointFileError('UTF-32 text is not read; save the file as UTF-8');
  }
  const utf16 = findUtf16(bytes);
  if (utf16) {
    if (bytes.length % 2 === 1) {
      throw new PointFileError('the file is truncated: its UTF-16 text ends in half a character');
    }
    return sourceFromText(new TextDecoder(utf16).decode(bytes));
  }
  while (startsWith(bytes, UTF8_MARK)) bytes = bytes.subarray(UTF8_MARK.length);
  return { bytes, wasText: false };
}

/** Numbers are ASCII in every code page, so the fallback affects only comments and names. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
