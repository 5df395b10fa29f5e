/** Works out what a file is: by a signature, else by the look of its text, else by the hint. */
import { mismatch } from '../arguments/checks.ts';
import { gunzip, isGzip, isSurelyGzip } from './binary/gzip.ts';
import { PointFileError } from './errors.ts';
import { checkNotForeign } from './foreign-formats.ts';
import type { Format } from './format-names.ts';
import { looksLikeColmap } from './formats/colmap.ts';
import { isCompressedLas } from './formats/las.ts';
import { looksLikeObj } from './formats/obj.ts';
import { OFF_SIGNATURE } from './formats/off.ts';
import { looksLikePtx } from './formats/ptx.ts';
import { hasBinaryStlSize, looksLikeTextStl } from './formats/stl.ts';
import { fromCodeUnits } from './text/codecs.ts';
import { sourceFromBytes, sourceFromText, withoutUtf8Mark } from './text/encoding.ts';
import { strayNul } from './text/lines.ts';
import type { FileContent, Source } from './types.ts';

/** What has a reader of its own. */
export type Kind =
  | 'ply'
  | 'pcd'
  | 'obj'
  | 'off'
  | 'binary stl'
  | 'text stl'
  | 'gltf'
  | 'npy'
  | 'npz'
  | 'las'
  | 'laz'
  | 'bin'
  | 'ptx'
  | 'colmap'
  | 'xyz'
  | 'table';

export interface IdentifiedFile extends Source {
  kind: Kind;
}

const SNIFF_BYTES = 16_384;

