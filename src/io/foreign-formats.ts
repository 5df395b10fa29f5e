/** Formats that are not read, and are named so that none passes for a table of points. */
import { PointFileError } from './errors.ts';

const TO_PLY = 'convert it to PLY';
const TO_XYZ = 'convert it with gdal_translate -of XYZ';
const TO_POINTS_3D = 'read the points3D.txt beside it';
const ESRI_KEY = '(ncols|nrows|[xy]ll(corner|center)|cellsize|nodata_value)[ \\t]+\\S+\\s+';

/** The start of the file, what it is, and what to do. */
const FOREIGN_FORMATS: [RegExp, string, string][] = [
  [new RegExp(`^\\s*(${ESRI_KEY}){4}`, 'i'), 'an Esri ASCII grid of heights', TO_XYZ],
  [/^\s*((north|south|east|west):.*\s+){4}/i, 'a GRASS ASCII grid of heights', TO_XYZ],
  [/^DSAA\s/, 'a Surfer grid of heights', TO_XYZ],
  [/^# Image list with two lines/, "COLMAP's list of images", TO_POINTS_3D],
  [/^# Camera list with one line/, "COLMAP's list of cameras", TO_POINTS_3D],
  [/^# vtk DataFile/, 'a VTK file', TO_PLY],
  [/^\$MeshFormat/, 'a Gmsh file', TO_PLY],
  [/^ASTM-E57/, 'an E57 file', TO_PLY],
  [/^DRACO/, 'a Draco file', TO_PLY],
  [/^CCB\d/, 'a CloudCompare project', TO_PLY],
  [/^\x89HDF/, 'an HDF5 file', 'save its points as NPY'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data', 'fetch it with git lfs pull'],
];

export function checkNotForeign(start: string): void {
  const [, what, advice] = FOREIGN_FORMATS.find(([signature]) => signature.test(start)) ?? [];
  if (what) throw new PointFileError(`the file is ${what}; ${advice}`);
}
