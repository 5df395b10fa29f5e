/** The place of the first entry above `value`, which is how many are not. */
export function firstAbove(sorted: Float64Array, value: number): number {
  // The halves are chosen by arithmetic, since a branch on random values is mispredicted half the time.
  let low = 0;
  for (let length = sorted.length; length > 1; length -= length >> 1) {
    low += (length >> 1) & -+(sorted[low + (length >> 1) - 1] <= value);
  }
  return low + +(sorted[low] <= value);
}

/** The value of rank ⌈share·n⌉, by Hoare's selection. */
export function quantile(values: Float64Array, share: number): number {
  const rank = Math.max(0, Math.ceil(share * values.length * (1 - Number.EPSILON)) - 1);
  const own = values.slice();
  for (let low = 0, high = own.length - 1; low < high;) {
    const pivot = own[low + Math.floor(0.618 * (high - low))];
    let left = low;
    let right = high;
    while (left <= right) {
      while (own[left] < pivot) left++;
      while (own[right] > pivot) right--;
      if (left > right) break;
      const larger = own[left];
      own[left++] = own[right];
      own[right--] = larger;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else break;
  }
  return own[rank];
}
