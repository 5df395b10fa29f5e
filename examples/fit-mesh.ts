/**
 * Deforms a sphere mesh into the mesh or cloud in a file, or else the Stanford bunny, and saves it:
 * npx tsx examples/fit-mesh.ts [FILE] [--steps 300] [--out out/fitted-mesh.ply]
 */
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import bunny from 'bunny';
import {
  compareShapes,
  gatherRows,
  normalizePoints,
  sampleFarthest,
  sampleSurface,
} from 'tfjs-smooth-distance';
import { readShape, writeShape } from 'tfjs-smooth-distance/io';
import { loadBackend } from './backend.ts';
import { sphereFit } from './mesh-fit/sphere-fit.ts';

const TARGET_POINTS = 5000;
const POOR_F_SCORE = 0.8;

async function fitMesh(file: string | undefined, steps: number, out: string): Promise<void> {
  if (!(Number.isInteger(steps) && steps >= 0)) throw new Error('--steps must be a whole number');
  const target = file ? await readShape(file) : { vertices: bunny.positions, faces: bunny.cells };
  console.log(`backend: ${await loadBackend()}`);

  // Tensors are float32, so train in a frame where the target fills [−1, 1].
  const frame = normalizePoints('vertices' in target ? target.vertices : target);
  if (frame.dimension !== 3) throw new Error(`${file} is ${frame.dimension}-D, and must be 3-D`);
  const size = frame.data.length / 3;
  const points =
    'vertices' in target
      ? sampleSurface({ ...target, vertices: frame }, TARGET_POINTS, { seed: 0 }).points
      : gatherRows(frame, sampleFarthest(frame, Math.min(size, TARGET_POINTS)));

  const { mesh, step } = sphereFit(points);
  for (let seed = 1; seed <= steps; seed++) step(seed);

  const fitted = { vertices: frame.restore(mesh.vertices), faces: mesh.faces };
  const { chamferL1, fScores } = compareShapes(fitted, target, { samples: 20_000 });
  const { fScore, threshold } = fScores[1];
  console.log(`Chamfer-L1 ${chamferL1.toPrecision(3)}`);
  console.log(
    `F-score ${fScore.toFixed(3)} within ${threshold.toPrecision(3)}, 1% of the diagonal`,
  );
  if (fScore < POOR_F_SCORE) {
    console.log(
      'The score is poor: a sphere cannot follow holes or separate pieces, or a sparse cloud.',
    );
  }
  await mkdir(dirname(out), { recursive: true });
  await writeShape(out, fitted);
  console.log(`saved ${out}`);
}

try {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: {
      steps: { type: 'string', default: '300' },
      out: { type: 'string', default: 'out/fitted-mesh.ply' },
    },
  });
  if (positionals.length > 1) throw new Error(`expected one file, but found ${positionals.length}`);
  await fitMesh(positionals[0], Number(values.steps), values.out);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
