import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Cloud } from './clouds.ts';

const SOURCE = fileURLToPath(new URL('nanoflann.cpp', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'nanoflann-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

const drivers = new Map<number, string>();
let missing = false;

function driverFor(dimension: number): string | undefined {
  if (!missing && !drivers.has(dimension)) {
    const driver = join(folder, `driver-${dimension}`);
    const flags = ['-std=c++17', '-O3', '-march=native', `-DDIMENSION=${dimension}`];
    try {
      execFileSync('g++', [...flags, SOURCE, '-o', driver], { stdio: 'ignore' });
      drivers.set(dimension, driver);
    } catch {
      missing = true;
      console.log('Skipping nanoflann: it needs g++ and nanoflann.hpp (Debian: libnanoflann-dev).');
    }
  }
  return drivers.get(dimension);
}

/** Seconds to build and to answer all the queries, and the sum of the distances. NaN if absent. */
export function runNanoflann(sites: Cloud, queries: Cloud, rounds = 3) {
  const driver = driverFor(sites.dimension);
  if (!driver) return { build: NaN, seconds: NaN, sum: NaN };
  const files = [join(folder, 'sites'), join(folder, 'queries')];
  writeFileSync(files[0], sites.data);
  writeFileSync(files[1], queries.data);
  const output = execFileSync(driver, [...files, String(rounds)], { encoding: 'utf8' });
  const [build, seconds, sum] = output.split(' ').map(Number);
  return { build, seconds, sum };
}
