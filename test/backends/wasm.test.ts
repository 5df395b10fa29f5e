import { describeBackend } from './in-node.ts';

describeBackend('wasm', () => import('@tensorflow/tfjs-backend-wasm'));
