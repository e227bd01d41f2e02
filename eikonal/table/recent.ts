/** Keeps what was used last, up to a number of bytes. The very last is kept whatever its size. */
export class Recent {
  private readonly items = new Map<number, { readonly item: unknown; readonly bytes: number }>();
  private readonly room: number;
  private held = 0;

  constructor(room: number) {
    this.room = room;
  }

  /** A key must always stand for the same kind of item. */
  get<Item>(key: number, make: () => { item: Item; bytes: number }): Item {
    const found = this.items.get(key);
    const entry = found ?? make();
    if (!found) this.held += entry.bytes;
    // A Map keeps the order of insertion, so its first key is the one that has waited longest.
    this.items.delete(key);
    this.items.set(key, entry);
    if (this.held > this.room) this.makeRoom(key);
    return entry.item as Item;
  }

  private makeRoom(kept: number): void {
    for (const [key, { bytes }] of this.items) {
      if (this.held <= this.room || key === kept) return;
      this.items.delete(key);
      this.held -= bytes;
    }
  }
}
