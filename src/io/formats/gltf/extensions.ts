/** Refuses the extensions without which the geometry would be missing or wrong. */
import type { GLTF } from '@gltf-transform/core';
import { describeValue } from '../../../arguments/checks.ts';
import { PointFileError } from '../../errors.ts';

/** Quantized positions need nothing special, and the rest leave the geometry alone. */
const HARMLESS = /^KHR_mesh_quantization$|material|texture|technique|light|animation|xmp/i;
/** A reader that skips it would give one copy in the wrong place. */
const INSTANCING = 'EXT_mesh_gpu_instancing';
const DRACO = 'KHR_draco_mesh_compression';

export function checkExtensions(json: GLTF.IGLTF): void {
  const needed = (json.extensionsRequired ?? []).filter((name) => !HARMLESS.test(name));
  if (json.nodes?.some(({ extensions }) => extensions?.[INSTANCING])) needed.push(INSTANCING);
  // Where Draco is optional, the file should hold the plain positions too.
  const isOnlyInDraco = ({ extensions, attributes }: GLTF.IMeshPrimitive): unknown =>
    extensions?.[DRACO] && json.accessors?.[attributes.POSITION]?.bufferView === undefined;
  if (json.meshes?.some(({ primitives }) => primitives.some(isOnlyInDraco))) needed.push(DRACO);
  if (needed.length === 0) return;
  const [name] = needed;
  const kind = /compression/.test(name) ? 'compression' : 'extension';
  throw new PointFileError(
    `the glTF ${kind} ${describeValue(name)} is not supported; export the model without it`,
  );
}
