/** Pictures of a field. Nothing here imports TensorFlow.js or Node. */
export type { PlotOptions } from './options.ts';
export { plotField } from './plot-field.ts';
