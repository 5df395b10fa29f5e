/** Judges from its values how many numbers make a point in a raw file. */
import { scalar, viewOf } from '../binary/scalars.ts';

/** The likeliest first. */
const STRIDES = [4, 5, 3, 6, 7, 8, 9];
const INTENSITY = 3;

/** A multiple of every stride, so that runs from all over the file keep their columns when joined. */
const RUN_LENGTH = 2520;
const MAX_RUNS = 8;
const BINS = 8;
/** Chance gives a χ² of about 1 for each degree of freedom. */
const CHANCE_ALLOWANCE = 3;
const PLAINLY_BETTER = 1.5;

const float32 = scalar('f4');

/** For a sample of the file's numbers, which of the equally full bins each falls in. */
function sampleBins(bytes: Uint8Array): Uint8Array {
  const view = viewOf(bytes);
  const count = Math.floor(bytes.length / float32.size);
  const skipped = Math.max(0, Math.floor(count / RUN_LENGTH / MAX_RUNS) - 1) * RUN_LENGTH;
  const values = Float64Array.from({ length: Math.min(count, MAX_RUNS * RUN_LENGTH) }, (_, at) =>
    float32.read(view, (at + Math.floor(at / RUN_LENGTH) * skipped) * float32.size),
  );
  const edges = values.toSorted().filter((_, at) => at % Math.ceil(values.length / BINS) === 0);
  return Uint8Array.from(values, (value) =>
    Math.max(
      0,
      edges.findLastIndex((edge) => edge <= value),
    ),
  );
}

/** How far the columns differ from each other, as Pearson's χ² beyond what chance would give. */
function contrast(bins: Uint8Array, stride: number): number {
  const rows = Math.floor(bins.length / stride);
  const counts = Array.from({ length: BINS }, () => Array<number>(stride).fill(0));
  for (let at = 0; at < rows * stride; at++) counts[bins[at]][at % stride]++;
  let sum = 0;
  for (const columns of counts) {
    const expected = columns.reduce((a, b) => a + b) / stride;
    if (expected > 0) for (const count of columns) sum += (count - expected) ** 2 / expected;
  }
  return Math.max(0, sum - CHANCE_ALLOWANCE * (BINS - 1) * stride);
}

function otherStrides(bytes: Uint8Array, stride: number): number[] {
  return STRIDES.filter((n) => n !== stride && bytes.length % (n * float32.size) === 0);
}

/** A wrong stride mixes the columns, so that they look alike. The right one keeps them apart. */
export function plainlyBetterStride(bytes: Uint8Array, stride: number): number | undefined {
  const bins = sampleBins(bytes);
  let best: number | undefined;
  let bestContrast = contrast(bins, stride);
  for (const other of otherStrides(bytes, stride)) {
    // A lidar that fires its beams in turn has a pattern at multiples of its stride too.
    if (other % stride === 0) continue;
    const found = contrast(bins, other);
    if (found > PLAINLY_BETTER * bestContrast) [best, bestContrast] = [other, found];
  }
  return best;
}

/** With the wrong stride, coordinates pass through the column of intensities. */
export function hasNegativeIntensity(bytes: Uint8Array, stride: number): boolean {
  const view = viewOf(bytes);
  for (let at = INTENSITY * float32.size; at < bytes.length; at += stride * float32.size) {
    if (float32.read(view, at) < 0) return true;
  }
  return false;
}

/** Names the likeliest of the other strides that fit the file's size. */
export function strideAdvice(bytes: Uint8Array, stride: number): string | undefined {
  const fitting = otherStrides(bytes, stride);
  const example =
    plainlyBetterStride(bytes, stride) ??
    fitting.find((n) => n > INTENSITY && !hasNegativeIntensity(bytes, n)) ??
    (fitting.includes(3) ? 3 : fitting[0]);
  return example
    ? `if a point has another count of numbers, pass it, as in stride: ${example}`
    : undefined;
}
