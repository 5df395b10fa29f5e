import * as tf from '@tensorflow/tfjs';
import { CASES } from './op-suite.ts';

/** Declares the op suite for a backend that `load` registers in this process. */
export function describeBackend(backend, load = () => {}, declare = describe) {
  declare(`the ops on ${backend}`, () => {
    beforeAll(async () => {
      tf.env().set('PROD', true); // silences the banners
      await load();
      await tf.setBackend(backend);
    });
    test.each(Object.keys(CASES))('%s', async (name) => {
      await CASES[name]();
      expect(tf.getBackend()).toBe(backend);
    });
  });
}
