/** `npm run bench` runs the comparisons with peers. `npm run bench -- NAME…` runs what it names. */
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { setThreads } from 'tfjs-smooth-distance/geometry';

const PEERS = ['peers', 'chamfer', 'dragon', 'sets', 'losses', 'builds', 'meshes', 'reach'];
const ALL = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.ts') && file !== 'run.ts')
  .map((file) => file.slice(0, -3));

const names = process.argv.length > 2 ? process.argv.splice(2) : PEERS;
const unknown = names.find((name) => !ALL.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}"; expected ${ALL.join(', ')}`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of names) {
  setThreads(1);
  await import(`./${name}.ts`);
}
