import bunny from 'bunny';
import { PNG } from 'pngjs';
import { DistanceIndex, MeshIndex } from 'tfjs-smooth-distance/geometry';
import { heatColors, plotShape, sideBySide } from 'tfjs-smooth-distance/plot';
import { rowsOf } from '../support/random.ts';
import { elements, group, labelsOf } from './read-svg.ts';

const HEAD_ON = { azimuth: 0, elevation: 0 };
const WHITE = [255, 255, 255];

/** The colour at shares of the picture's width and height. pngjs checks the file's CRCs. */
function colorsIn(svg) {
  const { href } = elements(svg, 'image')[0];
  const { data, width, height } = PNG.sync.read(Buffer.from(href.split(',')[1], 'base64'));
  return (x, y) => {
    const at = 4 * (Math.floor(y * height) * width + Math.floor(x * width));
    return [...data.subarray(at, at + 3)];
  };
}

const hueOf = ([red, , blue]) => (red > blue + 40 ? 'red' : blue > red + 40 ? 'blue' : 'pale');
const countsIn = (svg) =>
  elements(group(svg, 'histogram'), 'rect').map((bar) => +bar['data-count']);
const ticksIn = (svg) => labelsOf(svg, 'legend').map(({ value }) => value);

/** Two squares that pass through each other: the first is in front on the right. */
const crossed = {
  vertices: [1, -1].flatMap((slope) =>
    [-1, 1].flatMap((x) => [-1, 1].map((y) => [x, y, slope * x])),
  ),
  faces: [0, 1, 2, 1, 2, 3, 4, 5, 6, 5, 7, 6],
};
const crossedValues = [1, 1, 1, 1, -1, -1, -1, -1];

test.each([
  ['the front', HEAD_ON, ['blue', 'red']],
  ['the back', { ...HEAD_ON, azimuth: 180 }, ['blue', 'red']],
  ['the right', { ...HEAD_ON, azimuth: 90 }, ['red', 'blue']],
])('from %s, the nearer face hides the farther, however they are wound', (_, view, hues) => {
  const colorAt = colorsIn(plotShape(crossed, { values: crossedValues, view }));
  expect([colorAt(0.3, 0.4), colorAt(0.7, 0.4)].map(hueOf)).toEqual(hues);
  expect(colorAt(0.02, 0.5)).toEqual(WHITE);
});

test('each pixel has the colour of the value where a ray meets the face', () => {
  const square = { ...crossed, faces: crossed.faces.slice(0, 6) };
  const valueAt = (x, y) => 2 + x + 0.5 * y;
  const values = square.vertices.map(([x, y]) => valueAt(x, y));
  const colorAt = colorsIn(plotShape(square, { values, range: [0, 4], view: HEAD_ON }));
  // The square fills 94% of the height, in a picture of 6 by 5.
  for (const [x, y] of rowsOf(30, 2, (row, axis) => 0.9 * Math.sin(row * (axis + 1.3)))) {
    const found = colorAt(0.5 + (0.47 * x) / 1.2, 0.5 - 0.47 * y);
    const unlit = heatColors([valueAt(x, y)], { range: [0, 4] });
    const light = found[0] / unlit[0];
    found.forEach((channel, at) => expect(Math.abs(channel - light * unlit[at])).toBeLessThan(4));
  }
});

test.each([
  ['y', 1],
  ['z', 2],
])('with %s up, a ball of points is red on top and blue below', (up, axis) => {
  const ball = rowsOf(4000, 3, (row, at) => {
    const z = (row + 0.5) / 2000 - 1;
    return at === 2 ? z : Math.sqrt(1 - z * z) * Math.sin(2.39996 * row + (at * Math.PI) / 2);
  });
  const colorAt = colorsIn(plotShape(ball, { values: ball.map((row) => row[axis]), view: { up } }));
  expect([colorAt(0.5, 0.15), colorAt(0.5, 0.9)].map(hueOf)).toEqual(['red', 'blue']);
});

