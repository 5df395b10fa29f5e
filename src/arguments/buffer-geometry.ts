import { readAttribute, type AttributePoints } from './attribute.ts';
import { checkInteger, mismatch } from './checks.ts';

/** What is read of a three.js `BufferGeometry`, spelt out so that nothing imports three.js. */
export interface GeometryMesh {
  readonly attributes: { readonly [name: string]: AttributePoints };
  /** Without one, every three vertices are a triangle. */
  readonly index?: AttributePoints | null;
  readonly drawRange?: { readonly start: number; readonly count: number };
}

export function isGeometry(value: object): value is GeometryMesh {
  if ('vertices' in value || !('attributes' in value)) return false;
  return 'isBufferGeometry' in value || 'position' in Object(value.attributes);
}

/** The triangles that three.js would draw. */
export function readGeometry(
  { attributes, index, drawRange }: GeometryMesh,
  name: string,
): { vertices: AttributePoints; faces: ArrayLike<number> } {
  const positionName = `${name}.attributes.position`;
  const vertices = checkAttribute(attributes.position, positionName);
  const all = index
    ? readAttribute(checkAttribute(index, `${name}.index`), `${name}.index`)
    : Float64Array.from(
        { length: vertices.count ?? vertices.array.length / vertices.itemSize },
        (_, vertex) => vertex,
      );
  const { start = 0, count = Infinity } = drawRange ?? {};
  checkInteger(`${name}.drawRange.start`, start, 0);
  if (count !== Infinity) checkInteger(`${name}.drawRange.count`, count, 0);
  const faces = all.subarray(start, start + count);
  if (faces.length % 3 === 0) return { vertices, faces };
  const advice = index ? '' : `; if it holds points, pass ${positionName}`;
  throw new RangeError(
    mismatch(`the number of corners that ${name} draws`, 'a multiple of 3', faces.length) + advice,
  );
}

function checkAttribute(attribute: AttributePoints | undefined, name: string): AttributePoints {
  if (attribute?.array && attribute.itemSize) return attribute;
  throw new TypeError(mismatch(name, 'an attribute with an array and an itemSize', attribute));
}
