import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Cloud } from './clouds.ts';
import type { TriangleMesh } from './meshes.ts';
import { folder, runProgram } from './shell.ts';

const SOURCE = fileURLToPath(new URL('embree.cpp', import.meta.url));
const DRIVER = join(folder, 'embree');

function compile(): boolean {
  try {
    runProgram('g++', '-std=c++17', '-O3', '-march=native', SOURCE, '-lembree3', '-o', DRIVER);
    return true;
  } catch {
    console.log('Skipping Embree: it needs g++ and Embree 3 (Debian: libembree-dev).');
    return false;
  }
}

const isPresent = compile();

/** Seconds to build and to answer all the queries, and the sum of the distances. NaN if absent. */
export function runEmbree({ vertices, faces }: TriangleMesh, queries: Cloud, rounds = 2) {
  if (!isPresent) return { build: NaN, seconds: NaN, sum: NaN };
  const files = [vertices.data, faces, queries.data].map((array, at) => {
    writeFileSync(join(folder, `embree-${at}`), array);
    return join(folder, `embree-${at}`);
  });
  const [build, seconds, sum] = runProgram(DRIVER, ...files, String(rounds))
    .split(' ')
    .map(Number);
  return { build, seconds, sum };
}
