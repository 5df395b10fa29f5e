/** Little-endian float32 with no header, as the lidar sweeps of KITTI and nuScenes are stored. */
import { checkIsBinary, readRecords } from '../binary/records.ts';
import { scalar } from '../binary/scalars.ts';
import { chooseNamedColumns, firstPositions } from '../columns/choose.ts';
import { PointFileError } from '../errors.ts';
import type { Cloud, ReadRequest, Source, Warn } from '../types.ts';
import { hasNegativeIntensity, plainlyBetterStride, strideAdvice } from './raw-stride.ts';

const KITTI_STRIDE = 4;
const NUSCENES_STRIDE = 5;
const COLUMN_NAMES = ['x', 'y', 'z', 'intensity'];

/** Bytes of any other kind, read as float32, fall outside this range about half of the time. */
const PLAUSIBLE = { smallest: 1e-25, largest: 1e12 };
const MAX_IMPLAUSIBLE_SHARE = 0.05;

const float32 = scalar('f4');

function checkPlausible({ data }: Cloud): void {
  let implausible = 0;
  for (const value of data) {
    const size = Math.abs(value);
    if (size > PLAUSIBLE.largest || (size > 0 && size < PLAUSIBLE.smallest)) implausible++;
  }
  if (implausible <= MAX_IMPLAUSIBLE_SHARE * data.length) return;
  throw new PointFileError(
    'the file does not hold plain little-endian float32 coordinates; convert it to PLY or NPY',
  );
}

function warnOfOtherStride(bytes: Uint8Array, stride: number, warn: Warn): void {
  const better = plainlyBetterStride(bytes, stride);
  const read = `read as ${stride} numbers a point`;
  if (better) {
    warn(`${read}, but the values fall into ${better} columns; if so, pass stride: ${better}`);
  } else if (hasNegativeIntensity(bytes, stride)) {
    const advice = strideAdvice(bytes, stride);
    if (advice) warn(`${read}, some intensities are negative; ${advice}`);
  }
}

export function readRaw(source: Source, request: ReadRequest): Cloud {
  checkIsBinary(source);
  const { bytes } = source;
  const stride = request.stride ?? (request.format === 'pcd.bin' ? NUSCENES_STRIDE : KITTI_STRIDE);
  const recordSize = stride * float32.size;
  if (bytes.length % recordSize !== 0) {
    throw new PointFileError(
      `${bytes.length} bytes are not a whole number of points of ${stride} float32 numbers; ` +
        (strideAdvice(bytes, stride) ?? 'the file is truncated, or not raw float32'),
    );
  }
  const names = firstPositions(stride).map((at) => COLUMN_NAMES[at] ?? '');
  const cloud = readRecords(
    bytes,
    bytes.length / recordSize,
    chooseNamedColumns(names, request),
    (at) => ({
      read: float32.read,
      offset: at * float32.size,
      stride: recordSize,
    }),
  );
  checkPlausible(cloud);
  if (request.stride === undefined) warnOfOtherStride(bytes, stride, request.warn);
  return cloud;
}