test('points are lit as the surface that they sample, and repeats change nothing', () => {
  const roof = rowsOf(3600, 3, (row, axis) => {
    const x = (row % 60) - 29.5;
    return [x, Math.floor(row / 60), -Math.abs(x)][axis];
  });
  const colorAt = colorsIn(plotShape(roof, { view: HEAD_ON }));
  const repeated = colorsIn(plotShape(Array(10).fill(roof).flat(), { view: HEAD_ON }));
  const mesh = {
    vertices: [0, 29, 3540, 3569, 30, 59, 3570, 3599].map((row) => roof[row]),
    faces: crossed.faces,
  };
  const ofMesh = colorsIn(plotShape(mesh, { view: HEAD_ON }));
  expect(ofMesh(0.3, 0.5)[0]).toBeGreaterThan(ofMesh(0.7, 0.5)[0] + 30);
  for (const x of [0.2, 0.3, 0.7, 0.8]) {
    expect(colorAt(x, 0.5)).toEqual(ofMesh(x, 0.5));
    expect(repeated(x, 0.5)).toEqual(ofMesh(x, 0.5));
  }
});

test('segments in 2-D are lines, and an index draws as what it holds', () => {
  const cross = { vertices: [0, 1, 2, 3].map((at) => [at % 2, at >> 1]), segments: [0, 3, 1, 2] };
  const svg = plotShape(cross, { values: [1, 1, 1, 1] });
  expect(hueOf(colorsIn(svg)(0.5, 0.5))).toBe('red');
  expect(colorsIn(svg)(0.5, 0.3)).toEqual(WHITE);
  expect(plotShape(MeshIndex.build(cross), { values: [1, 1, 1, 1] })).toBe(svg);
  expect(plotShape(DistanceIndex.build(cross.vertices))).toBe(plotShape(cross.vertices));
});

test('a union takes a value for each vertex that it was built from', () => {
  const corners = [0, 0.5].flatMap((shift) => [
    [shift, 0],
    [shift + 1, 0.1],
    [shift, 1],
  ]);
  const parts = { vertices: corners, segments: [0, 1, 1, 2, 2, 0, 3, 4, 4, 5, 5, 3] };
  const options = { values: [0, 1, 2, 3, 4, 5] };
  expect(plotShape(MeshIndex.build(parts, { union: true }), options)).toBe(
    plotShape(parts, options),
  );
});

test('survey coordinates give the same picture, and a stray point does not shrink it', () => {
  const rows = bunny.positions.map((row) => row.map((x) => Math.round(1024 * x) / 1024));
  const imageOf = (svg) => elements(svg, 'image')[0].href;
  const plain = imageOf(plotShape(rows));
  expect(imageOf(plotShape(rows.map((row) => row.map((x) => x + 5.6e6)))) === plain).toBe(true);
  const withStray = plotShape([...rows, [1e9, 0, 0]]);
  expect(imageOf(withStray) === plain).toBe(true);
  expect(withStray).toContain('>The view is not widened for 1 far point.<');
});

test('the histogram counts every value, and those beyond the range apart', () => {
  const values = [-Infinity, -5, 0, 0.01, 0.99, 1, 7, NaN];
  const svg = plotShape(crossed, { values, range: [0, 1], label: 'mm' });
  expect(countsIn(svg)).toEqual([2, 2, 2, 1]);
  expect(ticksIn(svg)).toEqual([0, 0.2, 0.4, 0.6, 0.8, 1]);
  expect(svg).toContain('greatest 7 · 1 without a value, in grey<');
  expect(svg).toContain('>mm<');
});

test('the default range passes over outliers, and is even around 0 for signed values', () => {
  const line = rowsOf(200, 2, (row) => row);
  const values = line.map((_, row) => (row === 0 ? 1e6 : row / 100));
  expect(ticksIn(plotShape(line, { values }))).toEqual([0, 0.5, 1, 1.5, 2]);
  expect(ticksIn(plotShape(line, { values: values.with(1, -0.1) }))).toEqual([-2, -1, 0, 1, 2]);
});

