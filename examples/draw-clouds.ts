import { interpolateViridis } from 'd3-scale-chromatic';

export interface Panel {
  title: string;
  /** Points within about [−1, 1]. The first two axes are drawn, and the third is depth. */
  rows: number[][];
  /** Colours each point, on a scale that all panels share. */
  distance?: Float64Array;
}

const SIDE = 360;
const TOP = 28;

/** An SVG of clouds side by side. */
export function drawClouds(panels: Panel[]): string {
  const farthest = Math.max(...panels.flatMap(({ distance = [] }) => [...distance])) || 1;
  const groups = panels.map(({ title, rows, distance }, column) => {
    const backToFront = [...rows.keys()].sort((a, b) => (rows[a][2] ?? 0) - (rows[b][2] ?? 0));
    const dots = backToFront.map((row) => {
      const [x, y = 0] = rows[row].map((value) => (value / 1.1) * (SIDE / 2));
      const fill = distance ? interpolateViridis(Math.sqrt(distance[row] / farthest)) : '#556';
      return `<circle cx="${x.toFixed(1)}" cy="${(-y).toFixed(1)}" r="1.8" fill="${fill}"/>`;
    });
    const label = `<text y="${-SIDE / 2 - 6}" text-anchor="middle">${escapeText(title)}</text>`;
    return `<g transform="translate(${(column + 0.5) * SIDE} ${TOP + SIDE / 2})">${label}${dots.join('')}</g>`;
  });
  const size = `width="${panels.length * SIDE}" height="${TOP + SIDE}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="15"><rect ${size} fill="#fff"/>${groups.join('')}</svg>\n`;
}

/** A file's name may hold markup, or control characters that XML forbids. */
function escapeText(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd').replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
