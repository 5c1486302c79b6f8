import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { choice, LEVEL_FLAG, number, numbers, off, texts } from "../flags.js";
import {
  LANDMARK_TIMES_FLAG,
  readLandmarkTimes,
  registrationOutput,
  SMOOTHER_FLAGS,
} from "../register.js";

export default defineCommand({
  name: "register landmarks",
  summary:
    "Align curves at landmarks, and average them with confidence regions",
  flags: {
    landmark: texts(
      "SPEC",
      "max:FROM..TO, min:FROM..TO[:d1] or percent:P:I..J; may repeat (the highest peak)",
    ),
    ...LANDMARK_TIMES_FLAG,
    ...SMOOTHER_FLAGS,
    averageBandwidth: number(
      "C",
      "the half-width for amplitudes and the average (0.6 B)",
    ),
    pilotBandwidth: number(
      "H",
      "for the pilot of the within-subject bootstrap (5/3 B)",
    ),
    residualBandwidth: number("B0", "for its residuals (4/3 B)"),
    warp: choice(
      ["linear", "spline", "shift"],
      "between landmarks; shift is for periodic curves (linear)",
    ),
    confidence: choice(
      ["across", "within", "full", "normal", "none"],
      "the kind of region (across)",
    ),
    smallSample: off(
      "the paper's regions, without corrections for few curves or points",
    ),
    bootstrap: number("N", "bootstrap replicates (1000)"),
    at: numbers("T,...", "times of the confidence bars (the whole grid)"),
    ...LEVEL_FLAG,
  },
  example: [
    "warpstat simulate register --design sine --out curves.csv",
    "warpstat register landmarks curves.csv --landmark max:0..0.5 --landmark min:0.5..1 --bandwidth 0.1 --out registered.csv",
  ],
  async run({ options, input }) {
    const { registerLandmarks } =
      await import("../../methods/register/landmarks/register.js");
    const landmarkTimes = await readLandmarkTimes(input, options.landmarkTimes);
    const result = await registerLandmarks(await input.curves(), {
      ...options,
      landmarkTimes,
    });
    const { landmark, average } = result.bandwidths;
    return {
      ...registrationOutput(result, [
        `Bandwidths: ${displayCell(landmark)} for landmarks, ${displayCell(average)} for the average.`,
        ...result.structuralPoints.map(
          ({ landmark, time, amplitude, region }) => {
            const reach = (k: number): string =>
              region
                ? ` +- ${displayCell(region.radius * Math.sqrt(region.covariance[k][k]))}`
                : "";
            return `${landmark}: time ${displayCell(time)}${reach(0)}, amplitude ${displayCell(amplitude)}${reach(1)}.`;
          },
        ),
      ]),
      report: async () =>
        (await import("../../report/register/landmarks.js")).landmarkReport(
          result,
        ),
    };
  },
});
