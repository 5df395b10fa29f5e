import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { expectContract } from '../support/check-contract.ts';
import { fixture } from '../support/fixtures.ts';
import { seededRandom } from '../support/random.ts';
import { nestedClusters, queriesAround, SITE_SETS } from '../support/site-sets.ts';

const sameBytes = (a, b) => Buffer.compare(a, b) === 0;

describe.each([
  ['bunny', {}],
  ['nested clusters in 2-D', { bucketSize: 8, epsilon: 0.002 }],
  ['masses of duplicates', { epsilon: 0.3 }],
  ['one site', {}],
  ['4-D', {}],
  ['64-D', {}],
])('%s', (name, options) => {
  const sites = SITE_SETS[name]();
  const index = DistanceIndex.build(sites, options);
  const bytes = index.toBytes();

  test('builds to the same bytes each time', () => {
    expect(sameBytes(DistanceIndex.build(sites, options).toBytes(), bytes)).toBe(true);
  });

  test('loads whole, from any alignment, and keeps no hold on the bytes', () => {
    const queries = queriesAround(sites, 100);
    const shifted = (offset) => {
      const view = new Uint8Array(bytes.length + offset + 5).subarray(
        offset,
        offset + bytes.length,
      );
      view.set(bytes);
      return view;
    };
    for (const input of [
      bytes.slice().buffer,
      Buffer.from(bytes),
      shifted(1),
      shifted(4),
      shifted(7),
    ]) {
      const loaded = DistanceIndex.fromBytes(input);
      (ArrayBuffer.isView(input) ? input : new Uint8Array(input)).fill(0);
      expect({ ...loaded, ...loaded.stats }).toEqual({ ...index, ...index.stats });
      expect(loaded.evaluate(queries)).toEqual(index.evaluate(queries));
      expect(loaded.nearest(queries)).toEqual(index.nearest(queries));
      expect(sameBytes(loaded.toBytes(), bytes)).toBe(true);
    }
  });
});

describe('bad data', () => {
  const sites = nestedClusters(2, 1e-5, 1, 2, 12);
  const bytes = DistanceIndex.build([...sites, sites[0]], {
    bucketSize: 4,
    epsilon: 0.002,
  }).toBytes();
  const edited = (edit) => {
    const copy = bytes.slice();
    edit(new DataView(copy.buffer), copy);
    return copy;
  };
  const random = seededRandom(5);
  const anywhere = (from = 0) => from + Math.floor(random() * (bytes.length - from));

  test('is refused if it is something else, or newer', () => {
    expect(() => DistanceIndex.fromBytes(Buffer.from('ply\nformat ascii'))).toThrow(
      /not a saved index/,
    );
    expect(() => DistanceIndex.fromBytes('index.bin')).toThrow(
      /Uint8Array or an ArrayBuffer, but found "index.bin"/,
    );
    expect(() => DistanceIndex.fromBytes(edited((view) => view.setUint32(8, 4, true)))).toThrow(
      /version 4.* up to version 3/,
    );
  });

  test('is refused if it is cut short or runs on', () => {
    for (const length of [0, 5, 10, 79, 80, anywhere(), bytes.length - 1]) {
      expect(() => DistanceIndex.fromBytes(bytes.subarray(0, length))).toThrow(/truncated/);
    }
    expect(() => DistanceIndex.fromBytes(Buffer.concat([bytes, Buffer.of(0)]))).toThrow(/damaged/);
  });

  test('is refused if any bit is flipped', () => {
    const places = [...Array(80).keys(), ...Array.from({ length: 200 }, () => anywhere())];
    for (const at of places) {
      const flipped = edited((_, copy) => (copy[at] ^= 1 << (at % 8)));
      expect(() => DistanceIndex.fromBytes(flipped)).toThrow(/damaged|not a saved index/);
    }
  });

  test('never makes a query hang or throw, even under a right checksum', () => {
    const queries = queriesAround(sites, 60);
    let refused = 0;
    for (let trial = 0; trial < 300; trial++) {
      const forged = edited((view, copy) => {
        const at = trial < 15 ? 16 + 4 * trial : anywhere(16) & ~3;
        view.setInt32(at, [-1, 0, 8, 2 ** 31 - 1, anywhere()][trial % 5], true);
        view.setUint32(12, crc32(copy.subarray(16)), true);
      });
      let index;
      try {
        index = DistanceIndex.fromBytes(forged);
      } catch ({ message }) {
        expect(message).toMatch(/damaged/);
        refused++;
      }
      expect(index?.evaluate(queries).distance.length ?? 60).toBe(60);
    }
    expect(refused).toBeGreaterThan(30);
  });
});

test.each(['v1/index', 'v2/index'])('the fixture %s has every part of the format', (name) => {
  const { stats } = fixture(name);
  expect(Math.min(stats.routers, stats.rings - 1, stats.shrinkNodes - 1)).toBeGreaterThan(0);
});

test('a damaged index of version 1 is refused or harmless, even under a right checksum', () => {
  const bytes = readFileSync('test/fixtures/v1/repeats-3d.bin');
  const { queries } = fixture('v1/repeats-3d');
  const random = seededRandom(6);
  const outcomes = Array.from({ length: 150 }, (_, trial) => {
    const copy = Buffer.from(bytes);
    const at = trial < 15 ? 16 + 4 * trial : (16 + random() * (copy.length - 20)) & ~3;
    copy.writeInt32LE([-1, 0, 8, 2 ** 31 - 1, 70][trial % 5], at);
    copy.writeUInt32LE(crc32(copy.subarray(16)), 12);
    try {
      return DistanceIndex.fromBytes(copy).evaluate(queries).distance.length;
    } catch ({ message }) {
      return /damaged/.test(message) ? 'refused' : message;
    }
  });
  expect(new Set(outcomes)).toEqual(new Set([queries.length, 'refused']));
});

describe.each(['v1/index', 'v1/repeats-3d', 'v1/patches-4d', 'v2/index'])(
  'the fixture %s',
  (name) => {
    const { index, ...saved } = fixture(name);

    test('opens whole', () => {
      expect([...index.sites().data]).toEqual(saved.sites.flat());
      expect(index.stats).toMatchObject({ maxTies: Infinity, ...saved.stats });
    });

    test('is saved again with nothing lost', () => {
      const again = DistanceIndex.fromBytes(index.toBytes());
      expect(again.stats).toEqual(index.stats);
      expect(again.evaluate(saved.queries)).toEqual(index.evaluate(saved.queries));
    });

    test('gives the values that it gave when it was saved', () => {
      const { distance, gradient } = index.evaluate(saved.queries);
      saved.distance.forEach((value, row) => expect(distance[row] / value).toBeCloseTo(1, 12));
      saved.gradient.forEach((value, at) => expect(gradient[at]).toBeCloseTo(value, 9));
      expectContract(index, saved.sites, saved.queries);
    });
  },
);
