import { describeBackend } from './in-node.ts';

describeBackend('cpu');
