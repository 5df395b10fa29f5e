/** Picks a reader: by the content where it names its format, and otherwise by the hint. */
import { PointFileError } from './errors.ts';
import { readLas } from './formats/las.ts';
import { readNpy } from './formats/npy.ts';
import { looksLikeObj, readObj } from './formats/obj.ts';
import { readPcd } from './formats/pcd.ts';
import { readPly } from './formats/ply.ts';
import { readTable } from './formats/table.ts';
import type { ColumnRequest, ParsedPoints, Source } from './types.ts';

type Reader = (source: Source, request: ColumnRequest) => ParsedPoints;

const SNIFF_BYTES = 16_384;

/** Matched against the start of the file, without the comment lines that may lead it. */
const SIGNATURES: [RegExp, Reader][] = [
  [/^ply[ \t]*[\r\n]/i, readPly],
  [/^VERSION[ \t].*[\r\n]\s*(FIELDS|COLUMNS)[ \t]/i, readPcd],
  [/^(FIELDS|COLUMNS)[ \t].*[\r\n]\s*(SIZE|TYPE|WIDTH|POINTS)[ \t]/i, readPcd],
  [/^\x93NUMPY/, readNpy],
  [/^LASF/, readLas],
];

const OTHER_FORMATS: [string, string][] = [
  ['PK\x03\x04', 'a ZIP archive, such as NPZ or XLSX'],
  ['\x1f\x8b', 'gzipped twice'],
  ['ASTM-E57', 'an E57 file'],
  ['glTF', 'a glTF file'],
  ['solid ', 'an STL file'],
  ['version https://git-lfs', 'a Git LFS pointer, not the data'],
];
const OFF_SIGNATURE = /^(ST)?C?N?OFF\s/;

const readXyz: Reader = (source, request) => readTable(source, request, true);

function lacksSignature(format: string, signature: string): Reader {
  return () => {
    throw new PointFileError(`the file is not ${format}, which starts with "${signature}"`);
  };
}

/** For content without a signature. */
const READERS: Record<string, Reader> = {
  ply: lacksSignature('PLY', 'ply'),
  npy: lacksSignature('NPY', '\\x93NUMPY'),
  las: lacksSignature('LAS', 'LASF'),
  pcd: readPcd,
  obj: readObj,
  xyz: readXyz,
  xyzn: readXyz,
  xyzrgb: readXyz,
  pts: readXyz,
  asc: readXyz,
  csv: readTable,
  tsv: readTable,
  txt: readTable,
};

export const FORMATS = Object.keys(READERS);

/** The known format in a name such as "XYZ", ".csv" or "scans/a.PLY.gz". */
export function formatNamedBy(name: string): string | undefined {
  const extension = name.toLowerCase().replace(/\.gz$/, '').split('.').at(-1) ?? '';
  return Object.hasOwn(READERS, extension) ? extension : undefined;
}

function unsupported(what: string): PointFileError {
  return new PointFileError(`the file is ${what}; the formats read are ${FORMATS.join(', ')}`);
}

export function chooseReader(bytes: Uint8Array, format: string | undefined): Reader {
  if (bytes.length === 0) throw new PointFileError('the file is empty');
  const start = String.fromCharCode(...bytes.subarray(0, SNIFF_BYTES));
  const content = start.replace(/^(\s*#.*)*\s*/, '');
  const signed = SIGNATURES.find(([signature]) => signature.test(content));
  if (signed) return signed[1];

  const other = OTHER_FORMATS.find(([prefix]) => start.startsWith(prefix));
  if (other) throw unsupported(other[1]);
  if (OFF_SIGNATURE.test(content)) throw unsupported('an OFF file');
  if (start.includes('\0') && format !== 'pcd') {
    throw unsupported(`binary or damaged, with a NUL at byte ${start.indexOf('\0')}`);
  }
  if (looksLikeObj(start)) return readObj;
  return format ? READERS[format] : readTable;
}
