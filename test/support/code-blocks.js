import { readFileSync } from 'node:fs';

/** The `js` blocks of a Markdown file. Each is a whole program. */
export function codeBlocks(file) {
  return [...readFileSync(file, 'utf8').matchAll(/^```js\n(.*?)^```$/gms)].map((match) => match[1]);
}
