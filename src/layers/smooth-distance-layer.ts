import * as tf from '@tensorflow/tfjs';
import { checkOptions, mismatch } from '../arguments/checks.ts';
import { transposeCall } from '../arguments/points.ts';
import { DistanceIndex } from '../quadtree-evd/distance-index.ts';
import { kindOf } from '../saving/envelope.ts';
import { MeshIndex } from '../mesh/mesh-index.ts';
import { checkAnyIndex } from '../ops/inputs/batch.ts';
import { smoothDistance } from '../ops/smooth-distance.ts';
import { shapeMismatch } from '../ops/inputs/tensor-arguments.ts';
import { fromBase64, toBase64 } from './base64.ts';
import { checkLossOptions, DISTANCE_LOSS_OPTIONS, type DistanceLossOptions } from './losses.ts';

type LayerArgs = NonNullable<ConstructorParameters<typeof tf.layers.Layer>[0]>;

export interface SmoothDistanceLayerArgs extends LayerArgs, DistanceLossOptions {
  index: DistanceIndex | MeshIndex;
}

const LAYER_ARGS = [
  'inputShape',
  'batchInputShape',
  'batchSize',
  'dtype',
  'inputDType',
  'name',
  'trainable',
  'weights',
];

class SmoothDistanceLayer extends tf.layers.Layer {
  static readonly className = 'SmoothDistance';
  private readonly index: DistanceIndex | MeshIndex;
  private readonly options: DistanceLossOptions;

  constructor(args: SmoothDistanceLayerArgs) {
    super(args);
    this.index = checkAnyIndex('index', args.index);
    this.options = checkLossOptions(this.index, args);
  }

  override computeOutputShape(inputShape: tf.Shape | tf.Shape[]): tf.Shape {
    const shape = Array.isArray(inputShape[0])
      ? this.only(inputShape as tf.Shape[])
      : (inputShape as tf.Shape);
    const { dimension } = this.index;
    if ((shape.at(-1) ?? dimension) !== dimension) {
      const expected = `[..., ${dimension}] to match the dimension of its index`;
      const hint =
        transposeCall('input', shape, dimension) &&
        '; if each point is a column, put tf.layers.permute before it';
      throw shapeMismatch(`the input of ${this.name}`, expected, shape.map(String), hint);
    }
    return [...shape.slice(0, -1), 1];
  }

  override call(inputs: tf.Tensor | tf.Tensor[]): tf.Tensor {
    const points = Array.isArray(inputs) ? this.only(inputs) : inputs;
    const shape = [...points.shape.slice(0, -1), 1];
    return tf.tidy(() => tf.reshape(smoothDistance(points, this.index, this.options), shape));
  }

  override getConfig(): tf.serialization.ConfigDict {
    // Saving rewrites every string of a config in snake case, except under the key "name".
    const index = { name: toBase64(this.index.toBytes()) };
    return { ...super.getConfig(), ...this.options, index };
  }

  static override fromConfig<T extends tf.serialization.Serializable>(
    cls: tf.serialization.SerializableConstructor<T>,
    config: tf.serialization.ConfigDict,
  ): T {
    return new cls({ ...config, index: decodeIndex(config.index) });
  }

  private only<Input>(inputs: Input[]): Input {
    if (inputs.length === 1) return inputs[0];
    throw new RangeError(mismatch(`the number of inputs of ${this.name}`, '1', inputs.length));
  }
}

tf.serialization.registerClass(SmoothDistanceLayer);

function decodeIndex(saved: unknown): DistanceIndex | MeshIndex {
  const text = (saved as { name?: unknown } | null | undefined)?.name;
  let bytes: Uint8Array;
  try {
    bytes = fromBase64(text as string);
  } catch (cause) {
    throw new TypeError(mismatch('the saved index of a layer', 'base64 text', text), { cause });
  }
  return (kindOf(bytes) === 'MeshIndex' ? MeshIndex : DistanceIndex).fromBytes(bytes);
}

/**
 * A layer that maps points [B, ..., d] to their smooth distances from an index, [B, ..., 1]. The
 * index is saved with the model; import this package before `tf.loadLayersModel`.
 *
 * ```js
 * const index = DistanceIndex.build([[0, 0], [10, 0]]);
 * const model = tf.sequential({ layers: [smoothDistanceLayer({ index, inputShape: [2] })] });
 * model.predict(tf.tensor([[3, 4]])).print(); // [[5]]
 * ```
 */
export function smoothDistanceLayer(args: SmoothDistanceLayerArgs): tf.layers.Layer {
  checkOptions(args, ['index', ...DISTANCE_LOSS_OPTIONS, ...LAYER_ARGS], 'args');
  return new SmoothDistanceLayer(args);
}
