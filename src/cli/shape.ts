/** What the shape commands share. */
import { textsIn } from "../data/table.js";
import { COVARIATE_FLAGS, number, on, text, texts } from "./flags.js";
import type { Input } from "./input.js";

export const SIMULATE_SHAPES = "warpstat simulate shapes --out skulls.csv";
export const SIMULATE_SERIES =
  "warpstat simulate shape-series --subjects 12 --out visits.csv";
export const SIMULATE_OUTLINES = "warpstat simulate outlines --out leaves.csv";

export const REFLECT_FLAG = { reflect: on("allow mirror images") };

export const BASELINE_FLAG = {
  baseline: texts(
    "A,B",
    "the landmarks that go to (0, 0) and (1, 0) (the first two)",
  ),
};

export const GROUP_FLAGS = {
  group: text("COL", "the covariate that holds each subject's group"),
  covariates: COVARIATE_FLAGS.covariates,
};

export const LANDMARK_SIMULATION_FLAGS = {
  subjects: number("N", "subjects (30)"),
  landmarks: number("K", "landmarks, on a ring of radius about 10 (8)"),
  effect: number("X", "multiplies the change in shape (1)"),
  noise: number("SD", "the noise of each coordinate (0.3)"),
};

/** Each subject's label in the column named by --group. */
export async function groupsOf(
  input: Input,
  column: string | undefined,
  items: { id: string }[],
): Promise<string[] | undefined> {
  if (column === undefined) return undefined;
  const ids = [...new Set(items.map(({ id }) => id))];
  return textsIn(await input.covariatesOf(ids), column);
}

/** Configurations as a long table, with their other fields on every row. */
export function* landmarkRows(
  configurations: { points: number[][] }[],
  labels?: string[],
): Iterable<object> {
  for (const { points, ...fields } of configurations)
    for (const [l, [x, y, z]] of points.entries())
      yield {
        ...fields,
        landmark: labels?.[l] ?? l + 1,
        x,
        y,
        ...(z !== undefined && { z }),
      };
}
