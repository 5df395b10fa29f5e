/** What signs and unions cost on imperfect meshes, as ratios to the plain index in the same run. */
import { MeshIndex, setThreads, type MeshBuildOptions } from 'tfjs-smooth-distance/geometry';
import { queriesFor, QUERY_KINDS } from './support/clouds.ts';
import {
  figure,
  milliseconds,
  printTable,
  race,
  secondsOf,
  times,
  verdict,
} from './support/measure.ts';
import { cracked, dragonMesh, withHoles, type TriangleMesh } from './support/meshes.ts';
import { balls, joined, pipes, seamed, stack } from './support/parts.ts';

const QUERIES = 5000;
const TARGETS = { signed: 8, union: 10 };

const dragon = dragonMesh('_res3');
const sizeOf = (mesh: TriangleMesh) => figure(mesh.faces.length / 3);

/** Seconds for the first query of a new index, which prepares the sign. */
function firstQuery(mesh: TriangleMesh, signed: true | 'side'): number {
  const index = MeshIndex.build(mesh, { epsilon: 0 });
  const seconds = secondsOf(() => index.evaluate([[0, 0, 0]], { signed }));
  index.dispose();
  return seconds;
}

const build = (mesh: TriangleMesh, options: MeshBuildOptions) =>
  secondsOf(() => MeshIndex.build(mesh, options).dispose());

async function measureSigns(): Promise<void> {
  const cases: [string, TriangleMesh][] = [
    ['the dragon', dragon],
    ['one face in 100 missing', withHoles(dragon, 100)],
    ['a crack along every edge', cracked(dragon, 1e-7)],
    ['cracks of 5% of an edge', cracked(dragon, 1e-4)],
    ['patches that do not join', seamed()],
    ['pipes with open ends', pipes()],
  ];
  const rows: string[][] = [];
  for (const [name, mesh] of cases) {
    const index = MeshIndex.build(mesh, { epsilon: 0 });
    const { openEdges } = index.inspect();
    const ratios: number[] = [];
    let side = 0;
    for (const kind of QUERY_KINDS) {
      const queries = queriesFor(mesh.vertices, kind, QUERIES);
      const reading = (signed: boolean | 'side') => () =>
        secondsOf(() => index.evaluate(queries, { signed }));
      const seconds = await race(5, {
        plain: reading(false),
        signed: reading(true),
        side: reading('side'),
      });
      ratios.push(seconds.signed / seconds.plain);
      side = Math.max(side, seconds.side / seconds.plain);
    }
    const worst = Math.max(...ratios);
    rows.push([
      name,
      sizeOf(mesh),
      figure(openEdges),
      ...ratios.map(times),
      verdict(worst, worst <= TARGETS.signed),
      times(side),
    ]);
    index.dispose();
  }
  printTable(
    'Time of an exact query with a sign, over that with none',
    ['mesh', 'faces', 'open edges', ...QUERY_KINDS, 'target', "'side', at worst"],
    rows,
  );
}

async function measureRepairs(): Promise<void> {
  const reversed = dragon.faces.toReversed();
  const cases: [string, TriangleMesh][] = [
    ['closed and consistent', balls(8)],
    ['the dragon', dragon],
    ['the dragon, doubled', joined([dragon, { ...dragon, faces: reversed }])],
    ['a crack along every edge', cracked(dragon, 1e-7)],
  ];
  const rows: string[][] = [];
  for (const [name, mesh] of cases) {
    const seconds = await race(5, {
      build: () => build(mesh, { epsilon: 0 }),
      signed: () => firstQuery(mesh, true),
      side: () => firstQuery(mesh, 'side'),
    });
    rows.push([name, sizeOf(mesh), ...Object.values(seconds).map(milliseconds)]);
  }
  printTable('The first signed query', ['mesh', 'faces', 'exact build', 'true', "'side'"], rows);
}

async function measureUnions(): Promise<void> {
  const cases: [string, TriangleMesh][] = [
    ['balls that each cross about 3', balls(9)],
    ['balls that each cross about 10', balls(6)],
    ['blocks that touch', stack()],
    ['balls with holes', withHoles(balls(9), 100)],
  ];
  const rows: string[][] = [];
  for (const [name, mesh] of cases) {
    for (const epsilon of [0.05, 0]) {
      const { plain, union } = await race(5, {
        plain: () => build(mesh, { epsilon }),
        union: () => build(mesh, { epsilon, union: true }),
      });
      const ratio = union / plain;
      const judged = [times(ratio), verdict(ratio, ratio <= TARGETS.union)];
      rows.push([
        name,
        sizeOf(mesh),
        String(epsilon),
        ...[plain, union].map(milliseconds),
        ...judged,
      ]);
    }
  }
  printTable(
    'Builds of 100 parts',
    ['parts', 'faces', 'ε', 'plain', 'union', 'ratio', 'target'],
    rows,
  );
}

setThreads(1);
await measureSigns();
await measureRepairs();
await measureUnions();
