/** Networks from the probit eigenmodel. */
import { checkInteger, checkNumber } from "../../data/options.js";
import { Random, streamKey } from "../../numerics/random.js";
import { matrixOf, type Rows, transpose } from "../../numerics/row-matrices.js";
import { dot } from "../../numerics/summaries.js";
import { uniformFrame } from "./draws.js";
import { checkRank } from "./geometry.js";

export interface NetworkSimulationOptions {
  /** Default 40. */
  nodes?: number;
  /** Default: the nodes times 1 and -0.6. */
  eigenvalues?: number[];
  /** Default -1. */
  intercept?: number;
  seed?: number;
}

export function simulateNetwork(options: NetworkSimulationOptions = {}): {
  links: Rows;
  frame: Rows;
} {
  const random = new Random(
    streamKey(
      checkInteger("seed", options.seed ?? 1, { min: 0 }),
      "simulate network",
    ),
  );
  const n = checkInteger("nodes", options.nodes ?? 40, { min: 3 });
  const { eigenvalues = [n, -0.6 * n] } = options;
  const intercept = checkNumber("intercept", options.intercept ?? -1);
  const frame = uniformFrame(
    random,
    n,
    checkRank("eigenvalues' count", eigenvalues.length, n, "the nodes"),
  );
  const lower = matrixOf(n, n, (i, j) =>
    Number(
      j < i &&
        random.normal(
          intercept +
            dot(
              eigenvalues,
              frame[i].map((x, k) => x * frame[j][k]),
            ),
        ) > 0,
    ),
  );
  return {
    links: transpose(lower).map((row, i) => row.map((x, j) => x + lower[i][j])),
    frame,
  };
}
