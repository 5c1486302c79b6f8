import type { Command } from "../command.js";
import { texts } from "../flags.js";
import { MEMORY_FLAG } from "../long-run-flags.js";

/** It has no work of its own: see merging.ts. */
export default {
  name: "merge",
  summary: "Join the files of --shard into the whole run's result",
  kind: "merge",
  flags: {
    input: texts(
      "PATHS",
      "the run's input files, or folders that hold them, if they are not found",
    ),
    ...MEMORY_FLAG,
  },
  example: [
    "warpstat simulate rhythm --subjects 10 --days 2 --out cohort.csv",
    "for i in 1 2; do warpstat rhythm fit cohort.csv --shard $i/2 --out $i.shard; done",
    "warpstat merge 1.shard 2.shard --out fits.csv",
  ],
} satisfies Omit<Command, "run">;
