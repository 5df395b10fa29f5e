/** Writes SVG. It uses no ids and no style sheets, so that many plots can share a page. */
import type { Pixel } from './view.ts';

/** One layer of a plot, with a note for the reader if it had to leave something out. */
export interface Drawing {
  readonly markup: string;
  readonly note?: string;
}

type Attributes = Record<string, string | number>;

export const INK = '#14213d';

const ILLEGAL_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export function escapeText(text: string): string {
  return text
    .replace(ILLEGAL_IN_XML, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `children` are markup, so text must go through `escapeText` first. */
export function element(name: string, attributes: Attributes, children: string[] = []): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) =>
      ` ${key}="${typeof value === 'number' ? +value.toFixed(2) : escapeText(value)}"`,
  );
  const start = `<${name}${pairs.join('')}`;
  return children.length === 0 ? `${start}/>` : `${start}>${children.join('')}</${name}>`;
}

/** `title` and `notes` are plain text, for readers who cannot see the picture. */
export function svgDocument(
  [width, height]: Pixel,
  title: string,
  notes: readonly string[],
  markup: string,
): string {
  const viewBox = `0 0 ${width} ${height}`;
  return element(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox, role: 'img' },
    [
      element('title', {}, [escapeText(title)]),
      element('desc', {}, [escapeText(notes.join('\n'))]),
      markup,
    ],
  );
}

/** Path data for a line through some pixels, in relative steps of a tenth of a pixel. */
export function polyline(pixels: readonly Pixel[]): string {
  const tenths = pixels.map(([x, y]) => [Math.round(10 * x), Math.round(10 * y)]);
  const [start, ...steps] = tenths.map(([x, y], at) => {
    const [lastX, lastY] = tenths[at - 1] ?? [0, 0];
    return `${(x - lastX) / 10} ${(y - lastY) / 10}`;
  });
  return `M${start}l${steps.join(' ').replaceAll(' -', '-')}`;
}
