/** Puts the first `length` items into a random order, in place. */
export function shuffle<Items extends number[] | Int32Array>(
  items: Items,
  random: () => number,
  length = items.length,
): Items {
  for (let i = length - 1; i > 0; i--) {
    const other = Math.floor(random() * (i + 1));
    [items[i], items[other]] = [items[other], items[i]];
  }
  return items;
}
