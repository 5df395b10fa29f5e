/** The mesh losses of one mesh, written from their definitions in tf ops. */
import * as tf from '@tensorflow/tfjs';
import { rowsOf } from '../support/random.ts';
import { cross, pick, unit } from './dense.ts';

const lengthsOf = (rows) => tf.sqrt(tf.sum(tf.square(rows), 1));
const column = (vertices, rows, at) =>
  pick(
    vertices,
    rows.map((row) => row[at]),
  );

/** Each distinct edge, with the third vertex of every triangle on it. */
function edgesOf(faces) {
  const edges = new Map();
  for (const face of faces) {
    face.forEach((from, corner) => {
      const ends = [from, face[(corner + 1) % face.length]].sort((a, b) => a - b);
      if (!edges.has(String(ends))) edges.set(String(ends), { ends, apexes: [] });
      edges.get(String(ends)).apexes.push(face[(corner + 2) % 3]);
    });
  }
  return [...edges.values()];
}

export function denseEdgeLength(vertices, faces, { target = 0 } = {}) {
  const ends = edgesOf(faces).map((edge) => edge.ends);
  const spans = tf.sub(column(vertices, ends, 0), column(vertices, ends, 1));
  return tf.mean(tf.square(tf.sub(lengthsOf(spans), target)));
}

export function denseLaplacian(vertices, faces, { method = 'uniform' } = {}) {
  const points = vertices.arraySync();
  const between = (a, b) => Math.hypot(...points[a].map((x, axis) => x - points[b][axis]));
  const angleAt = (c, a, b) =>
    Math.acos(
      (between(c, a) ** 2 + between(c, b) ** 2 - between(a, b) ** 2) /
        (2 * between(c, a) * between(c, b)),
    );
  const weights = rowsOf(points.length, points.length, () => 0);
  for (const { ends, apexes } of edgesOf(faces)) {
    const [a, b] = ends;
    weights[a][b] = weights[b][a] =
      method === 'cot' ? apexes.reduce((sum, c) => sum + 1 / Math.tan(angleAt(c, a, b)), 0) : 1;
  }
  const used = [...new Set(faces.flat())];
  const rows = used.map((vertex) => weights[vertex]);
  const means = tf.div(tf.matMul(rows, vertices), tf.sum(rows, 1, true));
  return tf.div(tf.sum(lengthsOf(tf.sub(means, pick(vertices, used)))), points.length);
}

export function denseFaceNormal(vertices, faces) {
  const hinges = edgesOf(faces).flatMap(({ ends, apexes }) =>
    apexes.flatMap((one, at) => apexes.slice(at + 1).map((other) => [...ends, one, other])),
  );
  const [edge, one, other] = [1, 2, 3].map((at) =>
    tf.sub(column(vertices, hinges, at), column(vertices, hinges, 0)),
  );
  const cosines = tf.sum(tf.mul(unit(cross(edge, one)), unit(cross(other, edge))), 1);
  return tf.mean(tf.sub(1, cosines));
}
