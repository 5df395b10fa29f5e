import bunny from 'bunny';
import { flatOf } from './rows.ts';
import type { Surface } from './scan.ts';

const surfaceAt = (rows: number[][]): Surface => ({
  vertices: flatOf(rows),
  faces: Uint32Array.from(bunny.cells.flat()),
});

/** The Stanford bunny, which is about 10 units tall. */
export const BUNNY = surfaceAt(bunny.positions);

/** A stand-in for a reconstruction: the bunny, with waves of error through it. */
export const warpedBunny = (): Surface =>
  surfaceAt(
    bunny.positions.map(([x, y, z]) => [
      x + 0.16 * Math.sin(1.1 * y + 1),
      y + 0.12 * Math.sin(1.3 * z + x),
      z + 0.16 * Math.sin(0.9 * x + 0.5 * y),
    ]),
  );
