import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { plotField } from 'tfjs-smooth-distance/plot';
import { announceSkip, findChromium, launchChromium, NO_CHROMIUM } from '../support/chromium.ts';

const SITES = [
  [0, 0, 0],
  [1, 0, 0.1],
  [0.2, 1, 0],
];
const index = DistanceIndex.build(SITES, { epsilon: 0.5, bucketSize: 1 });

test.each([
  [null, 'options must be an object, but found null'],
  [{ gradient: true }, 'options has the unknown key "gradient"; expected title, axes'],
  [{ title: 7 }, 'title must be a string, but found 7'],
  [{ title: 'x'.repeat(201) }, 'title.length must be an integer from 0 to 200, but found 201'],
  [{ axes: 'xy' }, 'axes must be an array of length 2, but found "xy"'],
  [{ axes: [0, 3] }, 'axes[1] must be an integer from 0 to 2, but found 3'],
  [{ axes: [1, 1] }, 'axes[1] must be different from axes[0], but found 1'],
  [{ through: [0, 0] }, 'through must be an array of length 3, but found an array of length 2'],
  [
    { through: [0, 0, NaN] },
    'through[2] must be a number of magnitude at most 1e+120, but found NaN',
  ],
  [{ bounds: [0, 1] }, 'bounds[0] must be an array of length 2, but found 0'],
  [
    {
      bounds: [
        [0, 1],
        [1, 1],
      ],
    },
    'bounds[1][1] must be at least 1.000000000001, but found 1',
  ],
  [{ width: 1e9 }, 'width must be an integer from 100 to 4000, but found 1000000000'],
  [{ height: null }, 'height must be an integer from 100 to 4000, but found null'],
  [{ resolution: 2 }, 'resolution must be an integer from 8 to 1000, but found 2'],
  [{ levels: 2.5 }, 'levels must be an integer from 2 to 50, but found 2.5'],
  [{ method: 'min' }, 'method must be one of "blend", "softmin", but found "min"'],
  [{ cells: 1 }, 'cells must be true or false, but found 1'],
])('refuses bad options, case %#', (options, message) => {
  expect(() => plotField(index, options)).toThrow(message);
});

test('refuses what is not an index of at least two dimensions', () => {
  expect(() => plotField(SITES)).toThrow('index must be a DistanceIndex, but found an array');
  expect(() => plotField(DistanceIndex.build([[1]]))).toThrow(
    'the dimension of index must be at least 2, but found 1',
  );
});

test('an undefined option takes its default, and a loaded index gives the same picture', () => {
  const options = { ellipsoids: true, cells: true, resolution: 20 };
  const loaded = DistanceIndex.fromBytes(index.toBytes());
  expect(plotField(loaded, { ...options, width: undefined })).toBe(plotField(index, options));
});

test('a browser bundle draws without Node or TensorFlow.js', () => {
  const { outputFiles, metafile } = buildSync({
    stdin: {
      contents: `export * from './geometry.ts'; export * from './plot/index.ts';`,
      resolveDir: join(__dirname, '../../src'),
    },
    bundle: true,
    platform: 'browser',
    globalName: 'library',
    metafile: true,
    write: false,
  });
  expect(Object.keys(metafile.inputs).join()).not.toContain('@tensorflow');
  const library = runInNewContext(`${outputFiles[0].text}; library`, { TextEncoder, TextDecoder });
  expect(library.plotField(library.DistanceIndex.build(SITES), { resolution: 20 })).toBe(
    plotField(DistanceIndex.build(SITES), { resolution: 20 }),
  );
});

const found = findChromium() !== undefined;
if (!found) announceSkip('parsing plots as XML', NO_CHROMIUM);

(found ? describe : describe.skip)("in Chromium's XML parser", () => {
  let browser, page;
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage();
  });
  afterAll(() => browser?.close());

  test.each([
    ['markup', `</text><script>alert("x")</script> &amp; ']]>`],
    ['any script', 'ε → 距離 🙂'],
    ['illegal characters', 'a\0\x0b\ud800\uffffb', `a${'\ufffd'.repeat(4)}b`],
  ])('a plot is well formed, with %s in its title', async (_, title, shown = title) => {
    const layers = { gradients: true, error: true, cells: true, ellipsoids: true };
    const parsed = await page.evaluate(
      (svg) => {
        const root = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
        const all = (selector) => [...root.querySelectorAll(selector)].map((e) => e.textContent);
        return {
          isSvg: root instanceof SVGSVGElement,
          bad: all('parsererror, script'),
          texts: all('title, text'),
        };
      },
      plotField(index, { title, ...layers, resolution: 20 }),
    );
    expect(parsed).toMatchObject({ isSvg: true, bad: [] });
    expect(parsed.texts.filter((text) => text === shown)).toHaveLength(2);
  });
});
