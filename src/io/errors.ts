/** The file is damaged, ambiguous or of a kind that is not read. */
export class PointFileError extends Error {
  override name = 'PointFileError';
}

export function lineError(lineNumber: number, cause: string): PointFileError {
  return new PointFileError(`line ${lineNumber}: ${cause}`);
}

export function truncated(claim: string, found: string): PointFileError {
  return new PointFileError(`the file is truncated or its header is wrong: ${claim}, but ${found}`);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
