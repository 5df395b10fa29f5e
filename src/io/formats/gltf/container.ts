/** Takes a glTF or GLB file apart into its JSON and its buffers. */
import type { GLTF } from '@gltf-transform/core';
import { describeValue } from '../../../arguments/checks.ts';
import { checkIsBinary } from '../../binary/records.ts';
import { viewOf } from '../../binary/scalars.ts';
import { PointFileError, truncated } from '../../errors.ts';
import { decodeText, fromCodeUnits } from '../../text/codecs.ts';
import type { ReadRequest, Source } from '../../types.ts';

/** Byte offsets in the header of a GLB file, and in that of each chunk. */
const HEADER = { version: 4, length: 8, bytes: 12 };
const CHUNK = { type: 4, bytes: 8 };

export interface Container {
  json: GLTF.IGLTF;
  /** The buffer that a GLB file holds itself. */
  binary?: Uint8Array;
}

export function damaged(cause: string): PointFileError {
  return new PointFileError(`the glTF data is damaged: ${cause}`);
}

function wrongVersion(version: unknown): PointFileError {
  return new PointFileError(`only glTF 2 is read, but the version is ${describeValue(version)}`);
}

function splitChunks(bytes: Uint8Array): Map<string, Uint8Array> {
  const view = viewOf(bytes);
  const checkHolds = (end: number): void => {
    if (end > bytes.length)
      throw truncated(`it takes ${end} bytes`, `the file has ${bytes.length}`);
  };
  checkHolds(HEADER.bytes);
  const version = view.getUint32(HEADER.version, true);
  if (version !== 2) throw wrongVersion(version);
  const length = view.getUint32(HEADER.length, true);
  checkHolds(length);
  const chunks = new Map<string, Uint8Array>();
  for (let at = HEADER.bytes; at + CHUNK.bytes <= length;) {
    const start = at + CHUNK.bytes;
    const end = start + view.getUint32(at, true);
    checkHolds(end);
    const type = fromCodeUnits(bytes.subarray(at + CHUNK.type, start));
    if (!chunks.has(type)) chunks.set(type, bytes.subarray(start, end));
    at = end;
  }
  return chunks;
}

function parseJson(bytes?: Uint8Array): GLTF.IGLTF {
  if (!bytes) throw damaged('it has no JSON chunk');
  // Some exporters pad the chunk with zeros instead of spaces.
  const text = decodeText(bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1));
  const json: GLTF.IGLTF = JSON.parse(text);
  const version = json.asset?.version;
  if (version === undefined) throw damaged('it has no asset.version');
  if (!/^2(\.|$)/.test(version)) throw wrongVersion(version);
  return json;
}

export function openContainer(source: Source): Container {
  if (fromCodeUnits(source.bytes.subarray(0, 4)) !== 'glTF')
    return { json: parseJson(source.bytes) };
  checkIsBinary(source);
  const chunks = splitChunks(source.bytes);
  return { json: parseJson(chunks.get('JSON')), binary: chunks.get('BIN\0') };
}

function decodeDataUri(uri: string): Uint8Array {
  const [header] = /^data:[^,]*;base64,/i.exec(uri) ?? [];
  if (!header) throw damaged('a data URI is not in base64');
  const text = atob(uri.slice(header.length));
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Some exporters leave a file's name as it is, with a bare percent sign. */
function decodeName(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

export async function loadBuffer(
  { uri }: GLTF.IBuffer,
  { binary }: Container,
  { readBeside }: ReadRequest,
): Promise<Uint8Array> {
  if (uri === undefined) {
    if (binary) return binary;
    throw damaged('a buffer has neither a URI nor a binary chunk');
  }
  if (/^data:/i.test(uri)) return decodeDataUri(uri);
  const place = `the geometry is in ${describeValue(uri)}`;
  if (/^([a-z][a-z\d+.-]*:|[/\\])/i.test(uri)) {
    throw new PointFileError(
      `${place}, but a URL or an absolute path is never followed; export the model as one GLB file`,
    );
  }
  if (readBeside) return readBeside(decodeName(uri));
  throw new PointFileError(
    `${place}, another file; use readShape in Node, or export the model as one GLB file`,
  );
}
