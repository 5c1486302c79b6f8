import { InputError } from "../../data/errors.js";
import { displayCell } from "../../io/format.js";
import { defineCommand } from "../command.js";
import { choice, inputFile, number, numbers } from "../flags.js";
import { AVB_FLAGS, avbFiles } from "../register.js";

export default defineCommand({
  name: "register forecast",
  summary: "Forecast partly seen curves from complete ones",
  flags: {
    partial: inputFile("the partly seen curves"),
    candidates: numbers(
      "T,...",
      "template times that the seen part may reach (nine near its end)",
    ),
    at: numbers("T,...", "times at which to forecast (the whole curve)"),
    ridge: number("X", "added to the seen part's covariance, as a share (0.1)"),
    bootstrap: number("M", "bootstrap refits; 0 for no bands (100)"),
    band: choice(
      ["full", "plug-in"],
      "full is widened to the errors on the complete curves (full)",
    ),
    draws: number("S", "conditional draws from each refit (50)"),
    ...AVB_FLAGS,
  },
  example: [
    "warpstat simulate register --subjects 10 --points 31 --out curves.csv",
    "warpstat simulate register --subjects 1 --points 31 --seed 2 --out whole.csv",
    "head -n 20 whole.csv > seen.csv",
    "warpstat register forecast curves.csv --partial seen.csv --bootstrap 10",
  ],
  async run({ options, input }) {
    const { forecastCurves } =
      await import("../../methods/register/variational/forecast.js");
    if (!options.partial)
      throw new InputError("Name the partly seen curves with --partial FILE.");
    const result = await forecastCurves(
      await input.curves(),
      await input.curves(options.partial),
      { ...options, ...(await avbFiles(options, input)) },
    );
    return {
      result,
      table: result.forecasts.flatMap(({ id, at, curve }) =>
        at.map((t, j) => ({
          id,
          t,
          value: curve.estimate[j],
          low: curve.low?.[j] ?? null,
          high: curve.high?.[j] ?? null,
        })),
      ),
      summary: result.forecasts
        .slice(0, 5)
        .map(
          ({ id, seenUntil, endTime }) =>
            `${id}: seen until ${displayCell(seenUntil)}, ends at ${displayCell(endTime)}.`,
        ),
      report: async () =>
        (await import("../../report/register/variational.js")).forecastReport(
          result,
        ),
    };
  },
});
