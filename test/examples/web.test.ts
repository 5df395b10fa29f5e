import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { announceSkip, findChromium, launchChromium, NO_CHROMIUM } from '../support/chromium.ts';

const found = findChromium() !== undefined;
if (!found) announceSkip('the web page', NO_CHROMIUM);

async function addressPrintedBy(server) {
  for await (const line of createInterface(server.stdout)) return line.match(/http\S+/)[0];
  throw new Error('The server stopped before it printed its address');
}

(found ? describe : describe.skip)('the web page', () => {
  const complaints = [];
  let server, browser, page;

  /** Runs some more steps, then reads the page. */
  const after = (steps) =>
    page.evaluate((steps) => {
      for (let frame = 0; frame < steps; frame++) globalThis.runFrame();
      const byId = (id) => document.getElementById(id);
      return {
        step: Number(byId('step').textContent),
        loss: Number(byId('loss').textContent),
        points: byId('points').toDataURL(),
        field: byId('field').innerHTML,
      };
    }, steps);

  beforeAll(async () => {
    server = spawn(process.execPath, [join(__dirname, '../../examples/web/serve.js')], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const address = await addressPrintedBy(server);
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 420, height: 900 } });
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (entry) => entry.type() === 'error' && complaints.push(entry.text()));
    // An emulated GPU shows only a few frames a second, so the tests run the frames.
    await page.addInitScript(() => {
      globalThis.requestAnimationFrame = (next) => (globalThis.runFrame = next);
    });
    await page.goto(address);
    await page.getByText('At ε = 0.1 ').waitFor();
  });

  afterEach(() => expect(complaints).toEqual([]));

  afterAll(async () => {
    await browser?.close();
    server?.kill();
  });

  test('the points move and the loss falls', async () => {
    const [before, later] = [await after(1), await after(25)];
    expect(later.loss).toBeLessThan(before.loss / 2);
    expect(later.points === before.points).toBe(false);
  });

  test('dragging the slider builds only the last ε, and training goes on', async () => {
    const before = await after(1);
    await page.evaluate(() => {
      globalThis.fieldsDrawn = 0;
      const count = (changes) => (globalThis.fieldsDrawn += changes.length);
      new MutationObserver(count).observe(document.getElementById('field'), { childList: true });
      const slider = document.getElementById('epsilon');
      for (slider.value of [0.02, 0.3, 0.45]) slider.dispatchEvent(new Event('input'));
    });
    await page.getByText('At ε = 0.45 ').waitFor();
    const [rebuilt, later] = [await after(1), await after(25)];
    expect(rebuilt.field).toContain('ε = 0.45');
    expect(rebuilt.step).toBe(before.step + 1);
    expect(later.loss).toBeLessThan(rebuilt.loss / 2);
    expect(await page.evaluate(() => globalThis.fieldsDrawn)).toBe(1);
  });

  test('restart scatters the points', async () => {
    const before = await after(20);
    await page.getByRole('button', { name: 'Restart' }).dispatchEvent('click');
    const restarted = await after(1);
    expect(restarted.step).toBe(1);
    expect(restarted.loss).toBeGreaterThan(2 * before.loss);
  });

  test('the controls redraw the field', async () => {
    await page.getByLabel('Method').selectOption('softmin');
    await page.getByLabel('Show ellipsoids').dispatchEvent('click');
    await page.getByLabel('Show cells').dispatchEvent('click');
    expect((await after(1)).field).toMatch(/softmin.*class="cells".*<ellipse/s);
  });
});
