import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { plotField } from 'tfjs-smooth-distance/plot';
import { bruteForceDistance, bruteForceTieBlend, finiteDifferences } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import {
  contourVertices,
  elements,
  fillAt,
  group,
  labelsOf,
  linesOf,
  numbersIn,
  readView,
  worst,
} from './read-svg.ts';

const EPSILON = 0.2;
const ALL_LAYERS = { gradients: true, error: true, cells: true, ellipsoids: true };
const cloud = (count, dimension) => rowsOf(count, dimension, seededRandom(count));
const flat = cloud(12, 2);
const build = (sites) => DistanceIndex.build(sites, { epsilon: EPSILON });
const smooth = (sites, point, method) =>
  Math.sqrt(bruteForceTieBlend(sites, point, EPSILON, method));

describe.each([
  ['scattered sites', flat],
  ['one site', [[3, -4]]],
  ['a row of sites', rowsOf(5, 2, (row, axis) => (axis ? 7 : row))],
  ['a column of sites', rowsOf(5, 2, (row, axis) => (axis ? row : 7))],
  ['survey coordinates', flat.map(([x, y]) => [500_000 + x, 5_600_000 + y])],
  ['scale 1e-30', flat.map((site) => site.map((x) => x * 1e-30))],
  ['scale 1e30', flat.map((site) => site.map((x) => x * 1e30))],
  ['softmin', flat, { method: 'softmin' }],
  ['swapped axes', flat, { axes: [1, 0], width: 400, height: 500 }],
  ['a slice of 3-D', cloud(14, 3), { axes: [2, 0], through: [0, 0.3, 0] }],
  ['a slice of 8-D', cloud(9, 8), { axes: [1, 6], through: cloud(1, 8)[0] }],
])('%s', (_, sites, options = {}) => {
  const index = build(sites);
  const svg = plotField(index, { ...options, resolution: 160, gradients: true });
  const view = readView(svg, options);

  test('contours lie at their level, vs brute force', () => {
    const vertices = contourVertices(svg, 'distance', view).filter((_, at) => at % 7 === 0);
    const miss = ({ level, point }) => Math.abs(smooth(sites, point, options.method) - level);
    const misses = vertices.map((vertex) => miss(vertex) / view.pixelLength).sort((a, b) => a - b);
    expect(misses[Math.floor(0.9 * misses.length)]).toBeLessThan(0.15);
    // Across a sharp ridge, interpolation can miss by half of the 4 or 5 pixels between samples.
    expect(misses.at(-1)).toBeLessThan(2);
    expect(view.aspect).toBeCloseTo(1, 3);
  });

  test('arrows are the gradient, vs finite differences', () => {
    const shafts = linesOf(svg, 'gradients').filter((_, at) => at % 10 === 0);
    const miss = (shaft) => {
      const [tail, tip] = shaft.map(view.toPoint);
      const middle = tail.map((x, axis) => (x + tip[axis]) / 2);
      if (bruteForceDistance(sites, middle) < 5 * view.pixelLength) return 0;
      const field = (point) => smooth(sites, point, options.method);
      const slope = finiteDifferences(field, middle, view.pixelLength / 10);
      const drawn = (axis) => (tip[axis] - tail[axis]) / view.pixelLength / 15.4;
      return Math.hypot(...(options.axes ?? [0, 1]).map((axis) => drawn(axis) - slope[axis]));
    };
    expect(worst(shafts, miss)).toBeLessThan(0.05);
  });

  test('every layer holds only finite numbers', () => {
    expect(plotField(index, { ...options, ...ALL_LAYERS, resolution: 20 })).not.toMatch(
      /NaN|Infinity|undefined/,
    );
  });
});

test('each pixel has the colour that the legend gives its distance', () => {
  const svg = plotField(build(flat));
  const view = readView(svg);
  const levels = labelsOf(svg, 'legend').map(({ value }) => value);
  const colours = elements(group(svg, 'legend'), 'rect').map(({ fill }) => fill);
  expect(new Set(colours).size).toBe(levels.length - 1);

  const shown = fillAt(svg, 'distance');
  const random = seededRandom(1);
  const wrong = rowsOf(200, 2, (_, side) => random() * (side ? view.height : view.width)).filter(
    (pixel) => {
      const distance = smooth(flat, view.toPoint(pixel));
      if (levels.some((level) => Math.abs(level - distance) < view.pixelLength)) return false;
      return shown(pixel) !== colours[levels.findLastIndex((level) => level < distance)];
    },
  );
  expect(wrong).toEqual([]);
});

