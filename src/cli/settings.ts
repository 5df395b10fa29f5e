/** Reads and checks the command line. */
import { parseArgs } from 'node:util';
import { checkChoice, checkInteger, describeValue, mismatch } from '../arguments/checks.ts';
import { checkParseOptions, POINT_OPTIONS } from '../io/options.ts';
import type { ParseOptions } from '../io/types.ts';
import type { ShapeView } from '../plot/shape/options.ts';
import type { CompareOptions } from '../shapes/compare-shapes.ts';
import { MAX_SAMPLES } from '../shapes/sample-points.ts';

export interface Threshold {
  /** As in "0.01" or "1%". */
  label: string;
  value: number;
  isShareOfDiagonal: boolean;
}

export interface Settings {
  result: string;
  reference: string;
  thresholds: Threshold[];
  comparing: Omit<CompareOptions, 'thresholds'>;
  reading: Pick<ParseOptions, 'columns' | 'stride'>;
  json: boolean;
  out?: string;
  view?: ShapeView;
}

const DEFAULT_THRESHOLDS = ['0.5%', '1%', '2%'];
const DECIMAL = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const OPTIONS = {
  threshold: { type: 'string', multiple: true },
  samples: { type: 'string' },
  seed: { type: 'string' },
  'to-samples': { type: 'boolean' },
  align: { type: 'boolean' },
  signed: { type: 'boolean' },
  side: { type: 'boolean' },
  columns: { type: 'string' },
  stride: { type: 'string' },
  json: { type: 'boolean' },
  out: { type: 'string' },
  up: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

function parseThreshold(text: string): Threshold {
  const isShareOfDiagonal = text.endsWith('%');
  const digits = isShareOfDiagonal ? text.slice(0, -1) : text;
  const value = Number(digits);
  if (!DECIMAL.test(digits) || value === Infinity)
    throw new RangeError(
      mismatch('--threshold', 'a distance such as 0.01, or a share such as 1%', text),
    );
  if (!isShareOfDiagonal) return { label: String(value), value, isShareOfDiagonal };
  return { label: `${value}%`, value: value / 100, isShareOfDiagonal };
}

function parseInteger(
  name: string,
  text: string | undefined,
  min: number,
  max?: number,
): number | undefined {
  return text === undefined
    ? undefined
    : checkInteger(name, DECIMAL.test(text) ? Number(text) : text, min, max);
}

/** Returns nothing if the help is asked for, and throws on wrong usage. */
export function parseSettings(args: string[]): Settings | undefined {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [command, ...paths] = positionals;
  if (values.help || command === 'help') return undefined;
  if (command !== 'compare') {
    const found = command === undefined ? 'nothing' : describeValue(command);
    throw new RangeError(`the command must be compare, but found ${found}`);
  }
  if (paths.length !== 2)
    throw new RangeError(`compare takes 2 files or folders, but found ${paths.length}`);
  if (values.signed && values.side) throw new RangeError('choose one of --signed and --side');
  if (values.out === '') throw new RangeError('--out needs the name of a folder');

  const reading = {
    columns: values.columns
      ?.split(',')
      .map((name) => (/^\d+$/.test(name.trim()) ? Number(name) : name)),
    stride: parseInteger('--stride', values.stride, 2),
  };
  checkParseOptions(reading, POINT_OPTIONS);
  return {
    result: paths[0],
    reference: paths[1],
    thresholds: (values.threshold ?? DEFAULT_THRESHOLDS).map(parseThreshold),
    comparing: {
      samples: parseInteger('--samples', values.samples, 1, MAX_SAMPLES),
      seed: parseInteger('--seed', values.seed, 0, Number.MAX_SAFE_INTEGER),
      toSamples: values['to-samples'],
      signed: values.side ? 'side' : values.signed,
      align: values.align,
    },
    reading,
    json: values.json ?? false,
    out: values.out,
    view:
      values.up === undefined
        ? undefined
        : { up: checkChoice('--up', values.up, ['y', 'z'] as const) },
  };
}
