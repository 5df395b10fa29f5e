/**
 * Trains a small model to grow a sphere into a scan, then scores, draws and saves the result.
 *
 *   npm start                        the Stanford bunny
 *   npm start -- part.stl            your own mesh or points, in any format that `readShape` knows
 *   npm start -- table.csv lon,lat   with the columns to use, by name or from 0
 */
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import {
  compareShapes,
  DistanceIndex,
  MeshIndex,
  normalizePoints,
  samplePoints,
  type FlatPoints,
  type Shape,
} from 'tfjs-smooth-distance';
import { readShape, writeShape } from 'tfjs-smooth-distance/io';
import { plotShape, sideBySide } from 'tfjs-smooth-distance/plot';
import { loadBackend } from './backend.ts';
import { BUNNY } from './shapes/bunny.ts';
import { rowsOf } from './shapes/rows.ts';
import type { Scan } from './shapes/scan.ts';
import { verdictOn, type Verdict } from './shapes/verdict.ts';
import { surfaceOf } from './wrap/surface.ts';
import { STEPS, train } from './wrap/train.ts';
import { makeWarp } from './wrap/warp.ts';

/** The index holds the whole scan. This many of its points pull on the surface. */
const SAMPLE_SIZE = 20_000;
const SAVED_SPACING = 0.035;
const MAX_TITLE = 40;

/** The model's surface in the scan's own coordinates, with each vertex's distance to the scan. */
interface Fit extends Verdict {
  shape: Shape;
  distances: Float64Array;
  picture: string;
}

async function loadScan(path?: string, names?: string): Promise<Scan> {
  if (!path) return BUNNY;
  const columns = names?.split(',').map((name) => (/^\d+$/.test(name) ? Number(name) : name));
  // npm runs scripts in the project's folder, and keeps the caller's in INIT_CWD.
  const scan = await readShape(resolve(process.env.INIT_CWD ?? '.', path), { columns });
  if (scan.dropped > 0) console.log(`Dropped ${scan.dropped} rows that are not finite`);
  if ('data' in scan && scan.data.length === 0) throw new Error(`${path} holds no points`);
  return scan;
}

/** Meshes are 2-D or 3-D. In other dimensions the vertices stand for the surface. */
function shapeOf(vertices: FlatPoints, cells: number[][]): Shape {
  if (vertices.dimension === 3) return { vertices, faces: cells };
  return vertices.dimension === 2 ? { vertices, segments: cells } : vertices;
}

function assess(title: string, vertices: FlatPoints, cells: number[][], scan: Scan): Fit {
  const shape = shapeOf(vertices, cells);
  const scores = compareShapes(shape, scan);
  const verdict = verdictOn(scores, 'faces' in scan);
  const { distances } = compareShapes(vertices, scan, { samples: 1 }).fromResult;
  const onePercent = scores.fScores[1].threshold || 1;
  const picture = plotShape(shape, {
    title,
    caption: `F-score ${verdict.fScore} at 1% of the diagonal${verdict.warning ? ': a poor fit' : ''}`,
    values: distances.map((distance) => distance / onePercent),
    range: [0, 3],
    label: 'Distance to the scan, in % of its diagonal',
  });
  return { ...verdict, shape, distances, picture };
}

async function main(path?: string, columns?: string): Promise<void> {
  const scan = await loadScan(path, columns);
  // Tensors are float32, so the model works on a copy that is centred and scaled.
  const cloud = normalizePoints(
    'faces' in scan ? samplePoints(scan, SAMPLE_SIZE, { seed: 0 }) : scan,
  );
  const index =
    'faces' in scan
      ? MeshIndex.build({ vertices: cloud.apply(scan.vertices), faces: scan.faces })
      : await DistanceIndex.buildAsync(cloud);
  const size = `${index.size.toLocaleString('en-US')} ${'faces' in scan ? 'faces' : 'points'}`;
  console.log(`Indexed ${size} in ${cloud.dimension}-D; training on ${await loadBackend()}`);

  const sample = rowsOf(cloud, SAMPLE_SIZE);
  const warp = makeWarp(sample);
  const fitNow = (title: string): Fit => {
    const { vertices, cells } = surfaceOf(warp, SAVED_SPACING);
    return assess(title, cloud.restore(vertices), cells, scan);
  };

  const before = fitNow('Before');
  for (const { step, loss } of train(warp, index, sample)) {
    if (step === 1 || step % 50 === 0)
      console.log(`step ${String(step).padStart(3)}/${STEPS}  loss ${loss.toFixed(4)}`);
  }
  const after = fitNow('After');
  console.log(`F-score at 1% of the diagonal: ${before.fScore} before, ${after.fScore} after`);
  if (after.warning) console.log(after.warning);

  const name = path ? basename(path) : 'The Stanford bunny';
  const title = name.length > MAX_TITLE ? `${name.slice(0, MAX_TITLE)}…` : name;
  const saved = `out/fitted.${'vertices' in after.shape ? 'ply' : 'csv'}`;
  mkdirSync('out', { recursive: true });
  writeFileSync(
    'out/before-after.svg',
    sideBySide('Before and after', [plotShape(scan, { title }), before.picture, after.picture]),
  );
  await writeShape(saved, after.shape, { values: after.distances });
  console.log(`Wrote out/before-after.svg, and ${saved} in the scan's own coordinates`);
}

main(process.argv[2], process.argv[3]).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
