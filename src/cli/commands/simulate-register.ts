import { defineCommand } from "../command.js";
import { choice, number, outputFile } from "../flags.js";

export default defineCommand({
  name: "simulate register",
  summary: "Simulate warped curves, as in the four registration papers",
  kind: "simulation",
  flags: {
    design: choice(
      ["bumps", "binary", "counts", "sine", "sine3", "peak", "peak-wide"],
      "the design (bumps)",
    ),
    subjects: number("N", "curves (20)"),
    points: number("N", "points of a curve (by design)"),
    noise: number("SD", "the noise (by design)"),
    truth: outputFile("FILE.csv", "also write the true warps: id,t,warp"),
  },
  example: [
    "warpstat simulate register --design binary --out active.csv --truth warps.csv",
  ],
  async run({ options }) {
    const { simulateRegistration } =
      await import("../../methods/register/simulate.js");
    const { longTable, simulationOutput } = await import("../simulation.js");
    const { curves, truth } = simulateRegistration(options);
    const warps = (): object[] =>
      truth.warps.flatMap(({ from, to }, i) =>
        from.map((t, k) => ({ id: curves[i].id, t, warp: to[k] })),
      );
    return simulationOutput(options, () => longTable(curves), [
      [options.truth, warps],
    ]);
  },
});