/** Matched against the start of the file, without the comment lines that may lead it. */
const SIGNATURES: [RegExp, Kind][] = [
  [/^ply[ \t]*[\r\n]/i, 'ply'],
  [/^VERSION[ \t].*[\r\n]\s*(FIELDS|COLUMNS)[ \t]/i, 'pcd'],
  [/^(FIELDS|COLUMNS)[ \t].*[\r\n]\s*(SIZE|TYPE|WIDTH|POINTS)[ \t]/i, 'pcd'],
  [/^\x93NUMPY/, 'npy'],
  [/^LASF/, 'las'],
  [/^glTF/, 'gltf'],
  [
    /^\{\s*"(asset|accessors|buffers|bufferViews|extensions(Used|Required)|meshes|scenes?)"\s*:/,
    'gltf',
  ],
  [OFF_SIGNATURE, 'off'],
];
const ZIP_SIGNATURES = ['PK\x03\x04', 'PK\x05\x06'];

/** The formats that a hint cannot vouch for, and how each starts. */
const REQUIRED_STARTS: Partial<Record<Format, string>> = {
  ply: 'ply',
  glb: 'glTF',
  npy: '\\x93NUMPY',
  npz: 'PK',
  las: 'LASF',
  laz: 'LASF',
};
const KINDS_OF_TEXT: Partial<Record<Format, Kind>> = {
  pcd: 'pcd',
  obj: 'obj',
  off: 'off',
  stl: 'text stl',
  gltf: 'gltf',
  ptx: 'ptx',
  colmap: 'colmap',
  xyz: 'xyz',
  xyzn: 'xyz',
  xyzrgb: 'xyz',
  pts: 'xyz',
  asc: 'xyz',
};

/** Goes by the tag, because `instanceof` fails on arrays from another realm. */
function toBytes(input: unknown): Uint8Array {
  const tag = Object.prototype.toString.call(input).slice('[object '.length, -1);
  if (tag === 'ArrayBuffer' || tag === 'SharedArrayBuffer') {
    return new Uint8Array(input as ArrayBuffer);
  }
  if (tag === 'Uint8Array' || tag === 'DataView') {
    const { buffer, byteOffset, byteLength } = input as ArrayBufferView;
    return new Uint8Array(buffer, byteOffset, byteLength);
  }
  throw new TypeError(mismatch('bytes', 'a Uint8Array, an ArrayBuffer or a string', input));
}

function startOf(bytes: Uint8Array): string {
  return fromCodeUnits(bytes.subarray(0, SNIFF_BYTES));
}

function signedKind(bytes: Uint8Array): Kind | undefined {
  const start = startOf(bytes);
  const content = start.replace(/^(\s*#.*)*\s*/, '');
  const kind = SIGNATURES.find(([signature]) => signature.test(content))?.[1];
  if (kind) return kind === 'las' && isCompressedLas(bytes) ? 'laz' : kind;
  if (ZIP_SIGNATURES.some((signature) => start.startsWith(signature))) return 'npz';
  checkNotForeign(start);
  return undefined;
}

/** Text may hold a few stray NULs, but no other control codes. */
function isText(start: string): boolean {
  // eslint-disable-next-line no-control-regex
  if (/[\x01-\x08\x0e-\x19]/.test(start)) return false;
  const [beforeNul] = start.split('\0', 1);
  return /^[\t-~]*$/.test(beforeNul.slice(-4)) && /\d[\s,;|]/.test(start);
}

function checkNoNul(start: string): void {
  const at = start.indexOf('\0');
  if (at < 0) return;
  if (isText(start)) throw strayNul(start.slice(0, at).split(/\r\n?|\n/).length, ` at byte ${at}`);
  throw new PointFileError(
    `the file is binary or damaged, with a NUL at byte ${at} and no known signature; ` +
      "if it is raw float32, pass format: 'bin'",
  );
}

function kindOfText({ bytes }: Source, format: Format | undefined): Kind {
  if (bytes.length === 0) throw new PointFileError('the file is empty');
  const signed = signedKind(bytes);
  if (signed) return signed;
  if (isGzip(bytes)) throw new PointFileError('the file is gzipped twice; decompress it once');
  const start = startOf(bytes);
  if (looksLikeTextStl(start)) return 'text stl';
  checkNoNul(start);
  if (/^\s*\{[^]*"asset"\s*:/.test(start)) return 'gltf';
  if (looksLikeObj(start)) return 'obj';
  if (looksLikeColmap(start)) return 'colmap';
  if (looksLikePtx(start)) return 'ptx';
  if (format && REQUIRED_STARTS[format]) {
    throw new PointFileError(
      `the file is not ${format.toUpperCase()}, which starts with "${REQUIRED_STARTS[format]}"`,
    );
  }
  return (format && KINDS_OF_TEXT[format]) ?? 'table';
}

/** Binary content that only its size or the hint can identify. */
function unsignedKind(bytes: Uint8Array, format: Format | undefined): Kind | undefined {
  const start = startOf(bytes);
  if (isRaw(format))
    return bytes.length === 0 || (isText(start) && !start.includes('\0')) ? undefined : 'bin';
  if (hasBinaryStlSize(bytes)) return 'binary stl';
  if (format === 'pcd' && /^DATA[ \t]+binary/im.test(start)) return 'pcd';
  const isUtf16 = /^(\xff\xfe|\xfe\xff|\0?s\0o\0l\0i\0d)/i.test(start);
  const claimsStl = format === 'stl' || start.startsWith('solid');
  return claimsStl && start.includes('\0') && !isUtf16 && !looksLikeTextStl(start)
    ? 'binary stl'
    : undefined;
}

function isRaw(format: Format | undefined): boolean {
  return format === 'bin' || format === 'pcd.bin';
}

export function identify(content: FileContent, format: Format | undefined): IdentifiedFile {
  if (typeof content === 'string') {
    const source = sourceFromText(content);
    return { ...source, kind: kindOfText(source, format) };
  }
  const packed = toBytes(content);
  const bytes = (isRaw(format) ? isSurelyGzip : isGzip)(packed) ? gunzip(packed) : packed;
  // Binary data can pass for UTF-16, so every sign of it comes before the guess at an encoding.
  const unmarked = withoutUtf8Mark(bytes);
  const signed = hasBinaryStlSize(bytes) && format === 'stl' ? undefined : signedKind(unmarked);
  if (signed) return { bytes: unmarked, wasText: false, kind: signed };
  const unsigned = unsignedKind(bytes, format);
  if (unsigned) return { bytes, wasText: false, kind: unsigned };
  const source = sourceFromBytes(unmarked);
  return { ...source, kind: kindOfText(source, format) };
}
