/** A job's place in a checkpoint. */
import type { Job, Outputs, Precision, Room, Tile } from "./job.js";
import type { Run } from "./run.js";
import type { Checkpoint, Effort } from "./scale.js";

/** Items from `first` up to, and without, `end`. */
export interface Range {
  first: number;
  end: number;
}

export class JobLedger {
  /** Its first item tells a job from nearly all others; each tile is checked as well. */
  private readonly key: string;

  constructor(
    private readonly checkpoint: Checkpoint,
    private readonly job: Job,
    private readonly precision: Precision,
    room: Room,
  ) {
    this.key = `${job.items} ${this.fingerprint(job.tile(0, 1, precision, room))}`;
  }

  private fingerprint(tile: Tile): string {
    return this.checkpoint.fingerprint(this.job.program, tile, this.precision);
  }

  /** Collects the stored tiles, and returns the items that are still to do. */
  async restore(run: Run, room: Room): Promise<Range[]> {
    const { job, precision } = this;
    const left: Range[] = [];
    let next = 0;
    for (const stored of this.checkpoint
      .tilesOf(this.key)
      .toSorted((a, b) => a.first - b.first)) {
      const { first, count } = stored;
      if (first < next || first + count > job.items) continue;
      await run.breathe();
      const isSame =
        this.fingerprint(job.tile(first, count, precision, room)) ===
        stored.fingerprint;
      const outputs = isSame ? stored.load() : undefined;
      if (!outputs) continue;
      job.collect(first, count, outputs);
      run.noteTile(precision, stored.adapter);
      if (first > next) left.push({ first: next, end: first });
      next = first + count;
    }
    return next < job.items ? [...left, { first: next, end: job.items }] : left;
  }

  /** Call it before collecting, which may change what the tile was packed from. */
  save(
    { first, end }: Range,
    tile: Tile,
    outputs: Outputs,
    effort: Effort,
    adapter?: string,
  ): void {
    this.checkpoint.save(
      this.key,
      () => ({
        first,
        count: end - first,
        fingerprint: this.fingerprint(tile),
        adapter,
      }),
      outputs,
      effort,
    );
  }
}
