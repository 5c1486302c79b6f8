/** The probit eigenmodel of a network (Hoff, 2009), by NUTS. */
import { checkChoice, checkNumber } from "../../../data/options.js";
import { packSigns, rowStart } from "../../../kernels/stiefel/probit.js";
import { normalQuantile } from "../../../numerics/distributions.js";
import {
  eigenOf,
  matrixOf,
  type Rows,
} from "../../../numerics/row-matrices.js";
import { indexOfLeast, mean, range } from "../../../numerics/summaries.js";
import { type Result, Run } from "../../../runtime/run.js";
import { elementNames } from "../../../trace/density/density.js";
import type { Start } from "../../mcmc/posterior.js";
import { describeDraws } from "../../mcmc/summary.js";
import { byColumns, checkRank } from "../geometry.js";
import {
  bandsOf,
  derivedDraws,
  fallingOrder,
  type MatrixBands,
  only,
} from "../summaries.js";
import { missingPairsNote, type NetworkInput, toLinks } from "./links.js";
import { networkModel } from "./network-model.js";
import {
  alignedTo,
  type FrameChain,
  type NutsOptions,
  runNuts,
  type Sampled,
  split,
} from "./nuts.js";

export interface NetworkOptions extends NutsOptions {
  /** Default 3, or fewer for a tiny network. */
  rank?: number;
  map?: "polar" | "givens";
  /** Of each lambda. Default "normal", the paper's, which shrinks large ones; "cauchy" does not. */
  prior?: "normal" | "cauchy";
  /** Its sd, or the Cauchy's scale. Default: the root of the nodes. */
  priorSd?: number;
  names?: string[];
}

export interface NetworkFit extends Sampled, Result {
  names: string[];
  prior: "normal" | "cauchy";
  /** U, its columns in the rising order of lambda. */
  positions: MatrixBands;
  /** Posterior mean probabilities of a link, also for missing pairs. */
  probabilities: Rows;
  /** Short runs from each count of negative eigenvalues. The best one starts the chains. */
  modes: { negative: number; lambda: number[]; logDensity: number }[];
}

export async function fitNetwork(
  input: NetworkInput,
  options: NetworkOptions = {},
): Promise<NetworkFit> {
  const run = new Run(options);
  const { links, names, share } = toLinks(input, options.names);
  const missing = missingPairsNote(links, names);
  if (missing) run.warn(missing);
  const n = links.length;
  const r = checkRank(
    "rank",
    options.rank ?? Math.min(3, n - 1),
    n - 1,
    "fewer than the nodes",
  );
  const priorSd = checkNumber("priorSd", options.priorSd ?? Math.sqrt(n), {
    above: 0,
  });
  const prior = checkChoice("prior", options.prior, ["normal", "cauchy"]);
  const model = networkModel(
    n,
    r,
    checkChoice("map", options.map, ["polar", "givens"]),
    priorSd,
    prior,
  );
  const data = { signs: packSigns(links) };
  const spectrum = eigenOf(
    matrixOf(n, n, (i, j) => (i === j ? 0 : links[i][j] - share || 0)),
  );
  const spectral = (negative: number): Start => {
    const chosen = range(r).map((k) =>
      k < negative ? n - 1 - k : k - negative,
    );
    return {
      u: chosen.flatMap((k) => spectrum.vectors[k]),
      z: chosen.map((k) => (4 * spectrum.values[k]) / Math.sqrt(n)),
      c: normalQuantile(share),
    };
  };
  const lambdaOf = (chain: FrameChain): number[] =>
    chain
      .columns("z")
      .map((draws) => Math.sqrt(n) * mean(draws))
      .sort((a, b) => a - b);
  const negatives = (chain: FrameChain): number =>
    lambdaOf(chain).filter((x) => x < 0).length;
  const bestOf = (chains: FrameChain[]): FrameChain =>
    chains[indexOfLeast(chains.map(({ logDensity }) => -mean(logDensity)))];

  // Each count of negative eigenvalues can be a mode that no chain leaves.
  const pilot = await runNuts(
    run,
    { ...model, derived: undefined },
    data,
    spectral,
    {
      ...options,
      chains: r + 1,
      warmup: 60,
      draws: 30,
      thin: 1,
      maxDepth: 5,
    },
  );
  const leader = bestOf(pilot.chains);
  const start = (chain: number): Start =>
    Object.fromEntries(
      ["u", "z", "c"].map((name) => [
        name,
        leader.at(name, 29 - ((7 * chain) % 30)),
      ]),
    );
  const found = await runNuts(run, model, data, start, options, {
    warmup: 250,
    draws: 500,
    tracked: rowStart(n),
  });
  found.warnings.forEach((warning) => run.warn(warning));
  const best = bestOf(found.chains);
  // Eigenvalues near zero change sign freely; only a far lower chain is in another mode.
  const gap = Math.sqrt((n * r) / 2);
  const chains = found.chains.filter(
    (chain) =>
      negatives(chain) === negatives(best) ||
      mean(chain.logDensity) > mean(best.logDensity) - gap,
  );
  if (chains.length < found.chains.length)
    run.warn(
      `${found.chains.length - chains.length} chains sat in a minor mode, and were left out.`,
    );

  const reach = Math.max(...lambdaOf(best).map(Math.abs)) / priorSd;
  // At 2, the pull on an eigenvalue is about one posterior sd.
  if (prior === "normal" && reach > 2)
    run.warn(
      `An eigenvalue lies ${reach.toFixed(1)} prior standard deviations from 0, so the prior shrinks it and its interval is too near 0. Take the prior cauchy, or a larger priorSd.`,
    );

  const ordered = (
    chain: FrameChain,
    i: number,
  ): { lambda: number[]; columns: Rows } => {
    const [z, columns] = [chain.at("z", i), split(chain.at("u", i), n)];
    const order = fallingOrder(z).reverse();
    return {
      lambda: order.map((k) => Math.sqrt(n) * z[k]),
      columns: order.map((k) => columns[k]),
    };
  };
  const anchors = ordered(best, 0).columns.map((column) =>
    alignedTo(
      column,
      column.map((x) => x * x),
    ),
  );
  const main = ["c", ...elementNames("lambda", [r])];
  const draws = derivedDraws(
    [...main, ...elementNames("u", [n, r])],
    chains,
    found.count,
    (chain, i) => {
      const [{ lambda, columns }, [c]] = [ordered(chain, i), chain.at("c", i)];
      return [c, ...lambda].concat(
        byColumns(columns.map((column, k) => alignedTo(column, anchors[k]))),
      );
    },
  );
  const { level, diagnostics } = found;
  return run.finish({
    names,
    prior,
    parameters: describeDraws(run, only(draws, main), { level }),
    positions: bandsOf(n, r, level, (i, j) => draws[`u[${i + 1},${j + 1}]`]),
    probabilities: matrixOf(n, n, (a, b) =>
      mean(
        chains.map(
          (chain) => chain.mean[rowStart(Math.max(a, b)) + Math.min(a, b)],
        ),
      ),
    ),
    modes: pilot.chains.map((chain) => ({
      negative: negatives(chain),
      lambda: lambdaOf(chain),
      logDensity: mean(chain.logDensity),
    })),
    draws,
    diagnostics,
    level,
  });
}
