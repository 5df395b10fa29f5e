import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import bunny from 'bunny';
import { parseMesh, parsePoints } from 'tfjs-smooth-distance/io';
import { announceSkip, findChromium, launchChromium, NO_CHROMIUM } from '../support/chromium.ts';
import { bruteForceDistance } from '../support/oracle.ts';
import { rowsOf } from '../support/random.ts';

const found = findChromium() !== undefined;
if (!found) announceSkip('the web page', NO_CHROMIUM);

async function addressPrintedBy(server) {
  for await (const line of createInterface(server.stdout)) return line.match(/http\S+/)[0];
  throw new Error('The server stopped before it printed its address');
}

/** The tests run the frames themselves, seeded, so that no result depends on timing. */
function takeOverFrames() {
  let next, isDrawn;
  globalThis.requestAnimationFrame = (callback) => (next = callback);
  globalThis.runFrames = (count, draws) => {
    isDrawn = draws;
    for (let frame = 0; frame < count; frame++) next();
  };
  // Software WebGL is slow, so only the frames that are looked at are drawn.
  for (const name of ['clear', 'drawArrays', 'drawElements']) {
    const draw = WebGL2RenderingContext.prototype[name];
    WebGL2RenderingContext.prototype[name] = function (...args) {
      if (isDrawn) draw.apply(this, args);
    };
  }
  let state = 1;
  Math.random = () => (state = (state * 16807) % 2147483647) / 2147483647;
}

const plateAt = (z) => `v 0 0 ${z}\nv 30 0 ${z}\nv 30 40 ${z}\nv 0 40 ${z}\nf 1 2 3 4\n`;

