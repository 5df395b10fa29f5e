import type { FlatPoints } from 'tfjs-smooth-distance/geometry';

export interface Surface {
  vertices: FlatPoints;
  faces: Uint32Array;
}

/** What a file holds. */
export type Scan = FlatPoints | Surface;
