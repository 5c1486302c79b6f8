/** The flags that `bootstrap` and `lsq` share. */
import { choice, LEVEL_FLAG, number, text } from "./flags.js";

export const RESAMPLING_FLAGS = {
  scheme: choice(
    [
      "rows",
      "clusters",
      "blocks",
      "residual",
      "wild",
      "parametric",
      "permutation",
    ],
    "what is resampled (rows)",
  ),
  strata: text("COL", "resample within each of its groups"),
  cluster: text("COL", "resample its groups whole"),
  blockLength: number("N", "rows in a circular block (n^(1/3))"),
  interval: choice(
    ["percentile", "basic", "bca", "studentised"],
    "the kind of interval (percentile)",
  ),
  ...LEVEL_FLAG,
  id: text(
    "COL",
    "the column of subject ids, or none (id, or one named like it)",
  ),
  time: text("COL", "the column that orders rows for blocks (t)"),
  value: text("COL", "the column of values (value, or y)"),
};

export const FAMILY_FLAG = {
  family: choice(
    ["gaussian", "bernoulli", "poisson", "gamma"],
    "the distribution of the values (gaussian)",
  ),
};