(found ? describe : describe.skip)('the web page', () => {
  const complaints = [];
  let server, browser, page;

  const run = (frames) => page.evaluate((frames) => globalThis.runFrames(frames), frames);
  const textOf = (selector) => page.locator(selector).textContent();
  const numberIn = async (selector) => parseFloat(await textOf(selector));
  const click = (id) => page.locator(`#${id}`).dispatchEvent('click');
  const shown = (text) =>
    page.waitForFunction((text) => document.body.innerText.includes(text), text, { polling: 20 });

  /** A file is its name, and its text or bytes. */
  const drop = (...files) =>
    page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, content] of files) dataTransfer.items.add(new File([content], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    }, files);

  async function saved(id) {
    const [download] = await Promise.all([page.waitForEvent('download'), click(id)]);
    return readFileSync(await download.path());
  }

  /** Draws a frame, and gives the shares of the canvas that are covered, and that are red. */
  const look = (stage) =>
    page.evaluate((stage) => {
      globalThis.runFrames(1, true);
      const context = new OffscreenCanvas(100, 100).getContext('2d', { willReadFrequently: true });
      context.drawImage(document.querySelector(`#${stage} canvas`), 0, 0, 100, 100);
      const { data } = context.getImageData(0, 0, 100, 100);
      const share = (isCounted) =>
        data.filter((_, at) => at % 4 === 0 && isCounted(at)).length / 1e4;
      return {
        covered: share((at) => data[at + 3] === 255),
        red: share((at) => data[at] > data[at + 2] + 80),
      };
    }, stage);

  const open = (view) => page.evaluate((view) => (location.hash = view), view);

  beforeAll(async () => {
    server = spawn(process.execPath, [join(__dirname, '../../examples/web/serve.js')], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const address = await addressPrintedBy(server);
    browser = await launchChromium({ gpu: true });
    page = await browser.newPage({ viewport: { width: 390, height: 700 } });
    page.setDefaultTimeout(20_000);
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (entry) => entry.type() === 'error' && complaints.push(entry.text()));
    await page.addInitScript(takeOverFrames);
    await page.goto(address);
    await shown('/360');
  });

  afterEach(async () => {
    expect(complaints).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  });

  afterAll(async () => {
    await browser?.close();
    server?.kill();
  });

  describe('training', () => {
    test("a phone's first screen has the library's name and the whole 3-D view", async () => {
      expect(await textOf('h1')).toBe('tfjs-smooth-distance');
      const { y, height } = await page.locator('#fit-stage').boundingBox();
      expect(height).toBeGreaterThan(350);
      expect(y + height).toBeLessThan(700);
    });

    test("a red sphere grows into a pale bunny, which is saved in the bunny's own units", async () => {
      const before = await look('fit-stage');
      expect(await numberIn('#fit-score')).toBeLessThan(20);
      await run(120);
      const after = await look('fit-stage');
      expect(await numberIn('#fit-score')).toBeGreaterThan(90);
      expect(after.covered).toBeGreaterThan(2 * before.covered);
      expect(after.red).toBeLessThan(before.red / 3);

      const { data } = parseMesh(await saved('fit-save')).vertices;
      const rows = rowsOf(data.length / 3, 3, (row, axis) => data[3 * row + axis]);
      const gaps = rows
        .map((row) => bruteForceDistance(bunny.positions, row))
        .sort((a, b) => a - b);
      expect(gaps[gaps.length >> 1]).toBeLessThan(0.3);
    });

    test("a dropped file's faces become the target, and its name stays text", async () => {
      await drop(['<img src=x> & co.obj', plateAt(0)]);
      await shown('<img src=x> & co.obj, 2 faces');
      await run(1);
      expect(await textOf('#fit-step')).toBe('1/360');
    });

    test('a bad file is named with its fault, as text, and training goes on', async () => {
      await drop(['<img src=x>.xyz', '1 2 3\n4 5 6\n7 <img> 9\n']);
      await shown('Cannot use <img src=x>.xyz: line 3');
      expect(await page.locator('img').count()).toBe(0);
      await run(1);
      expect(await textOf('#fit-step')).toBe('2/360');
    });
  });

  describe('scoring', () => {
    test('it opens on an example with its heat map', async () => {
      await open('score');
      await shown('IoU');
      expect((await look('score-stage')).red).toBeGreaterThan(0.02);
    });

    test('one file waits for the other, and is measured to its faces', async () => {
      await drop(['scan.unknown', '10 10 2\n20 10 2\n20 30 2\n10 20 2\n']);
      await shown('Now add the reference.');
      await drop(['design.obj', plateAt(0)]);
      await shown('Accuracy\t2\n');
      expect(parsePoints(await saved('save-ply')).data).toHaveLength(12);
    });

    test('two files give their scores, a coloured mesh and a picture', async () => {
      await drop(['a.obj', plateAt(0.4)], ['<b>.obj', plateAt(0)]);
      await shown('Chamfer-L1\t0.4\n');
      expect(await page.locator('#scores').innerText()).toContain(
        'F-score at 0.25\t0%\nF-score at 0.5\t100%',
      );
      expect(JSON.parse(await saved('save-json')).hausdorff).toBeCloseTo(0.4, 12);
      expect(String(await saved('save-svg'))).toContain('>Distance to &#60;b&#62;.obj<');
      const ply = await saved('save-ply');
      expect(String(ply)).toContain('property uchar red');
      expect(parseMesh(ply).vertices.data[2]).toBe(0.4);
    });

    test('aligning moves the result, in the scores and in the file', async () => {
      await click('align');
      await shown('F-score at 0.25\t100%');
      expect(parseMesh(await saved('save-ply')).vertices.data[2]).toBeCloseTo(0, 6);
    });

    test('shapes that cannot be compared say why', async () => {
      await drop(['flat.xyz', '1 2\n3 4\n']);
      await shown('Cannot compare these: the dimension of result must be 3');
    });
  });

  describe('exact against smooth', () => {
    test('keeping clear of the walls, the smooth points come to rest and the exact do not', async () => {
      await open('smooth');
      await shown('At ε = 0.5 ');
      await run(150);
      expect(await numberIn('#exact .at-rest')).toBeLessThan(15);
      expect(await numberIn('#blended .at-rest')).toBeGreaterThan(80);
      expect(await numberIn('#blended .distance')).toBeGreaterThan(
        0.95 * (await numberIn('#exact .distance')),
      );
      expect(await page.locator('.chart polyline').count()).toBe(4);
    });

    test('landing on a dropped outline, both sides come close', async () => {
      await drop([
        'ring.xyz',
        rowsOf(300, 2, (row, axis) => Math.sin(row + 1.57 * axis)).join('\n'),
      ]);
      await shown('300 points in 2-D');
      await page.getByLabel('Task').selectOption('land');
      const distances = () =>
        Promise.all(['#exact', '#blended'].map((side) => numberIn(`${side} .distance`)));
      await run(1);
      const before = await distances();
      await run(40);
      (await distances()).forEach((distance, side) =>
        expect(distance).toBeLessThan(before[side] / 2),
      );
    });

    test('dragging the slider builds only the last ε, and the descent goes on', async () => {
      await page.evaluate(() => {
        globalThis.fieldsDrawn = 0;
        const count = (changes) => (globalThis.fieldsDrawn += changes.length);
        new MutationObserver(count).observe(document.getElementById('field'), { childList: true });
        const slider = document.getElementById('epsilon');
        for (slider.value of [0.02, 0.3, 0.15]) slider.dispatchEvent(new Event('input'));
      });
      await shown('At ε = 0.15 ');
      await run(1);
      expect(await textOf('#ridge-step')).toBe('42');
      expect(await page.evaluate(() => globalThis.fieldsDrawn)).toBe(1);
    });

    test('the controls restart the points and redraw the field', async () => {
      await click('ridge-restart');
      await run(1);
      expect(await textOf('#ridge-step')).toBe('1');
      await page.getByLabel('Method').selectOption('blend');
      await click('cells');
      expect(await page.locator('#field').innerHTML()).toMatch(/blend.*class="cells"/s);
    });
  });
});
