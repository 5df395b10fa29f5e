/** Builds an index over a sphere of as many sites as its argument says, in a cold process. */
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { sphere } from './clouds.ts';
import { peakMegabytes, secondsOf } from './measure.ts';

const sites = sphere(Number(process.argv[2]), 3);
const before = process.memoryUsage.rss() / 2 ** 20;
let bytes = 0;
const seconds = secondsOf(() => (bytes = DistanceIndex.build(sites).stats.bytes));
console.log(JSON.stringify({ seconds, bytes, megabytes: peakMegabytes() - before }));
