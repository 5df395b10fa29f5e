/** A rule for eslint. Unlike those of the import plugins, it counts imports of types too. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const names = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles;
    const files = names
      .filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => resolve(dirname(file), fileName.replace(/(\.ts)?$/, '.ts')));
    imports.set(file, files.filter(existsSync));
  }
  return imports.get(file);
}

function pathBetween(from, to, seen = new Set()) {
  for (const next of importsOf(from)) {
    if (next === to) return [from, to];
    const rest = seen.size < seen.add(next).size && pathBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
}

export const noImportCycles = {
  create: ({ filename, report }) => ({
    Program(node) {
      imports.delete(filename);
      const cycle = pathBetween(filename, filename)?.map((file) => relative('.', file));
      if (cycle) report({ node, message: `Import cycle: ${cycle.join(' → ')}` });
    },
  }),
};
