import { defineCommand } from "../command.js";
import { choice, inputFile, number } from "../flags.js";
import { readNetwork } from "../network.js";
import { drawsFiles } from "../sampler.js";
import { HAMILTONIAN_FLAGS, MAP_FLAG, withoutDraws } from "../stiefel.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "stiefel network",
  summary: "Fit the probit eigenmodel to a network",
  flags: {
    rank: number("R", "latent dimensions (3)"),
    nodes: inputFile("for an edge list: all nodes, in a column id"),
    prior: choice(
      ["normal", "cauchy"],
      "of eigenvalues; cauchy does not shrink large ones (normal)",
    ),
    priorSd: number("SD", "that prior's scale (the root of the nodes)"),
    ...MAP_FLAG,
    ...HAMILTONIAN_FLAGS,
    warmup: number("N", "iterations of each chain that are dropped (250)"),
    draws: number("N", "draws kept from each chain (500)"),
  },
  example: [
    "warpstat simulate network --nodes 30 --out links.csv",
    "warpstat stiefel network links.csv --rank 2 --chains 2",
  ],
  async run({ options, input }) {
    const { fitNetwork } =
      await import("../../methods/stiefel/models/network.js");
    const { links, names } = await readNetwork(input, options.nodes);
    const result = await fitNetwork(links, { ...options, names });
    return {
      result: withoutDraws(result),
      table: result.parameters,
      summary: [
        `${result.names.length} nodes in ${describeRun(result.run)}, with ${result.diagnostics.divergences} divergences.`,
      ],
      files: await drawsFiles(options.saveDraws, result.draws),
      report: async () =>
        (await import("../../report/stiefel/models.js")).networkReport(result),
    };
  },
});
