import * as tf from '@tensorflow/tfjs';
import icomesh from 'icomesh';
import {
  chamferDistance,
  edgeLengthLoss,
  faceNormalLoss,
  laplacianLoss,
  sampleSurface,
  type Target,
} from 'tfjs-smooth-distance';
import { cellsOf, splitEdges } from '../../shapes/mesh.ts';

export const STEPS = 360;
const STEPS_PER_SPLIT = 20;
/** The last steps smooth the mesh, and split no more. */
const SPLITTING_STEPS = 300;
const WARM_UP_STEPS = 100;
const LEARNING_RATE = 0.022;
const RADIUS = 0.45;
/** The longest edge that is left whole, at first and at last. */
const [COARSE, FINE] = [0.45, 0.08];
const MAX_VERTICES = 10_000;

/** A sphere that grows into a target within [−1, 1], and gains vertices where it is stretched. */
export class Growth {
  steps = 0;
  mesh: { vertices: tf.Variable; faces: Uint32Array };
  private optimizer = adam();

  constructor(private readonly target: Target) {
    const { vertices, triangles } = icomesh(2);
    const start = tf.tidy(() => tf.variable(tf.reshape(vertices, [-1, 3]).mul(RADIUS)));
    this.mesh = { vertices: start, faces: Uint32Array.from(triangles) };
  }

  step(): void {
    const seed = ++this.steps;
    if (seed % STEPS_PER_SPLIT === 0 && seed <= SPLITTING_STEPS) this.split();
    const { mesh, target, optimizer } = this;
    const pace = Math.min(1, seed / WARM_UP_STEPS) * (1.03 - seed / STEPS) ** 1.5;
    Object.assign(optimizer, { learningRate: pace * LEARNING_RATE }); // Adam has no setter for it

    const loss = (): tf.Scalar => {
      const { points } = sampleSurface(mesh, 3000, { seed });
      return chamferDistance(points, target, { squared: false })
        .add(edgeLengthLoss(mesh))
        .add(laplacianLoss(mesh).mul(0.1))
        .add(faceNormalLoss(mesh).mul(0.02));
    };
    optimizer.minimize(loss, false, [mesh.vertices]);
  }

  dispose(): void {
    this.mesh.vertices.dispose();
    this.optimizer.dispose();
  }

  private split(): void {
    const vertices = this.mesh.vertices.arraySync() as number[][];
    if (vertices.length > MAX_VERTICES) return;
    const limit = COARSE * (FINE / COARSE) ** (this.steps / SPLITTING_STEPS);
    const finer = splitEdges({ vertices, cells: cellsOf(this.mesh.faces) }, limit);
    this.dispose();
    this.optimizer = adam();
    this.mesh = {
      vertices: tf.tidy(() => tf.variable(tf.tensor(finer.vertices))),
      faces: Uint32Array.from(finer.cells.flat()),
    };
  }
}

function adam(): tf.Optimizer {
  return tf.train.adam(LEARNING_RATE, 0.8, 0.99);
}
