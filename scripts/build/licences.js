import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^(.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)/;
const IN_GLTF_READER = ['node_modules/@gltf-transform/core', 'node_modules/property-graph'];

function packagesIn(moduleId) {
  if (moduleId.endsWith('gltf-transform.js')) return IN_GLTF_READER;
  return moduleId.match(PACKAGE_FOLDER)?.[1] ?? [];
}

function licenceIn(folder) {
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}\n`;
}

/** Ends each file with the licences of the packages that are bundled into it. */
export const appendLicences = {
  name: 'append-licences',
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      const folders = new Set(chunk.moduleIds?.flatMap(packagesIn));
      if (folders.size > 0) chunk.code += `\n/*!\n${[...folders].map(licenceIn).join('\n')}*/\n`;
    }
  },
};
