/** A cache that forgets what was used longest ago once it is over capacity. */
export class Recent<Key, Item> {
  private readonly entries = new Map<Key, { item: Item; size: number }>();
  private size = 0;

  constructor(
    private readonly capacity: number,
    private readonly onForget?: (key: Key) => void,
  ) {}

  obtain(key: Key, make: () => Item, size = 1): Item {
    let entry = this.entries.get(key);
    if (!entry) {
      entry = { item: make(), size };
      this.size += size;
    }
    this.entries.delete(key);
    this.entries.set(key, entry);
    for (const [oldest, { size: freed }] of this.entries) {
      if (this.size <= this.capacity || oldest === key) break;
      this.entries.delete(oldest);
      this.size -= freed;
      this.onForget?.(oldest);
    }
    return entry.item;
  }
}
