import { warnOfBadNormals } from './columns/normals.ts';
import { PointFileError } from './errors.ts';
import { readColmap } from './formats/colmap.ts';
import { readLas } from './formats/las.ts';
import { readLaz } from './formats/laz.ts';
import { readNpy } from './formats/npy.ts';
import { readNpz } from './formats/npz.ts';
import { readObj } from './formats/obj.ts';
import { readOff } from './formats/off.ts';
import { readPcd } from './formats/pcd.ts';
import { readPly } from './formats/ply.ts';
import { readPtx } from './formats/ptx.ts';
import { readRaw } from './formats/raw.ts';
import { readBinaryStl, readTextStl } from './formats/stl.ts';
import { readTable } from './formats/table.ts';
import type { IdentifiedFile, Kind } from './identify.ts';
import type { AsyncParseOptions, Cloud, Reader, ReadRequest } from './types.ts';

const READERS: Record<Kind, Reader> = {
  ply: readPly,
  pcd: readPcd,
  obj: readObj,
  off: readOff,
  'binary stl': readBinaryStl,
  'text stl': readTextStl,
  gltf: () => {
    throw new PointFileError('glTF is not read synchronously; use parseShape or readShape');
  },
  npy: readNpy,
  npz: readNpz,
  las: readLas,
  laz: () => {
    throw new PointFileError(
      'LAZ (compressed LAS) is not read synchronously; use parsePointsAsync or readPoints',
    );
  },
  bin: readRaw,
  ptx: readPtx,
  colmap: readColmap,
  xyz: (source, request) => readTable(source, request, true),
  table: readTable,
};

export function readCloud(file: IdentifiedFile, request: ReadRequest): Cloud {
  const cloud = READERS[file.kind](file, request);
  warnOfBadNormals(cloud, request.warn);
  return cloud;
}

/** As `readCloud`, and for the formats whose decoders are loaded on demand. */
export async function readAnyCloud(
  file: IdentifiedFile,
  request: ReadRequest & AsyncParseOptions,
): Promise<Cloud> {
  if (file.kind === 'laz') return readLaz(file, request);
  if (file.kind !== 'gltf') return readCloud(file, request);
  const { readGltf } = await import('./formats/gltf/read.ts');
  const cloud = await readGltf(file, request);
  warnOfBadNormals(cloud, request.warn);
  return cloud;
}
