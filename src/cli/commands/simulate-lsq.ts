import { defineCommand } from "../command.js";
import { interval, namedNumbers, number, text } from "../flags.js";
import { FAMILY_FLAG } from "../resampling-flags.js";

export default defineCommand({
  name: "simulate lsq",
  summary: "Simulate subjects from a model in t",
  kind: "simulation",
  flags: {
    model: text("FORMULA", "the mean (a*exp(-b*t))"),
    parameters: namedNumbers("their true values (a=5,b=0.5)"),
    ...FAMILY_FLAG,
    subjects: number("N", "subjects (10)"),
    points: number("N", "times for each (50)"),
    domain: interval("the range of t (0..10)"),
    noise: number("SD", "Gaussian noise, or the gamma's relative noise (0.2)"),
  },
  example: [
    'warpstat simulate lsq --model "a + b*t" --parameters a=0,b=0.2 --family poisson --out counts.csv',
  ],
  async run({ options }) {
    const { simulateModel } = await import("../../methods/lsq/simulate.js");
    const { longTable, simulationOutput } = await import("../simulation.js");
    const curves = simulateModel(options);
    return simulationOutput(options, () => longTable(curves));
  },
});
