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
