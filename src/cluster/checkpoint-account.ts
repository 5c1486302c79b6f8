/** Tells what a checkpoint gave, what was computed, and what was not worth storing. */
import { counted } from "../data/errors.js";
import { BUILD, COMPILER, FIRST_RELEASE } from "./build.js";

/** What made a tile. The first release did not record it. */
export interface Maker {
  build?: string;
  compiler?: string;
}

type Tally = Map<string, number>;

function add(tally: Tally, stage: string): void {
  tally.set(stage, (tally.get(stage) ?? 0) + 1);
}

const list = (tally: Tally): string =>
  Array.from(tally, ([stage, n]) => `${stage} (${counted(n, "tile")})`).join(
    ", ",
  );

export class Account {
  private readonly builds = new Set<string>();
  private stored = 0;
  private outdated = 0;
  private taken = 0;
  private readonly computed: Tally = new Map();
  private readonly skipped: Tally = new Map();

  constructor(private readonly folder: string) {}

  find({ build = FIRST_RELEASE, compiler }: Maker): void {
    this.builds.add(build);
    this.stored++;
    if (compiler !== COMPILER) this.outdated++;
  }

  take(): void {
    this.taken++;
  }

  compute(stage: string, isStored: boolean): void {
    add(isStored ? this.computed : this.skipped, stage);
  }

  /** Before the run. Once this build has stored tiles of its own, it has been said. */
  get opening(): string | undefined {
    const { folder, builds, stored, outdated } = this;
    if (stored === 0 || builds.has(BUILD)) return undefined;
    const loss =
      outdated > 0
        ? `${outdated} of its ${counted(stored, "tile")} must be computed again, since the compiler is not known to be the same.`
        : "Tiles whose kernel has changed must be computed again.";
    return `The checkpoint in ${folder} is from warpstat ${[...builds].join(" and ")}, and this is ${BUILD}. ${loss}`;
  }

  /** After the run. A first run that stored everything has nothing to tell. */
  get closing(): string | undefined {
    const { folder, stored, taken, computed, skipped } = this;
    if (taken + computed.size + skipped.size === 0) return undefined;
    if (stored === 0 && skipped.size === 0) return undefined;
    return [
      `The checkpoint in ${folder} gave ${counted(taken, "tile")}.`,
      computed.size > 0 && `Computed and stored: ${list(computed)}.`,
      skipped.size > 0 &&
        `Computed, and too large for their time to be stored: ${list(skipped)}.`,
    ]
      .filter(Boolean)
      .join(" ");
  }
}
