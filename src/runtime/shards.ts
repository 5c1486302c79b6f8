/** Shares a method's independent units among shards. */
import { InputError } from "../data/errors.js";
import type { Run } from "./run.js";
import { type Sharding, ShardFinished } from "./scale.js";

export class Share {
  private next = 0;
  private loaded = 0;

  private constructor(
    private readonly run: Run,
    private readonly sharding?: Sharding,
  ) {}

  /** Only the first claim of a run is sharded. What follows it happens in the merge. */
  static claim(run: Run): Share {
    return new Share(run, run.takeSharding());
  }

  /** For work that every process does whole. */
  static none(run: Run): Share {
    return new Share(run);
  }

  get isMerging(): boolean {
    return this.sharding !== undefined && this.sharding.index === undefined;
  }

  /** This process's shard, from 0, if it is one. */
  get shard(): number | undefined {
    return this.sharding?.index;
  }

  owns(unit: number): boolean {
    return !this.sharding || unit % this.sharding.count === this.sharding.index;
  }

  save(unit: number, part: unknown): void {
    if (this.shard !== undefined) this.sharding!.save(unit, part);
  }

  load<Part>(unit: number): Part {
    const part = this.sharding!.load(unit);
    this.expectFit(part !== undefined);
    this.loaded++;
    return part as Part;
  }

  /** Parts are matched to the input by position, and a later version may read other subjects from it. */
  expectFit(fits: boolean): void {
    if (!fits)
      throw new InputError(
        "The shards were made from other subjects than the input gives now. Merge them with the version that wrote them, or run them again.",
      );
  }

  *stored<Part>(): Iterable<Part> {
    for (const unit of this.isMerging ? this.sharding!.units() : [])
      yield this.load<Part>(unit);
  }

  /** Each item is the next unit. In a shard only its own parts come back. */
  async map<Item, Part>(
    items: Item[],
    compute: (own: Item[]) => Promise<Part[]>,
  ): Promise<Part[]> {
    const first = (this.next += items.length) - items.length;
    if (this.isMerging) return items.map((_, i) => this.load<Part>(first + i));
    const own = [...items.keys()].filter((i) => this.owns(first + i));
    const parts = await compute(own.map((i) => items[i]));
    own.forEach((i, k) => this.save(first + i, parts[k]));
    return parts;
  }

  /** After the last unit. A shard's run ends here. */
  end(): void {
    if (!this.sharding) return;
    for (const notes of this.sharding.exchange(this.run.notes))
      this.run.addNotes(notes);
    if (!this.isMerging) throw new ShardFinished();
    this.expectFit(this.loaded >= this.sharding.units().length);
  }
}
