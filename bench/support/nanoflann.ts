import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Cloud } from './clouds.ts';
import { folder, runProgram } from './shell.ts';

const SOURCE = fileURLToPath(new URL('nanoflann.cpp', import.meta.url));

const drivers = new Map<string, string>();
let missing = false;

function driverFor(dimension: number, real: string): string | undefined {
  const key = `${real}-${dimension}`;
  if (!missing && !drivers.has(key)) {
    const driver = join(folder, key);
    const flags = [
      '-std=c++17',
      '-O3',
      '-march=native',
      `-DDIMENSION=${dimension}`,
      `-DREAL=${real}`,
    ];
    try {
      runProgram('g++', ...flags, SOURCE, '-o', driver);
      drivers.set(key, driver);
    } catch {
      missing = true;
      console.log('Skipping nanoflann: it needs g++ and nanoflann.hpp (Debian: libnanoflann-dev).');
    }
  }
  return drivers.get(key);
}

/**
 * Seconds to build the sites' tree, to build the queries' for the way back, and to search. Also the sum of
 * the distances. All are NaN if nanoflann is absent.
 */
export function runNanoflann(
  sites: Cloud,
  queries: Cloud,
  { rounds = 1, k = 1, ways = 1, real = 'double' } = {},
) {
  const driver = driverFor(sites.dimension, real);
  if (!driver) return { build: NaN, buildBack: NaN, seconds: NaN, sum: NaN };
  const files = [join(folder, 'sites'), join(folder, 'queries')];
  writeFileSync(files[0], sites.data);
  writeFileSync(files[1], queries.data);
  const output = runProgram(driver, ...files, ...[rounds, k, ways].map(String));
  const [build, buildBack, seconds, sum] = output.split(' ').map(Number);
  return { build, buildBack, seconds, sum };
}
