const CLEAR_LINE = '\r\x1b[K';

export interface Output {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** A file's name may hold codes that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

/** Writes progress, warnings and errors, apart from the results. */
export class Reporter {
  readonly errors: string[] = [];
  private showsProgress = false;

  constructor(private readonly output: Output) {}

  /** One line that the next replaces, and only on a terminal. */
  progress(text: string): void {
    if (!this.output.isTTY) return;
    this.output.write(CLEAR_LINE + printable(text).slice(0, (this.output.columns || 80) - 1));
    this.showsProgress = true;
  }

  endProgress(): void {
    if (this.showsProgress) this.output.write(CLEAR_LINE);
    this.showsProgress = false;
  }

  readonly warn = (message: string): void => this.writeLine(`warning: ${message}`);

  readonly fail = (message: string): void => {
    this.errors.push(message);
    this.writeLine(`error: ${message}`);
  };

  private writeLine(text: string): void {
    this.endProgress();
    this.output.write(`${printable(text)}\n`);
  }
}
