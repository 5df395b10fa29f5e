import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';

/** As data, so that the type checker does not require the package. */
const NATIVE_PACKAGE: string = '@tensorflow/tfjs-node';

/** Those of the backends that this machine can run, each on one thread. */
export async function loadBackends(names: string[]): Promise<string[]> {
  Object.assign(process.env, {
    TF_CPP_MIN_LOG_LEVEL: '2',
    TF_NUM_INTRAOP_THREADS: '1',
    TF_NUM_INTEROP_THREADS: '1',
  });
  tf.env().set('PROD', true);
  await import(NATIVE_PACKAGE).catch(() => console.log('Skipping the tensorflow backend.'));
  return names.filter((name) => tf.findBackendFactory(name));
}
