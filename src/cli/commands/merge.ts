import type { Command } from "../command.js";
import { MEMORY_FLAG } from "../long-run-flags.js";

/** It has no work of its own: see `merge` in execute.ts. */
export default {
  name: "merge",
  summary: "Join the files of --shard into the whole run's result",
  kind: "merge",
  flags: MEMORY_FLAG,
  example: [
    "warpstat simulate rhythm --subjects 10 --days 2 --out cohort.csv",
    "for i in 1 2; do warpstat rhythm fit cohort.csv --shard $i/2 --out $i.shard; done",
    "warpstat merge 1.shard 2.shard --out fits.csv",
  ],
} satisfies Omit<Command, "run">;
