import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Matrix3, Matrix4, Quaternion, Vector3 } from 'three';
import {
  parseMesh,
  parsePointsAsync,
  parseShape,
  readMesh,
  readPoints,
  readShape,
} from 'tfjs-smooth-distance/io';
import { seededRandom } from '../support/random.ts';
import { join, pack } from './encoders.ts';
import { rowsIn } from './expectations.ts';

const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];
const FACES = [0, 1, 2, 0, 2, 3];
const NORMAL = [0.6, 0, 0.8];
const [FLOAT, SHORT, UNSIGNED_SHORT] = [5126, 5122, 5123];

/** Each position with its normal, then the faces. */
const BINARY = join(
  Buffer.from(Float32Array.from(SQUARE.flatMap((row) => [...row, ...NORMAL])).buffer),
  Buffer.from(Uint16Array.from(FACES).buffer),
);

function model(change = () => {}) {
  const json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 1 }, indices: 2, material: 0 }] }],
    materials: [{ normalTexture: { index: 0 } }],
    textures: [{ source: 0 }],
    images: [{ uri: 'missing.png' }],
    accessors: [
      { bufferView: 0, componentType: FLOAT, count: 4, type: 'VEC3' },
      { bufferView: 0, byteOffset: 12, componentType: FLOAT, count: 4, type: 'VEC3' },
      { bufferView: 1, componentType: UNSIGNED_SHORT, count: 6, type: 'SCALAR' },
    ],
    bufferViews: [
      { buffer: 0, byteLength: 96, byteStride: 24 },
      { buffer: 0, byteOffset: 96, byteLength: 12 },
    ],
    buffers: [{ byteLength: BINARY.length }],
  };
  change(json, json.meshes[0].primitives[0]);
  return json;
}

function glb(change?, binary = BINARY) {
  const text = JSON.stringify(model(change));
  const chunk = (type, data) => join(pack('u4', data.length), type, data);
  const body = join(
    chunk('JSON', text.padEnd(4 * Math.ceil(text.length / 4))),
    chunk('BIN\0', binary),
  );
  return join('glTF', pack('u4', 2), pack('u4', 12 + body.length), body);
}

const gltf = (uri) =>
  JSON.stringify(
    model((json) => (json.buffers[0].uri = uri)),
    null,
    2,
  );
const EMBEDDED = gltf(`data:application/octet-stream;base64,${BINARY.toString('base64')}`);
const geometryOf = ({ vertices, faces, warnings }) => [rowsIn(vertices), [...faces], warnings];
const near = (rows) => rows.map((row) => [...row].map((value) => expect.closeTo(value, 6)));

test.each([
  ['GLB', glb()],
  ['GLB at an odd offset', join('?', glb()).subarray(1)],
  ['gzipped GLB', gzipSync(glb())],
  ['glTF', EMBEDDED],
  ['glTF with a byte-order mark', Buffer.from(`\ufeff${EMBEDDED}`)],
  ['glTF that starts with another key', EMBEDDED.replace('{', '{"extras": {},')],
  ['a file with no scene', glb((json) => delete json.scenes)],
  ['a file with no nodes', glb((json) => Object.assign(json, { scenes: [], nodes: [] }))],
  [
    'a file that needs a texture extension',
    glb((json) => (json.extensionsRequired = ['KHR_texture_basisu'])),
  ],
])('reads %s, and needs no texture', async (_, file) => {
  expect(geometryOf(await parseShape(file))).toEqual([SQUARE, FACES, []]);
  expect(rowsIn(await parsePointsAsync(file))).toEqual(SQUARE);
});

