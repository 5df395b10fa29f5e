/** The lettering of a plot. */
import { formatNumber } from './numbers.ts';
import { element, escapeText, INK } from './svg.ts';
import type { Pixel } from './view.ts';

export const FONT_SIZE = 11;
export const TITLE_SIZE = 16;
export const LINE_HEIGHT = 16;
/** A generous width for one character, as a share of the font size. */
const CHARACTER_WIDTH = 0.6;

/** The labels are dark, so they bring their own paper to a dark page. */
export function onPaper([width, height]: Pixel, [left, top]: Pixel, parts: string[]): string {
  const style = {
    transform: `translate(${left} ${top})`,
    fill: INK,
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': FONT_SIZE,
    'text-anchor': 'middle',
  };
  return element('rect', { width, height, rx: 6, fill: '#fff' }) + element('g', style, parts);
}

/** Labels for evenly spaced ticks, skipping as many as it takes to keep them apart. */
export function labels(ticks: { value: number; x: number }[], y: number): string[] {
  const names = ticks.map(({ value }) => formatNumber(value));
  const room = (Math.max(...names.map((name) => name.length)) + 2) * CHARACTER_WIDTH * FONT_SIZE;
  const stride = ticks.length > 1 ? Math.ceil(room / (ticks[1].x - ticks[0].x)) : 1;
  return ticks.flatMap(({ x }, at) => (at % stride === 0 ? [text(names[at], x, y)] : []));
}

export function fitted(line: string, fontSize: number, [width]: Pixel): { 'font-size': number } {
  return { 'font-size': Math.min(fontSize, width / (CHARACTER_WIDTH * line.length)) };
}

export function text(line: string, x: number, y: number, style = {}): string {
  return element('text', { x, y, ...style }, [escapeText(line)]);
}
