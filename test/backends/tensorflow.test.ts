import { spawnSync } from 'node:child_process';
import { announceSkip } from '../support/chromium.ts';
import { describeBackend } from './in-node.ts';

// Tried in a child process, since an installed package may still lack its native library.
const loads = spawnSync(process.execPath, ['-e', 'require("@tensorflow/tfjs-node")']).status === 0;
if (!loads) {
  announceSkip(
    'the ops on the tensorflow backend',
    '@tensorflow/tfjs-node is absent or does not load',
  );
}

describeBackend(
  'tensorflow',
  () => import('@tensorflow/tfjs-node'),
  loads ? describe : describe.skip,
);
