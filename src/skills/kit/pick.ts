/** Marks of earlier picks to keep: about 1 kB of storage. */
const MAX_RECENT = 150;

/** Marks an item by its content, so that marks stay good when a list is filtered or edited. */
function markOf(item: unknown): number {
  let hash = 0;
  for (const char of JSON.stringify(item) ?? '') hash = (hash * 31 + (char.codePointAt(0) ?? 0)) % 999_983;
  return hash;
}

/** An item that is not in `recent`, or else one of the half that came longest ago. Adds its mark to `recent`. */
export function pickFresh<Item>(items: readonly Item[], recent: number[], random: () => number): Item {
  const byAge = items
    .map((item) => ({ item, mark: markOf(item) }))
    .map((entry) => ({ ...entry, rank: recent.indexOf(entry.mark) }))
    .sort((a, b) => a.rank - b.rank);
  const choices = byAge.filter(({ rank }) => rank < 0).length || Math.max(1, Math.floor(items.length / 2));
  const chosen = byAge[Math.floor(random() * choices)];
  if (!chosen) throw new RangeError('There is nothing to pick from');
  if (chosen.rank >= 0) recent.splice(chosen.rank, 1);
  recent.push(chosen.mark);
  recent.splice(0, recent.length - MAX_RECENT);
  return chosen.item;
}
