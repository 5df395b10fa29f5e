/** Decides which result is compared with which reference. */
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { plural } from '../io/errors.ts';
import { formatNamedBy } from '../io/format-names.ts';
import type { Reporter } from './reporter.ts';
import type { Settings } from './settings.ts';

export interface Pair {
  /** The result's path within its folder. Absent where two files were given. */
  name?: string;
  result: string;
  reference: string;
}

/** "a/scan.01.PLY.gz" gives "a/scan.01". macOS spells accents in its own way. */
function stemOf(name: string): string {
  const unpacked = name.replace(/\.gz$/i, '');
  return unpacked.slice(0, -`.${formatNamedBy(name)}`.length).normalize();
}

async function isFolder(path: string): Promise<boolean> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? new Error(`${path}: there is no such file or folder`) : error;
  });
  return found.isDirectory();
}

/** The files in and below a folder, but for hidden ones and those in the `passedOver` folders. */
async function listFiles(
  folder: string,
  passedOver: string[],
  { fail }: Reporter,
): Promise<string[]> {
  const names: string[] = [];
  const pending = [''];
  for (const prefix of pending) {
    const entries = await readdir(join(folder, prefix), { withFileTypes: true }).catch((error) =>
      fail(error.message),
    );
    for (const entry of entries ?? []) {
      const name = prefix + entry.name;
      if (entry.name.startsWith('.')) continue;
      if (!entry.isDirectory()) names.push(name);
      else if (!passedOver.includes(resolve(folder, name))) pending.push(`${name}/`);
    }
  }
  return names;
}

/** In natural order, so that 2 comes before 10. */
async function listShapes(
  folder: string,
  passedOver: string[],
  reporter: Reporter,
): Promise<string[]> {
  const names = await listFiles(folder, passedOver, reporter);
  const others = names.filter((name) => !formatNamedBy(name));
  if (others.length > 0) {
    const count = plural(others.length, 'file');
    reporter.warn(`${folder}: skipped ${count} of no known format, such as ${others[0]}`);
  }
  const models = new Set(names.filter((name) => formatNamedBy(name) === 'gltf').map(stemOf));
  const isBuffer = (name: string): boolean =>
    formatNamedBy(name) === 'bin' && models.has(stemOf(name));
  const { compare } = new Intl.Collator('en', { numeric: true });
  return names.filter((name) => formatNamedBy(name) && !isBuffer(name)).sort(compare);
}

function groupByStem(names: string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) groups.set(stemOf(name), [...(groups.get(stemOf(name)) ?? []), name]);
  return groups;
}

function pairNames(
  { result, reference }: Settings,
  [results, references]: string[][],
  { fail }: Reporter,
): Pair[] {
  const [resultsByStem, referencesByStem] = [results, references].map(groupByStem);
  const pairs: Pair[] = [];
  const used = new Set<string>();
  for (const name of results) {
    const candidates = referencesByStem.get(stemOf(name)) ?? [];
    const match =
      candidates.length === 1 ? candidates[0] : candidates.find((other) => other === name);
    const path = join(result, name);
    if (match) pairs.push({ name, result: path, reference: join(reference, match) });
    else if (candidates.length === 0) fail(`${path}: no reference of that name is in ${reference}`);
    else fail(`${path}: several references have that name (${candidates.join(', ')})`);
    for (const other of match ? [match] : candidates) used.add(other);
  }
  for (const name of references) {
    if (used.has(name)) continue;
    const reason = resultsByStem.has(stemOf(name)) ? 'name and extension' : 'name';
    fail(`${join(reference, name)}: no result of that ${reason} is in ${result}`);
  }
  return pairs;
}

/** Returns nothing for two files. Each file that is left without a partner is reported. */
export async function pairFolders(
  settings: Settings,
  reporter: Reporter,
): Promise<Pair[] | undefined> {
  const { result, reference, out } = settings;
  const [hasResults, hasReferences] = [await isFolder(result), await isFolder(reference)];
  if (!hasResults && !hasReferences) return undefined;
  if (!hasResults) throw new Error(`${reference} is a folder, so ${result} must be one too`);
  const inputs = [resolve(result), resolve(reference)];
  if (out && inputs.includes(resolve(out)))
    throw new Error(`--out must not be ${out}, or the next run would compare what this one writes`);

  const passedOver = out ? [...inputs, resolve(out)] : inputs;
  const results = await listShapes(result, passedOver, reporter);
  const pairs = hasReferences
    ? pairNames(settings, [results, await listShapes(reference, passedOver, reporter)], reporter)
    : results
        .filter((name) => resolve(result, name) !== resolve(reference))
        .map((name) => ({ name, result: join(result, name), reference }));
  if (pairs.length === 0)
    throw new Error(`found nothing in ${result} to compare with ${reference}`);
  return pairs;
}