test('nested nodes move positions and normals as in three.js, and a mirror keeps the front', async () => {
  const random = seededRandom(2);
  for (const side of [1, -1]) {
    const rotation = new Quaternion(random(), random(), random(), random()).normalize();
    const [translation, scale] = [
      new Vector3(665187.52, 5648349.89, 101),
      new Vector3(2, 3 * side, 0.5),
    ];
    const shear = new Matrix4().makeShear(0.3, 0, 0.1, 0, 0, 0.2).setPosition(1, 2, 3);
    const nodes = [
      { children: [1], translation: [...translation], rotation: [...rotation], scale: [...scale] },
      { mesh: 0, matrix: shear.elements },
    ];
    const mesh = await parseShape(
      glb((json) => (json.nodes = nodes)),
      { normals: true },
    );
    const world = new Matrix4().compose(translation, rotation, scale).multiply(shear);
    const normal = new Vector3(...NORMAL).applyNormalMatrix(new Matrix3().getNormalMatrix(world));
    expect(rowsIn(mesh.vertices)).toEqual(
      near(SQUARE.map((row) => new Vector3(...row).applyMatrix4(world))),
    );
    expect(rowsIn(mesh.normals)).toEqual(near(Array(4).fill(normal)));
    expect([...mesh.faces]).toEqual(side > 0 ? FACES : [0, 2, 1, 0, 3, 2]);
  }
});

test('joins every primitive of every placed mesh, and shares their vertices', async () => {
  const file = glb((json) => {
    json.meshes[0].primitives.push({ attributes: { POSITION: 0 }, mode: 6 });
    json.nodes.push({ mesh: 0, translation: [0, 0, 5] }, { mesh: 0, name: 'in no scene' });
    json.scenes[0].nodes.push(1);
  });
  const twice = [...FACES, ...FACES];
  expect(geometryOf(await parseShape(file))).toEqual([
    [...SQUARE, ...SQUARE.map(([x, y]) => [x, y, 5])],
    [...twice, ...twice.map((vertex) => vertex + 4)],
    [],
  ]);
});

test('a strip becomes triangles that turn one way, and points stay points', async () => {
  const inMode = (mode) =>
    parseShape(glb((_, part) => Object.assign(part, { mode, indices: undefined })));
  expect([...(await inMode(5)).faces]).toEqual([0, 1, 2, 1, 3, 2]);
  expect(rowsIn(await inMode(0))).toEqual(SQUARE);
});

test('reads quantized and sparse positions', async () => {
  const quantized = glb(
    (json) => {
      json.extensionsRequired = ['KHR_mesh_quantization'];
      Object.assign(json.accessors[0], { componentType: SHORT, normalized: true });
    },
    Buffer.from(BINARY).fill(pack('i2', -32767), 0, 96),
  );
  expect(rowsIn(await parsePointsAsync(quantized))).toEqual(Array(4).fill([-1, -1, -1]));
  const sparse = glb((json, part) => {
    const indices = { bufferView: 1, byteOffset: 2, componentType: UNSIGNED_SHORT };
    json.accessors[1].sparse = { count: 1, indices, values: { bufferView: 0 } };
    part.attributes.POSITION = 1;
  });
  expect(rowsIn(await parsePointsAsync(sparse))).toEqual(near([NORMAL, SQUARE[0], NORMAL, NORMAL]));
});

test.each([
  [(json) => json.scenes.push({ nodes: [] }), "only scene 0 of the file's 2"],
  [(json) => (json.nodes[0].skin = 0), 'unposed'],
  [(json) => (json.meshes[0].weights = [0.5]), 'unposed'],
  [(json, part) => json.meshes[0].primitives.push({ ...part, mode: 1 }), 'points and lines'],
])('warns of what it leaves out: %#', async (change, words) => {
  expect(geometryOf(await parseShape(glb(change)))).toEqual([
    SQUARE,
    FACES,
    [expect.stringContaining(words)],
  ]);
});

