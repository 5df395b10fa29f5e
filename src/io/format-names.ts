/** The values of the `format` option, which are also the extensions that stand for them. */
export const FORMATS = [
  'ply',
  'pcd',
  'obj',
  'off',
  'stl',
  'glb',
  'gltf',
  'npy',
  'npz',
  'las',
  'laz',
  'bin',
  'pcd.bin',
  'ptx',
  'colmap',
  'xyz',
  'xyzn',
  'xyzrgb',
  'pts',
  'asc',
  'csv',
  'tsv',
  'txt',
] as const;

export type Format = (typeof FORMATS)[number];

/** The known format in a name such as "XYZ", ".csv" or "scans/a.PLY.gz". */
export function formatNamedBy(name: string): Format | undefined {
  const dotted = `.${name.toLowerCase().replace(/\.gz$/, '')}`;
  // The last match is the longest: "pcd.bin" rather than "bin".
  return FORMATS.findLast((format) => dotted.endsWith(`.${format}`));
}
