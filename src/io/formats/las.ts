/** Uncompressed LAS 1.0 to 1.4. A coordinate is a stored integer × scale + offset. */
import {
  type BinaryColumn,
  checkIsBinary,
  checkRecordsFit,
  readRecords,
  surplusBytes,
} from '../binary/records.ts';
import { scalar, viewOf } from '../binary/scalars.ts';
import { chooseNamedColumns } from '../columns.ts';
import { PointFileError } from '../errors.ts';
import type { ColumnRequest, ParsedPoints, Source } from '../types.ts';

/** Byte offsets in the header. */
const MAJOR_VERSION = 24;
const MINOR_VERSION = 25;
const POINTS_START = 96;
const POINT_FORMAT = 104;
const RECORD_SIZE = 105;
const LEGACY_COUNT = 107;
const SCALES = 131;
const OFFSETS = 155;
const WAVEFORMS_START = 227; // from 1.3
const EXTENDED_RECORDS_START = 235; // from 1.4
const COUNT = 247; // from 1.4

const HEADER_SIZE_BY_MINOR_VERSION = [227, 227, 227, 235, 375];
const RECORD_SIZE_BY_FORMAT = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const COMPRESSION_BITS = 0xc0;

/** Every point format starts with these: three int32 and a uint16. */
const COLUMN_NAMES = ['x', 'y', 'z', 'intensity'];
const INTENSITY = 3;

const uint64 = scalar('u8');

function malformed(cause: string): PointFileError {
  return new PointFileError(`the LAS header is malformed: ${cause}`);
}

function readMinorVersion(bytes: Uint8Array): number {
  checkRecordsFit(1, 'LAS header', HEADER_SIZE_BY_MINOR_VERSION[0], bytes.length);
  const [major, minor] = [bytes[MAJOR_VERSION], bytes[MINOR_VERSION]];
  if (major !== 1 || minor >= HEADER_SIZE_BY_MINOR_VERSION.length) {
    throw new PointFileError(`LAS 1.0 to 1.4 are read, but found version ${major}.${minor}`);
  }
  checkRecordsFit(1, 'LAS header', HEADER_SIZE_BY_MINOR_VERSION[minor], bytes.length);
  return minor;
}

function readRecordSize(view: DataView): number {
  const format = view.getUint8(POINT_FORMAT);
  if (format & COMPRESSION_BITS) {
    throw new PointFileError('LAZ (compressed LAS) is not read; convert it with laszip or PDAL');
  }
  if (format >= RECORD_SIZE_BY_FORMAT.length) throw malformed(`unknown point format ${format}`);
  const size = view.getUint16(RECORD_SIZE, true);
  if (size < RECORD_SIZE_BY_FORMAT[format]) {
    throw malformed(`records of ${size} bytes are too short for point format ${format}`);
  }
  return size;
}

function readCount(view: DataView, minor: number): number {
  const legacyCount = view.getUint32(LEGACY_COUNT, true);
  const count = minor >= 4 ? uint64.read(view, COUNT) : 0;
  if (count > 0 && legacyCount > 0 && count !== legacyCount) {
    throw malformed(`it declares both ${count} and ${legacyCount} points`);
  }
  return count || legacyCount;
}

/** The points end where the next section starts, or else with the file. */
function findPointsEnd(view: DataView, minor: number, start: number): number {
  const sectionStarts = [
    minor >= 3 ? uint64.read(view, WAVEFORMS_START) : 0,
    minor >= 4 ? uint64.read(view, EXTENDED_RECORDS_START) : 0,
  ];
  return Math.min(view.byteLength, ...sectionStarts.filter((offset) => offset >= start));
}

function columnAt(header: DataView, at: number, stride: number): BinaryColumn {
  const offset = 4 * at;
  if (at === INTENSITY) return { read: scalar('u2').read, offset, stride };
  const scale = header.getFloat64(SCALES + 8 * at, true);
  const shift = header.getFloat64(OFFSETS + 8 * at, true);
  if (scale === 0 || !Number.isFinite(scale) || !Number.isFinite(shift)) {
    throw malformed(`${COLUMN_NAMES[at]} has the scale ${scale} and the offset ${shift}`);
  }
  return { read: (view, byte) => view.getInt32(byte, true) * scale + shift, offset, stride };
}

export function readLas(source: Source, request: ColumnRequest): ParsedPoints {
  checkIsBinary(source);
  const view = viewOf(source.bytes);
  const minor = readMinorVersion(source.bytes);
  const recordSize = readRecordSize(view);
  const count = readCount(view, minor);
  const start = view.getUint32(POINTS_START, true);
  if (start < HEADER_SIZE_BY_MINOR_VERSION[minor]) {
    throw malformed(`the points start at byte ${start}, inside the header`);
  }

  const room = findPointsEnd(view, minor, start) - start;
  checkRecordsFit(count, 'point', recordSize, room);
  const surplus = room - count * recordSize;
  // Less than the smallest record can only be padding.
  if (surplus >= RECORD_SIZE_BY_FORMAT[0]) throw surplusBytes(surplus);
  const columns = chooseNamedColumns(COLUMN_NAMES, request).map((at) =>
    columnAt(view, at, recordSize),
  );
  return readRecords(source.bytes.subarray(start), count, columns);
}