test.each([
  ...['KHR_draco_mesh_compression', 'EXT_meshopt_compression'].map((name) => [
    glb((json) => (json.extensionsRequired = [name])),
    `the glTF compression "${name}" is not supported`,
  ]),
  [
    glb((json) => (json.nodes[0].extensions = { EXT_mesh_gpu_instancing: {} })),
    'EXT_mesh_gpu_instancing',
  ],
  [glb((json) => (json.asset.version = '1.0')), 'only glTF 2 is read'],
  [glb().subarray(0, -1), 'truncated'],
  [glb(undefined, BINARY.subarray(0, 100)), 'a buffer should have 108 bytes'],
  [glb((json) => (json.accessors[0].count = 5)), 'takes 108 bytes of a buffer view that has 96'],
  [glb((json) => (json.accessors[0].count = 3)), 'of 3 vertices uses vertex 3'],
  [glb((json) => (json.accessors[2].count = 5)), 'has 5 corners'],
  [glb((json) => delete json.accessors[0].bufferView), 'an accessor has no data'],
  [glb((_, part) => (part.indices = 7)), 'no accessor 7'],
  [glb((json) => (json.nodes[0].children = [0])), 'node 0 has two parents'],
  [glb((json) => (json.nodes[0].matrix = [1, 2])), 'no valid transform'],
  [EMBEDDED.slice(0, -9), 'the glTF data is damaged'],
  [gltf('square.bin'), '"square.bin", another file; use readShape'],
])('refuses file %#', async (file, words) => {
  const message = expect.stringContaining(words);
  await expect(parseShape(file)).rejects.toMatchObject({ name: 'PointFileError', message });
});

test('refuses at once a scene that expands past the limit', async () => {
  const file = glb((json) => {
    json.bufferViews[0].byteLength = 24e4;
    json.accessors[0].count = 1e4;
    json.nodes = Array(5000).fill({ mesh: 0 });
    delete json.scenes;
  }, Buffer.alloc(24e4));
  await expect(parseShape(file)).rejects.toThrow('expands past the limit');
});

test('damage gives faces among finite vertices, or a clear refusal', async () => {
  const random = seededRandom(7);
  for (let trial = 0; trial < 300; trial++) {
    const file = glb();
    file[4 + Math.floor(random() * (file.length - 4))] = '0123456789-"{['.charCodeAt(trial % 14);
    const { vertices, faces = [], name } = await parseShape(file).catch((error) => error);
    expect([undefined, 'PointFileError']).toContain(name);
    expect(faces.every((vertex) => Number.isFinite(vertices.data[3 * vertex]))).toBe(true);
  }
});

test('the synchronous readers name the one to use', () => {
  expect(() => parseMesh(glb())).toThrow('use parseShape or readShape');
});

describe('a buffer in another file', () => {
  const outer = mkdtempSync(resolve(tmpdir(), 'gltf-'));
  const path = resolve(outer, 'model/a.gltf');
  mkdirSync(resolve(outer, 'model/data'), { recursive: true });
  for (const name of ['outside.bin', 'model/data/my square.bin'])
    writeFileSync(resolve(outer, name), BINARY);
  symlinkSync(resolve(outer, 'outside.bin'), resolve(outer, 'model/link.bin'));
  afterAll(() => rmSync(outer, { recursive: true }));

  test('is read from the folder', async () => {
    writeFileSync(path, gltf('./data/my%20square.bin'));
    for (const read of [readShape, readMesh])
      expect(geometryOf(await read(path))).toEqual([SQUARE, FACES, []]);
    expect(rowsIn(await readPoints(path))).toEqual(SQUARE);
  });

  test.each([
    ['../outside.bin', "outside the file's folder"],
    ['data/%2e%2e/%2e%2e/outside.bin', "outside the file's folder"],
    ['..\\outside.bin', "outside the file's folder"],
    ['link.bin', "outside the file's folder"],
    [resolve(outer, 'outside.bin'), 'never followed'],
    ['https://example.invalid/a.bin', 'never followed'],
    ['none.bin', '"none.bin", which is missing'],
    ['data', 'not a plain file'],
  ])('is refused at %#', async (uri, words) => {
    const fetch = jest.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('fetched'));
    writeFileSync(path, gltf(uri));
    await expect(readShape(path)).rejects.toThrow(words);
    expect(fetch).not.toHaveBeenCalled();
  });
});
