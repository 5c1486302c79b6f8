import { defineCommand } from "../command.js";
import { number, numbers } from "../flags.js";

export default defineCommand({
  name: "simulate network",
  summary: "Simulate a network from the probit eigenmodel",
  kind: "simulation",
  flags: {
    nodes: number("N", "nodes (40)"),
    eigenvalues: numbers("L,...", "of either sign (the nodes times 1,-0.6)"),
    intercept: number("C", "the probit of a typical link (-1)"),
  },
  example: ["warpstat simulate network --nodes 50 --out links.csv"],
  async run({ options }) {
    const { simulateNetwork } =
      await import("../../methods/stiefel/simulate-network.js");
    const { simulationOutput } = await import("../simulation.js");
    const { links } = simulateNetwork(options);
    return simulationOutput(options, () =>
      links.flatMap((row, i) =>
        row.slice(0, i).map((value, j) => ({ row: i + 1, col: j + 1, value })),
      ),
    );
  },
});
