/** Pictures of shapes and of fields. Nothing here imports TensorFlow.js or Node. */
export { heatColors } from './heat-colors.ts';
export type { PlotOptions } from './options.ts';
export { plotField } from './plot-field.ts';
export { plotShape } from './plot-shape.ts';
export type { PlotShapeOptions, ShapeView } from './shape/options.ts';
export { sideBySide } from './side-by-side.ts';
