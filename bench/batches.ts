/** The same queries in calls of different sizes. A small call cannot be sorted, and pays for its arrays. */
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { dragon, queriesFor, QUERY_KINDS, type Cloud } from './support/clouds.ts';
import { figure, printTable, race, secondsOf, times } from './support/measure.ts';
import { nanoflann } from './support/peers.ts';

const sites = dragon(100250);
const index = DistanceIndex.build(sites);

function inCallsOf(size: number, { data, dimension }: Cloud) {
  const call = { data: new Float64Array(size * dimension), dimension };
  return () =>
    secondsOf(() => {
      for (let from = 0; from < data.length;) {
        for (let at = 0; at < call.data.length; at++) call.data[at] = data[from++];
        index.evaluate(call);
      }
    });
}

const rows: string[][] = [];
for (const size of [1, 1000, 1_000_000]) {
  const count = Math.max(size, 100_000);
  const row = [figure(size)];
  for (const kind of QUERY_KINDS) {
    const queries = queriesFor(sites, kind, count);
    const best = await race(size > 1000 ? 3 : 5, {
      ours: inCallsOf(size, queries),
      peer: nanoflann(sites)(queries),
    });
    row.push(`${figure((1e9 * best.ours) / count, 0, ' ns')}, ${times(best.peer / best.ours)}`);
  }
  rows.push(row);
}
printTable(
  'Batch size: time per query, and speed-up over nanoflann',
  ['batch', ...QUERY_KINDS],
  rows,
);