test('error contours lie at their percentage, vs brute force', () => {
  const sites = [
    [-1, 0],
    [1, 0],
  ];
  const svg = plotField(build(sites), {
    error: true,
    bounds: [
      [-0.5, 0.5],
      [1, 2],
    ],
  });
  const miss = ({ level, point }) =>
    Math.abs(100 * (smooth(sites, point) / bruteForceDistance(sites, point) - 1) - level);
  expect(worst(contourVertices(svg, 'error', readView(svg)), miss)).toBeLessThan(0.01);
});

test('rounding is not drawn as error', () => {
  const svg = plotField(build([[0.1, 0.7]]), { error: true });
  expect(contourVertices(svg, 'error', readView(svg))).toEqual([]);
});

test('the dots are the sites in the slice, which by default goes through the middle', () => {
  const inPlane = flat.map(([x, y]) => [x, y, 5]);
  const svg = plotField(build([...inPlane, [0.5, 0.5, 4], [0.2, 0.2, 6]]));
  const view = readView(svg, { through: [0, 0, 5] });
  const dots = linesOf(svg, 'sites').map(([pixel]) => view.toPoint(pixel));
  expect(dots).toHaveLength(flat.length);
  expect(worst(inPlane, (site) => bruteForceDistance(dots, site))).toBeLessThan(
    view.pixelLength / 10,
  );
  expect(svg).toContain('slice at z = 5<');
});

test('bounds are kept, and grow about their middle to fill a given height', () => {
  const corner = (options) => {
    const bounds = [
      [2, 6],
      [-1, 1],
    ];
    return readView(plotField(build(flat), { bounds, resolution: 8, ...options })).toPoint([0, 0]);
  };
  expect(corner({})).toEqual([expect.closeTo(2, 3), expect.closeTo(1, 3)]);
  expect(corner({ height: 640 })).toEqual([expect.closeTo(2, 3), expect.closeTo(2, 3)]);
});

test('without its frame a plot is the bare field', () => {
  const svg = plotField(build(flat), { frame: false, sites: false, width: 300, height: 200 });
  expect(elements(svg, 'svg')[0]).toMatchObject({ width: '300', height: '200' });
  expect(svg).not.toMatch(/<text|class="sites"/);
});

test.each([
  ['one huge site', [[1e100, -1e100]], {}],
  [
    'sites one rounding step apart',
    [
      [1, 1],
      [1 + 2 ** -52, 1],
    ],
    {},
  ],
  [
    'sites that project to a point',
    [
      [0, 0, 0],
      [0, 0, 1e-30],
    ],
    {},
  ],
  ['a far slice', cloud(5, 3), { through: [0, 0, 1e100] }],
  [
    'a tiny window',
    flat,
    {
      bounds: [
        [0, 1e-100],
        [0, 1e-100],
      ],
    },
  ],
  [
    'a vast window',
    flat,
    {
      bounds: [
        [-1e120, 1e120],
        [0, 1],
      ],
    },
  ],
  ['the fewest levels', [[0, 0]], { levels: 2, width: 100, height: 100 }],
])('draws %s', (_, sites, options) => {
  const svg = plotField(build(sites), { ...options, ...ALL_LAYERS, resolution: 30 });
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  expect(labelsOf(svg, 'legend').length).toBeGreaterThan(1);
});

test('100,000 sites give a bounded file that says what it left out', () => {
  const index = DistanceIndex.build(cloud(100_000, 2), { epsilon: EPSILON });
  const bounds = [
    [0, 1],
    [0, 1],
  ];
  const svg = plotField(index, { ...ALL_LAYERS, width: 2000, resolution: 400, bounds });
  expect(svg.length).toBeLessThan(2e6);
  expect(svg).toMatch(/resolution was lowered/);
  expect(svg).toMatch(/Cells under \d+ pixels are merged/);
  expect(svg).toMatch(/Sites in view: 100,000, thinned/);
});

test("with signed: 'side', the field is negative behind an open line", () => {
  const line = {
    vertices: [
      [0, 0],
      [4, 0],
    ],
    segments: [0, 1],
  };
  const svg = plotField(line, {
    signed: 'side',
    bounds: [
      [1, 3],
      [-1, 1],
    ],
    resolution: 40,
  });
  const isOrange = (y) => {
    const [red, , blue] = numbersIn(fillAt(svg, 'distance')([320, y]));
    return red > blue + 60;
  };
  // The normal of a segment points to its right, which is down the picture.
  expect([100, 280, 440, 600].map(isOrange)).toEqual([true, true, false, false]);
  expect(() => plotField(line, { signed: 'up' })).toThrow(/signed must be .*side/);
});
