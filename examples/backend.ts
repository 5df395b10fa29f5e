import * as tf from '@tensorflow/tfjs';

// In a variable, so that type checkers and bundlers do not require the optional package.
const NATIVE_PACKAGE = '@tensorflow/tfjs-node';

/** Selects native TensorFlow if it is installed and loads, otherwise `cpu`. Returns the name. */
export async function loadBackend(): Promise<string> {
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
  process.env.TF_ENABLE_ONEDNN_OPTS ??= '0'; // announces itself whatever the log level
  // Silences the banner that advertises the native package.
  tf.env().set('PROD', true);
  try {
    await import(NATIVE_PACKAGE);
    await tf.setBackend('tensorflow');
  } catch {
    await tf.setBackend('cpu');
  }
  return tf.getBackend();
}
