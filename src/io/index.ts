export { parsePoints } from './parse-points.ts';
export { readPoints } from './read-points.ts';
export type { ParsedPoints, ParseOptions } from './types.ts';
