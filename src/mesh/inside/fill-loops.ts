/** A list of numbers for each vertex. */
class VertexLists {
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly values: Int32Array;
  private length = 0;

  constructor(vertexCount: number, capacity: number) {
    this.heads = new Int32Array(vertexCount).fill(-1);
    this.links = new Int32Array(capacity);
    this.values = new Int32Array(capacity);
  }

  has(vertex: number): boolean {
    return this.heads[vertex] >= 0;
  }

  push(vertex: number, value: number): void {
    this.links[this.length] = this.heads[vertex];
    this.values[this.length] = value;
    this.heads[vertex] = this.length++;
  }

  pop(vertex: number): number {
    const entry = this.heads[vertex];
    this.heads[vertex] = this.links[entry];
    return this.values[entry];
  }
}

/**
 * Triangles that close a rim, which lists where each open edge starts and ends. As many leave a vertex
 * as reach it, so a path along them can only end in a loop.
 */
export function fillLoops(rim: Int32Array, vertexCount: number): Int32Array {
  const open = new VertexLists(vertexCount, rim.length / 2);
  for (let at = 0; at < rim.length; at += 2) open.push(rim[at], rim[at + 1]);
  const caps = new Int32Array((3 * rim.length) / 2);
  let length = 0;
  const path: number[] = [];
  const placeOnPath = new Int32Array(vertexCount).fill(-1);
  // Halving keeps most caps as small as the edges. They run against the loop, to cancel it.
  const fill = (first: number, last: number): void => {
    if (last - first < 2) return;
    const middle = (first + last) >> 1;
    caps[length++] = path[last];
    caps[length++] = path[middle];
    caps[length++] = path[first];
    fill(first, middle);
    fill(middle, last);
  };
  for (let start = 0; start < vertexCount; start++) {
    for (let vertex = start; open.has(vertex) || path.length > 0; vertex = open.pop(vertex)) {
      const seen = placeOnPath[vertex];
      if (seen >= 0) {
        fill(seen, path.length - 1);
        while (path.length > seen) placeOnPath[path.pop()!] = -1;
        if (!open.has(vertex)) break;
      }
      placeOnPath[vertex] = path.push(vertex) - 1;
    }
  }
  return caps.subarray(0, length);
}