test('heatColors diverges from 0, even where the range is lopsided', () => {
  const colors = heatColors([-1, 0, 3, 99, NaN], { range: [-1, 3] });
  const [below, zero, top, beyond, none] = rowsOf(5, 3, (row, at) => colors[3 * row + at]);
  expect([below, zero, top].map(hueOf)).toEqual(['blue', 'pale', 'red']);
  expect(beyond).toEqual(top);
  expect(none).toEqual([150, 150, 150]);
});

test.each([
  ['one point', [[1, 2, 3]], [0]],
  [
    'two points',
    [
      [0, 0, 0],
      [1, 1, 1],
    ],
    [0, 1],
  ],
  ['repeated points', Array(50).fill([1e100, 0, 0]), Array(50).fill(1e308)],
  ['1-D points', [[0], [1e-300]], [0, 5e-324]],
  ['5-D points', rowsOf(3, 5, (row, axis) => row * axis), [NaN, NaN, NaN]],
])('draws %s', (_, points, values) => {
  const svg = plotShape(points, { values });
  expect(svg.replace(/href="[^"]*"/, '')).not.toMatch(/NaN|undefined/);
  const colorAt = colorsIn(svg);
  const colors = Array.from({ length: 1e4 }, (_, at) => colorAt((at % 100) / 100, at / 1e4));
  expect(colors.some((color) => color[2] < 250)).toBe(true);
});

test('a picture full of noise stays under 2 MB', () => {
  const [columns, rows] = [600, 500];
  const noise = (at) => Math.sin(at * at);
  const data = new Float64Array(2 * columns * rows).map((_, at) =>
    at % 2 ? Math.floor(at / 2 / columns) : (at / 2) % columns,
  );
  const values = Float64Array.from({ length: columns * rows }, (_, at) => noise(at));
  const svg = plotShape({ data, dimension: 2 }, { values, title: '&'.repeat(200) });
  expect(Buffer.byteLength(svg)).toBeLessThan(2e6);
  // Nor could any other: this is its size if the pixels did not compress at all.
  const { href } = elements(svg, 'image')[0];
  const { width, height } = PNG.sync.read(Buffer.from(href.split(',')[1], 'base64'));
  expect(svg.length - href.length + 4.1 * width * height).toBeLessThan(2e6);
});

test('plots stand side by side, as tall as the tallest', () => {
  const plots = [plotShape(crossed), plotShape(crossed, { values: crossedValues })];
  const joined = sideBySide('Both', plots);
  const [whole, , second] = elements(joined, 'svg');
  expect(whole).toMatchObject({ width: '960', height: second.height });
  expect(joined.includes(`<g transform="translate(480)">${plots[1]}</g>`)).toBe(true);
  expect(() => sideBySide('', ['<b>'])).toThrow('plots[0] must be the SVG of a plot');
  expect(() => sideBySide(plots)).toThrow('title must be a string');
});

test('text stays text', () => {
  const words = '</text><script>"&';
  const svg = plotShape(crossed, {
    values: crossedValues,
    title: words,
    caption: words,
    label: words,
  });
  expect(svg).not.toContain('<script');
  expect(svg.split('>&#60;/text&#62;&#60;script&#62;&#34;&#38;</text>')).toHaveLength(4);
});

test.each([
  [[], {}, 'shape must hold at least one point'],
  [[[0, NaN]], {}, 'shape[0][1] must be finite'],
  [crossed, { values: [1] }, 'the number of values must be 8, one for each point or vertex'],
  [[[0, 0]], { values: ['1'] }, 'values[0] must be a number, but found "1"'],
  [[[0, 0]], { values: null }, 'values must be an array of numbers, but found null'],
  [[[0, 0]], { values: [1], range: [1, 0] }, 'range[1] must be at least 1'],
  [crossed, { range: [0, 1] }, 'range needs values'],
  [crossed, { label: 1 }, 'label must be a string'],
  [crossed, { view: { yaw: 1 } }, 'view has the unknown key "yaw"'],
  [crossed, { view: { elevation: 91 } }, 'view.elevation must be from -90 to 90 degrees'],
  [crossed, { view: { up: 'x' } }, 'view.up must be one of "y", "z"'],
])('refuses bad input, case %#', (shape, options, message) => {
  expect(() => plotShape(shape, options)).toThrow(message);
});
