import { cloudOf, queriesFor, QUERY_KINDS, sphere, type Cloud } from './clouds.ts';

/** A kind of query, or a number of diagonals from the middle of the bounding box. */
export type Place = (typeof QUERY_KINDS)[number] | number;

export const DISTANT: Place[] = ['box', 1, 3, 10, 100];

export const nameOf = (place: Place) =>
  typeof place === 'number' ? `${place} × the diagonal` : place;

export function queriesAt(sites: Cloud, place: Place, count: number): Cloud {
  if (typeof place !== 'number') return queriesFor(sites, place, count);
  const ends = [0, 1, 2].map((axis) => {
    const own = sites.data.filter((_, at) => at % 3 === axis).sort();
    return [own[0], own.at(-1)!];
  });
  const radius = place * Math.hypot(...ends.map(([low, high]) => high - low));
  const { data } = sphere(count, 3);
  return cloudOf(count, 3, (row) =>
    ends.map(([low, high], axis) => (low + high) / 2 + radius * data[3 * row + axis]),
  );
}
