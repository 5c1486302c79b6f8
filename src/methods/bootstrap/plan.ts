/** How rows are resampled: the options that `bootstrap` and `fitLeastSquares` share. */
import { counted, InputError, listSome } from "../../data/errors.js";
import { checkChoice, checkInteger, checkLevel } from "../../data/options.js";
import type { Scheme } from "../../kernels/bootstrap/sample.js";
import type { Family } from "../../kernels/lsq/layout.js";
import { type IntervalKind, INTERVALS } from "../../numerics/intervals.js";
import type { Run } from "../../runtime/run.js";

export const SCHEMES = [
  "rows",
  "clusters",
  "blocks",
  "residual",
  "wild",
  "parametric",
  "permutation",
] as const;

export interface ResamplingOptions {
  /** A table's column of subjects, or "none" for one subject. Default "id", or else one named like it. */
  id?: string;
  /** Default "rows"; "clusters" if `cluster` is given, "blocks" if `blockLength` is. */
  scheme?: (typeof SCHEMES)[number];
  /** A column whose groups are resampled, or permuted, each within itself. */
  strata?: string;
  /** A column whose groups are drawn, or signed by "wild", whole. */
  cluster?: string;
  /** Rows in a circular block, for "blocks" (default n^(1/3)) and "residual". */
  blockLength?: number;
  /** The column that orders the rows. Default "t", if there is one. */
  time?: string;
  /** Default "percentile". */
  interval?: IntervalKind;
  /** Default 0.95. */
  level?: number;
}

export interface Plan extends Pick<
  ResamplingOptions,
  "strata" | "cluster" | "blockLength" | "time"
> {
  name: (typeof SCHEMES)[number];
  scheme: Scheme;
  replicates: number;
  interval: IntervalKind;
  level: number;
}

const ALLOWED = {
  strata: ["rows", "clusters", "residual", "permutation"],
  cluster: ["clusters", "wild"],
  blockLength: ["blocks", "residual"],
};

export function planFrom(
  options: ResamplingOptions,
  replicates: number,
  family?: Family,
): Plan {
  const { strata, cluster, blockLength, time } = options;
  const implied = cluster
    ? "clusters"
    : blockLength === undefined
      ? "rows"
      : "blocks";
  const name = checkChoice("scheme", options.scheme ?? implied, SCHEMES);
  for (const [option, schemes] of Object.entries(ALLOWED)) {
    if (
      options[option as keyof typeof ALLOWED] !== undefined &&
      !schemes.includes(name)
    ) {
      throw new InputError(
        `Option ${option} goes with the scheme ${schemes.join(" or ")}, not ${name}.`,
      );
    }
  }
  if (name === "clusters" && !cluster)
    throw new InputError("The scheme clusters needs option cluster, a column.");
  if (blockLength !== undefined)
    checkInteger("blockLength", blockLength, { min: 1 });
  if (blockLength && strata)
    throw new InputError("Options blockLength and strata cannot go together.");
  const kind =
    name === "rows" || name === "clusters" || name === "blocks"
      ? "cases"
      : name;
  return {
    name,
    scheme: {
      kind,
      blocks: name === "blocks" || blockLength !== undefined,
      family,
    },
    replicates,
    strata,
    cluster,
    blockLength,
    time,
    interval: checkChoice("interval", options.interval, INTERVALS),
    level: checkLevel(options.level),
  };
}

export function warnOfFailures(
  run: Run,
  subjects: { id: string; failedReplicates?: number | null }[],
): void {
  const affected = subjects.filter(({ failedReplicates }) => failedReplicates);
  if (affected.length === 0) return;
  const some = listSome(
    affected.map(({ id, failedReplicates }) => `${id} (${failedReplicates})`),
  );
  run.warn(
    `Replicates failed, and were left out of the intervals, for ${counted(affected.length, "subject")}: ${some}.`,
  );
}
