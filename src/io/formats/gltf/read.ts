/** glTF and GLB: the primitives of the scene, each in its place, as one mesh. */
import { type Accessor, Primitive } from '../../../generated/gltf-transform.js';
import { chooseNamedColumns } from '../../columns/choose.ts';
import { noNormals } from '../../columns/normals.ts';
import { PointFileError } from '../../errors.ts';
import type { Polygons } from '../../mesh/polygons.ts';
import { PointCollector } from '../../point-collector.ts';
import type { Cloud, ReadRequest, Source } from '../../types.ts';
import { damaged, openContainer } from './container.ts';
import { checkNumberCount, readDocument } from './document.ts';
import { checkExtensions } from './extensions.ts';
import { type Matrix, type Placement, placeMeshes } from './scene.ts';

const COLUMNS = ['x', 'y', 'z', 'nx', 'ny', 'nz'];
const AXES = [0, 1, 2];

/** The columns of the cofactor matrix, which turns normals, and whether the motion mirrors. */
function orientationOf(matrix: Matrix): { cofactors: number[][]; mirrors: boolean } {
  const entry = (row: number, column: number): number => matrix[(row % 3) + 4 * (column % 3)];
  const cofactors = AXES.map((j) =>
    AXES.map(
      (i) => entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 2, j + 1) * entry(i + 1, j + 2),
    ),
  );
  return {
    cofactors,
    mirrors: AXES.reduce((sum, i) => sum + entry(i, 0) * cofactors[0][i], 0) < 0,
  };
}

function addVertices(
  points: PointCollector,
  positions: Accessor,
  normals: Accessor | null,
  matrix: Matrix,
): void {
  const {
    cofactors: [u, v, w],
    mirrors,
  } = orientationOf(matrix);
  const stored = [0, 0, 0];
  const row = new Float64Array(COLUMNS.length);
  for (let at = 0, count = positions.getCount(); at < count; at++) {
    const [x, y, z] = positions.getElement(at, stored);
    for (const i of AXES)
      row[i] = matrix[i] * x + matrix[4 + i] * y + matrix[8 + i] * z + matrix[12 + i];
    if (normals) {
      const [nx, ny, nz] = normals.getElement(at, stored);
      const turned = AXES.map((i) => u[i] * nx + v[i] * ny + w[i] * nz);
      const length = (Math.hypot(...turned) || 1) * (mirrors ? -1 : 1);
      for (const i of AXES) row[3 + i] = turned[i] / length;
    }
    points.addRow(row);
  }
}

/** `first` is the number, in the whole mesh, of the primitive's first vertex. */
function addTriangles(
  polygons: Polygons,
  primitive: Primitive,
  first: number,
  mirrors: boolean,
): void {
  const vertexCount = primitive.getAttribute('POSITION')!.getCount();
  const indices = primitive.getIndices()?.getArray();
  const count = indices?.length ?? vertexCount;
  const vertexAt = (at: number): number => {
    const vertex = indices ? indices[at] : at;
    if (vertex >= 0 && vertex < vertexCount) return first + vertex;
    throw damaged(`a primitive of ${vertexCount} vertices uses vertex ${vertex}`);
  };
  const mode = primitive.getMode();
  const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;
  if (mode === TRIANGLES && count % 3 !== 0)
    throw damaged(`a list of triangles has ${count} corners`);
  for (let at = 2; at < count; at += mode === TRIANGLES ? 3 : 1) {
    const [a, b, c] = [mode === TRIANGLE_FAN ? 0 : at - 2, at - 1, at].map(vertexAt);
    // A repeated vertex only joins two strips.
    if (mode === TRIANGLE_STRIP && (a === b || b === c || a === c)) continue;
    const isTurnedOver = mode === TRIANGLE_STRIP && at % 2 === 1;
    polygons.add(isTurnedOver === mirrors ? [a, b, c] : [a, c, b]);
  }
}

/** A mesh that stands in many places can expand far beyond its file. */
function checkExpansion(placements: Placement[]): void {
  let count = 0;
  for (const { mesh } of placements) {
    const primitives = mesh.listPrimitives();
    for (const positions of new Set(primitives.map((part) => part.getAttribute('POSITION'))))
      count += 3 * (positions?.getCount() ?? 0);
    for (const part of primitives)
      count += (part.getIndices() ?? part.getAttribute('POSITION'))?.getCount() || 1;
    checkNumberCount(count);
  }
}

function joinMeshes(placements: Placement[], request: ReadRequest): Cloud {
  const { polygons, warn } = request;
  const points = new PointCollector(
    chooseNamedColumns(COLUMNS.slice(0, request.normals ? 6 : 3), request),
  );
  let vertexCount = 0;
  let hasOtherModes = false;
  for (const { mesh, matrix } of placements) {
    // The primitives of a mesh often share their vertices.
    const firstVertices = new Map<Accessor, number>();
    for (const primitive of mesh.listPrimitives()) {
      const [positions, normals] = ['POSITION', 'NORMAL'].map((name) =>
        primitive.getAttribute(name),
      );
      if (!positions) continue;
      if (request.normals && normals?.getCount() !== positions.getCount())
        throw noNormals('a primitive lacks a NORMAL for each vertex');
      if (!firstVertices.has(positions)) {
        firstVertices.set(positions, vertexCount);
        addVertices(points, positions, normals, matrix);
        vertexCount += positions.getCount();
      }
      const mode = primitive.getMode();
      if (!Object.values(Primitive.Mode).includes(mode))
        throw damaged(`a primitive has the mode ${mode}`);
      if (mode < Primitive.Mode.TRIANGLES) hasOtherModes = true;
      else if (polygons)
        addTriangles(
          polygons,
          primitive,
          firstVertices.get(positions)!,
          orientationOf(matrix).mirrors,
        );
    }
  }
  if (hasOtherModes && polygons?.count)
    warn("the scene's points and lines are among the vertices, but in no face");
  return points.finish();
}

export async function readGltf(source: Source, request: ReadRequest): Promise<Cloud> {
  try {
    const container = openContainer(source);
    checkExtensions(container.json);
    const document = await readDocument(container, request);
    const placements = placeMeshes(container.json, document, request.warn);
    checkExpansion(placements);
    return joinMeshes(placements, request);
  } catch (error) {
    if (error instanceof PointFileError) throw error;
    // JSON can be malformed at any place, and the library then fails in its own words.
    throw Object.assign(damaged((error as Error).message.replace(/\s+/g, ' ')), { cause: error });
  }
}
