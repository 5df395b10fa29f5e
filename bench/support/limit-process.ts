/** One case of `limits.ts`. It throws if a call within the limit fails, or one past it does not. */
import assert from 'node:assert/strict';
import * as tf from '@tensorflow/tfjs';
import { DistanceIndex, MeshIndex, smoothDistance } from 'tfjs-smooth-distance';
import { peakMegabytes, secondsOf } from './measure.ts';

tf.enableProdMode();
await tf.setBackend('cpu');

const [kind, dimension, bits] = [process.argv[2], ...process.argv.slice(3).map(Number)] as [
  string,
  number,
  number,
];
const mostSites = Math.floor(2 ** (bits === 64 ? 27 : 28) / (dimension + 4));

/** Distinct points, each farther along the first axis than the last. */
function cloudOf(size: number) {
  const data = new (bits === 64 ? Float64Array : Float32Array)(size * dimension);
  const first = new Float32Array(new Int32Array(size).map((_, row) => 0x3f800000 + row).buffer);
  for (let row = 0; row < size; row++) data[row * dimension] = first[row];
  const rows = (count: number) => ({ data: data.subarray(0, count * dimension), dimension });
  return { data, rows };
}

/** `run` takes a size, and checks its own result. */
function caseOf(): { size: number; run: (size: number) => void; isBounded?: boolean } {
  const origin = tf.zeros([1, dimension]);
  const expectOne = (distance: number) => assert(distance >= 1 && distance <= 1.05 + 1e-6);
  if (kind === 'index') {
    const size = Math.min(2 ** 24, mostSites);
    const { rows } = cloudOf(size + 1);
    const run = (count: number) =>
      expectOne(smoothDistance(origin, DistanceIndex.build(rows(count))).dataSync()[0]);
    return { size, run };
  }
  if (kind === 'target') {
    const { rows } = cloudOf(mostSites + 1);
    const run = (count: number) => {
      if (bits === 64) return expectOne(smoothDistance(origin, rows(count)).dataSync()[0]);
      // So many sites tie that the target's gradient takes a second search.
      const target = tf.tensor(rows(count).data as Float32Array, [count, dimension]);
      const { value } = tf.valueAndGrad((y) => smoothDistance(origin, y))(target);
      expectOne(value.dataSync()[0]);
    };
    return { size: mostSites, run };
  }
  if (kind === 'queries') {
    const { rows } = cloudOf(2 * mostSites);
    const run = (count: number) => expectOne(smoothDistance(rows(count), origin).dataSync()[0]);
    return { size: 2 * mostSites, run, isBounded: false };
  }
  // A strip of triangles, each with a vertex of its own.
  const size = 2 ** 23;
  const vertices = cloudOf(size + 3);
  for (let row = 1; row < size + 3; row += 2) vertices.data[3 * row + 1] = 1e-6;
  const faces = new Int32Array(3 * size + 3).map((_, at) => Math.floor(at / 3) + (at % 3));
  const run = (count: number) => {
    const mesh = { vertices: vertices.rows(count + 2), faces: faces.subarray(0, 3 * count) };
    expectOne(smoothDistance(origin, MeshIndex.build(mesh)).dataSync()[0]);
  };
  return { size, run };
}

const { size, run, isBounded = true } = caseOf();
const refusal = isBounded
  ? secondsOf(() => assert.throws(() => run(size + 1), new RegExp(`${size}.*${size + 1}`)))
  : undefined;
const seconds = secondsOf(() => run(size));
console.log(JSON.stringify({ size, seconds, refusal, megabytes: peakMegabytes() }));
