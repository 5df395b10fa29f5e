/** The parsers for a file on disk, in Node. */
import { PointFileError } from './errors.ts';
import { checkPath, nodeFileSystem } from './node.ts';
import { ASYNC_OPTIONS, type CheckedOptions, checkParseOptions, MESH_OPTIONS } from './options.ts';
import { parseAnyMesh } from './parse-mesh.ts';
import { parseAnyPoints } from './parse-points.ts';
import { parseAnyShape } from './parse-shape.ts';
import { readBeside } from './read-beside.ts';
import type {
  AsyncParseOptions,
  MeshOptions,
  ParsedMesh,
  ParsedPoints,
  ParsedShape,
} from './types.ts';
import { QuietWarnings, Warnings } from './warnings.ts';

interface Parser<Result> {
  /** The noun in the names of its two functions. */
  noun: string;
  options: readonly string[];
  parse(bytes: Uint8Array, options: CheckedOptions, warnings: Warnings): Promise<Result>;
}

async function readFile<Result>(
  path: string,
  options: AsyncParseOptions,
  parser: Parser<Result>,
  warnings = new Warnings(path),
): Promise<Result> {
  checkPath(path);
  const checked = checkParseOptions(options, parser.options, path);
  const { noun } = parser;
  const fs = nodeFileSystem(`read${noun}`, `pass the bytes of the file to parse${noun}`);
  checked.readBeside = (name) => readBeside(fs, path, name);
  const bytes = await fs.readFile(path);
  try {
    return await parser.parse(bytes, checked, warnings);
  } catch (error) {
    throw error instanceof PointFileError ? new PointFileError(`${path}: ${error.message}`) : error;
  }
}

/**
 * Reads a point file from disk, in Node. It is `parsePointsAsync` with the extension as the default
 * `format`, and with the path at the start of each error about the file.
 *
 * ```js
 * const { data, dimension, dropped } = await readPoints('scan.ply.gz');
 * ```
 */
export function readPoints(path: string, options: AsyncParseOptions = {}): Promise<ParsedPoints> {
  return readFile(path, options, { noun: 'Points', options: ASYNC_OPTIONS, parse: parseAnyPoints });
}

/** Reads a mesh from disk, in Node. It is to `parseMesh` what `readPoints` is to `parsePoints`. */
export function readMesh(path: string, options: MeshOptions = {}): Promise<ParsedMesh> {
  return readFile(path, options, { noun: 'Mesh', options: MESH_OPTIONS, parse: parseAnyMesh });
}

const SHAPE_PARSER = { noun: 'Shape', options: ASYNC_OPTIONS, parse: parseAnyShape };

/** Reads a mesh or points from disk, in Node. It is to `parseShape` what `readPoints` is to `parsePoints`. */
export function readShape(path: string, options: AsyncParseOptions = {}): Promise<ParsedShape> {
  return readFile(path, options, SHAPE_PARSER);
}

/** For the command, which shows the warnings itself. No entry point exports this. */
export function readShapeQuietly(path: string, options: AsyncParseOptions): Promise<ParsedShape> {
  return readFile(path, options, SHAPE_PARSER, new QuietWarnings());
}
