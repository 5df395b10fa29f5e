/** `MeshIndex` against three-mesh-bvh's `closestPointToPoint`, on one thread. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MeshIndex, setThreads } from 'tfjs-smooth-distance/geometry';
import {
  queriesFor,
  QUERY_KINDS,
  rowsIn,
  scaled,
  sizeOf,
  sphere,
  type Cloud,
} from './support/clouds.ts';
import {
  bestOf,
  figure,
  inNewProcess,
  milliseconds,
  printTable,
  race,
  secondsOf,
  times,
  verdict,
} from './support/measure.ts';
import {
  cracked,
  DRAGON_RESOLUTIONS,
  dragonMesh,
  globe,
  withHoles,
  type TriangleMesh,
} from './support/meshes.ts';
import { buildSeconds, meshBvh } from './support/three.ts';

const QUERIES = 30_000;
const TIMED_ALONE = 1000;
/** How many times as fast as the peer each reading should be. */
const TARGETS = { exact: 8, signed: 3, smooth: 3, 'signed, smooth': 3 };
type Reading = keyof typeof TARGETS;
const READINGS = Object.keys(TARGETS) as Reading[];

const microseconds = (seconds: number) =>
  figure(1e6 * seconds, seconds < 1e-5 ? 2 : seconds < 1e-4 ? 1 : 0, ' µs');
const ownBuild = (mesh: TriangleMesh) =>
  secondsOf(() => MeshIndex.build(mesh, { epsilon: 0 }).dispose());

/** For each contender, a function from queries to one that times them. */
function contendersOn(mesh: TriangleMesh) {
  const [exact, smooth] = [0, 0.05].map((epsilon) => MeshIndex.build(mesh, { epsilon }));
  const reading = (index: MeshIndex, signed: boolean) => (queries: Cloud) => () =>
    secondsOf(() => index.evaluate(queries, { signed }));
  const peer = meshBvh(mesh);
  const all = {
    peer,
    exact: reading(exact, false),
    signed: reading(exact, true),
    smooth: reading(smooth, false),
    'signed, smooth': reading(smooth, true),
  };
  /** Seconds a query, once the peer is seen to find the same distances in its float32. */
  async function compare(queries: Cloud) {
    const expected = new Float64Array(sizeOf(queries));
    const turns = READINGS.map((name) => [name, all[name](queries)]);
    const seconds = await race<Reading | 'peer'>(3, {
      ...Object.fromEntries(turns),
      peer: peer(queries, expected),
    });
    const { distance } = exact.evaluate(queries);
    if (!distance.every((d, row) => Math.abs(d - expected[row]) < 1e-6))
      throw new Error("The distances are not three-mesh-bvh's");
    return (name: keyof typeof all) => seconds[name] / expected.length;
  }
  /** The slowest of some queries, each in a call of its own and at its best in three passes. */
  function slowest(name: keyof typeof all, queries: Cloud): number {
    const turns = rowsIn(queries).map((row) =>
      all[name]({ data: Float64Array.from(row), dimension: 3 }),
    );
    const passes = [1, 2, 3].map(() => turns.map((turn) => turn()));
    return Math.max(...turns.map((_, row) => Math.min(...passes.map((pass) => pass[row]))));
  }
  return { compare, slowest };
}

async function compareOnDragon(dragon: TriangleMesh): Promise<void> {
  const { compare, slowest } = contendersOn(dragon);
  const rows: string[][] = [];
  for (const kind of QUERY_KINDS) {
    const mean = await compare(queriesFor(dragon.vertices, kind, QUERIES));
    const few = queriesFor(dragon.vertices, kind, TIMED_ALONE);
    for (const name of ['peer', ...READINGS] as const) {
      const ratio = mean('peer') / mean(name);
      const judged =
        name === 'peer' ? ['', ''] : [times(ratio), verdict(ratio, ratio >= TARGETS[name])];
      const label = name === 'peer' ? 'three-mesh-bvh' : name;
      rows.push([
        kind,
        label,
        microseconds(mean(name)),
        microseconds(slowest(name, few)),
        ...judged,
      ]);
    }
  }
  printTable(
    `${figure(QUERIES)} queries on the dragon's ${figure(dragon.faces.length / 3)} faces`,
    ['queries', 'reading', 'mean', 'slowest alone', 'as fast', 'target'],
    rows,
  );
}

async function compareHardCases(dragon: TriangleMesh): Promise<void> {
  const near = queriesFor(dragon.vertices, 'near', 2000);
  const cases: [string, TriangleMesh, Cloud][] = [
    ['one face in 100 missing', withHoles(dragon, 100), near],
    ['a crack along every edge', cracked(dragon, 1e-7), near],
    ['about 100 diagonals away', dragon, scaled(sphere(100, 3), 27)],
    ['the middle of a sphere', globe(155), scaled(sphere(20, 3), 1e-3)],
  ];
  const rows: string[][] = [];
  for (const [name, mesh, queries] of cases) {
    const mean = await contendersOn(mesh).compare(queries);
    rows.push([name, ...(['peer', ...READINGS] as const).map((own) => microseconds(mean(own)))]);
  }
  printTable(
    'Hard cases, each of about 48,000 faces',
    ['case', 'three-mesh-bvh', ...READINGS],
    rows,
  );
}

function bytesOfIndex({ vertices, faces }: TriangleMesh): number {
  const folder = mkdtempSync(join(tmpdir(), 'mesh-'));
  try {
    writeFileSync(join(folder, 'vertices'), vertices.data);
    writeFileSync(join(folder, 'faces'), faces);
    return inNewProcess('mesh-process.ts', folder).bytes;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measureGrowth(): Promise<void> {
  const rows: string[][] = [];
  for (const resolution of DRAGON_RESOLUTIONS) {
    const mesh = dragonMesh(resolution);
    const count = mesh.faces.length / 3;
    const build = await race(count < 1e5 ? 9 : 3, {
      own: () => ownBuild(mesh),
      peer: () => buildSeconds(mesh),
    });
    const near = queriesFor(mesh.vertices, 'near', QUERIES);
    const query = (epsilon: number, signed: boolean) => {
      const index = MeshIndex.build(mesh, { epsilon });
      const seconds = bestOf(2, () => index.evaluate(near, { signed }))();
      index.dispose();
      return microseconds(seconds / QUERIES);
    };
    rows.push([
      figure(count),
      milliseconds(build.own),
      milliseconds(build.peer),
      verdict(build.own, build.own <= build.peer),
      figure(bytesOfIndex(mesh) / count, 0, ' B'),
      query(0, false),
      query(0, true),
      query(0.05, false),
    ]);
  }
  printTable(
    'Growth, with `near` queries',
    [
      'faces',
      'exact build',
      'three-mesh-bvh',
      'target',
      'memory a face',
      'exact',
      'signed',
      'smooth',
    ],
    rows,
  );
}

setThreads(1);
await compareOnDragon(dragonMesh('_res3'));
await compareHardCases(dragonMesh('_res3'));
await measureGrowth();
