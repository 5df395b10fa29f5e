export { parseMesh } from './parse-mesh.ts';
export { parsePoints, parsePointsAsync } from './parse-points.ts';
export { parseShape } from './parse-shape.ts';
export { readMesh, readPoints, readShape } from './read-file.ts';
export type {
  AsyncParseOptions,
  MeshOptions,
  ParsedMesh,
  ParsedPoints,
  ParsedShape,
  ParseOptions,
} from './types.ts';
export { formatShape } from './write/format-shape.ts';
export type { FormatOptions, WriteOptions } from './write/types.ts';
export { writeShape } from './write/write-shape.ts';
