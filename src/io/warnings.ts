import type { Warn } from './types.ts';

/** Bounds both the memory and the noise when a program reads thousands of files. */
const MAX_TOPICS_SHOWN = 100;
const topicsShown = new Set<string>();

/** Holds a file's warnings back until it has been read, since an error makes them moot. */
export class Warnings {
  private readonly byTopic = new Map<string, string>();

  constructor(private readonly path?: string) {}

  readonly warn: Warn = (message, topic = message) => {
    if (!this.byTopic.has(topic)) this.byTopic.set(topic, message);
  };

  get messages(): string[] {
    return [...this.byTopic.values()];
  }

  /** Returns every message, and prints those whose topic is new to the console. */
  publish(): string[] {
    for (const [topic, message] of this.byTopic) {
      if (topicsShown.has(topic) || topicsShown.size === MAX_TOPICS_SHOWN) continue;
      topicsShown.add(topic);
      console.warn(`${this.path ?? 'tfjs-smooth-distance/io'}: ${message}`);
    }
    return this.messages;
  }
}

/** For a caller that shows every file's warnings itself. */
export class QuietWarnings extends Warnings {
  override publish(): string[] {
    return this.messages;
  }
}
