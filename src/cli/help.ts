export const USAGE = 'Usage: tfjs-smooth-distance compare RESULT REFERENCE [options]';

export const HELP = `${USAGE}

Scores a point cloud or mesh against a reference, exactly and in the files' own
units: accuracy, completeness, Chamfer-L1 and -L2, Hausdorff distance, F-scores
and, where they apply, normal consistency and IoU.

Two files give a table. Two folders give CSV, with a row for each pair of files
that share a name, whatever their extensions, and a row for the mean. A folder
of results may also share one reference file.

Options:
  --threshold T   A distance for the F-score, or a share of the reference's
                  diagonal, as in 1%. Repeat it for several. [0.5%, 1%, 2%]
  --samples N     The points to draw on each mesh. [100000]
  --seed N        The seed of those points. [0]
  --to-samples    Measure to a mesh's samples, as most papers do, and not to
                  its surface.
  --align         First move the result rigidly onto the reference.
  --signed        In --out, make distances inside the reference mesh negative.
  --side          The same for distances behind it, where it is a sheet.
  --columns A,B,C The coordinate columns of both files, by name or from 0.
  --stride N      The numbers in a point of a raw .bin file.
  --json          Print JSON.
  --out DIR       Also write both shapes as PLY, coloured by distance, and a
                  picture of them. For folders, the CSV too.
  --up y|z        The upright axis of the picture. [y]
  -h, --help      Show this text.

Formats: PLY, OBJ, OFF, STL, GLB, glTF, PCD, NPY, NPZ, LAS, LAZ, PTX, raw lidar
sweeps and text tables, gzipped or not.

Exit code: 0 if all was scored, 1 if a file was bad or unpaired, 2 for wrong usage.
`;
