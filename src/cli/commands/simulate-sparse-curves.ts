import { defineCommand } from "../command.js";
import { choice, interval, number, outputFile } from "../flags.js";

export default defineCommand({
  name: "simulate sparse-curves",
  summary: "Simulate curves seen at a few random days of a year",
  kind: "simulation",
  flags: {
    design: choice(["I", "II"], "two components, or five and a mean (I)"),
    subjects: number("N", "the number of subjects (300)"),
    points: interval("the fewest and most points of a subject (2..5)"),
    scores: choice(["normal", "gamma"], "the law of the scores (normal)"),
    noise: number("SD", "the standard deviation of the noise (0.05)"),
    truth: outputFile("FILE.csv", "also write the true curves, week by week"),
  },
  example: ["warpstat simulate sparse-curves --subjects 60 --out visits.csv"],
  async run({ options }) {
    const { simulateSparseCurves, trueSparseCurve } =
      await import("../../methods/sparse/curves/simulate.js");
    const { longTable, simulationOutput } = await import("../simulation.js");
    const curves = simulateSparseCurves(options);
    const t = new Float64Array(53).map((_, week) => 7 * week);
    const truth = (): Iterable<object> =>
      longTable(
        curves.map((curve) => ({
          ...curve,
          t,
          value: Float64Array.from(trueSparseCurve(curve, t)),
        })),
      );
    const output = simulationOutput(options, () => longTable(curves), [
      [options.truth, truth],
    ]);
    const subjects = curves.map(({ id, scores }) => ({ id, scores }));
    Object.assign(output.result, { truth: { subjects } });
    return output;
  },
});
