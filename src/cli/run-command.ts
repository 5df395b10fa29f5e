import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile } from '../io/write/replace-file.ts';
import { compareFiles } from './compare-files.ts';
import {
  formatCsv,
  formatJson,
  formatTable,
  meanScores,
  type ScoredPair,
} from './format-scores.ts';
import { HELP, USAGE } from './help.ts';
import { type Pair, pairFolders } from './pair-files.ts';
import { type Output, Reporter } from './reporter.ts';
import { saveDistances } from './save-distances.ts';
import { parseSettings, type Settings } from './settings.ts';

const EXIT = { done: 0, badFile: 1, wrongUsage: 2 };

/** A failure is reported, and stops no other pair. Only the scores are kept, not the distances. */
async function scorePair(
  pair: Pair,
  settings: Settings,
  reporter: Reporter,
): Promise<ScoredPair | undefined> {
  const report = (error: Error): void => reporter.fail(error.message);
  const comparison = await compareFiles(pair, settings, reporter).catch(report);
  if (!comparison) return undefined;
  if (settings.out)
    await saveDistances(settings.out, pair, comparison, settings.view).catch(report);
  const scores = { ...pair, ...comparison, fromResult: undefined, fromReference: undefined };
  return scores;
}

async function compare(settings: Settings, stdout: Output, reporter: Reporter): Promise<void> {
  const { result, reference, thresholds, json, out } = settings;
  const pairs = await pairFolders(settings, reporter);
  if (out) await fs.mkdir(out, { recursive: true });
  if (!pairs) {
    const scores = await scorePair({ result, reference }, settings, reporter);
    if (scores) stdout.write(json ? formatJson(scores) : formatTable(scores, thresholds));
    return;
  }
  const scored: ScoredPair[] = [];
  for (const [at, pair] of pairs.entries()) {
    reporter.progress(`${at + 1}/${pairs.length} ${pair.name}`);
    const scores = await scorePair(pair, settings, reporter);
    if (scores) scored.push(scores);
  }
  reporter.endProgress();
  const csv = formatCsv(scored, thresholds);
  stdout.write(
    json ? formatJson({ pairs: scored, mean: meanScores(scored), errors: reporter.errors }) : csv,
  );
  if (out) await replaceFile(fs, join(out, 'scores.csv'), csv);
}

/** Returns the exit code. */
export async function runCommand(
  args: string[],
  { stdout, stderr }: { stdout: Output; stderr: Output },
): Promise<number> {
  const reporter = new Reporter(stderr);
  let settings: Settings | undefined;
  try {
    settings = parseSettings(args);
  } catch (error) {
    // Node's own messages go on with advice about dashes.
    reporter.fail((error as Error).message.split(/\.\s/)[0]);
    stderr.write(`${USAGE}\nSee --help for the options.\n`);
    return EXIT.wrongUsage;
  }
  if (!settings) stdout.write(HELP);
  else await compare(settings, stdout, reporter).catch((error) => reporter.fail(error.message));
  return reporter.errors.length > 0 ? EXIT.badFile : EXIT.done;
}
