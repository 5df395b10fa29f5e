/** The given rows of a table that is `width` numbers wide. */
export function takeRows<Table extends Float64Array | Int32Array>(
  table: Table,
  width: number,
  rows: Int32Array,
): Table {
  const picked = new (table.constructor as new (length: number) => Table)(rows.length * width);
  for (let place = 0, to = 0; place < rows.length; place++) {
    for (let at = rows[place] * width, end = at + width; at < end; at++) picked[to++] = table[at];
  }
  return picked;
}

/** Rows of another width: cut short, or padded with zeros. */
export function withWidth(table: Float64Array, width: number, wanted: number): Float64Array {
  if (width === wanted) return table;
  const result = new Float64Array((table.length / width) * wanted);
  for (let from = 0, to = 0; from < table.length; from += width, to += wanted) {
    for (let axis = Math.min(width, wanted) - 1; axis >= 0; axis--)
      result[to + axis] = table[from + axis];
  }
  return result;
}

export function columnOf(table: Float64Array, width: number, column: number): Float64Array {
  const values = new Float64Array(table.length / width);
  for (let row = 0; row < values.length; row++) values[row] = table[row * width + column];
  return values;
}
