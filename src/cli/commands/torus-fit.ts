import { toCsv } from "../../io/format.js";
import type { WrappedNormal } from "../../methods/torus/distribution.js";
import {
  cells,
  describeErrors,
  readTruth,
  TORUS_FLAGS,
  TRUTH_FLAG,
} from "../angles.js";
import { defineCommand } from "../command.js";
import { choice, LEVEL_FLAG, outputTable, texts } from "../flags.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "torus fit",
  summary: "Fit a multivariate wrapped normal to rows of angles",
  flags: {
    ...TORUS_FLAGS,
    method: choice(["em", "cem", "direct", "moments"], "the estimator (em)"),
    linear: texts("COLS", "columns to fit that are not angles"),
    mixed: choice(
      ["joint", "two-stage"],
      "how --linear columns are fitted (joint)",
    ),
    ...LEVEL_FLAG,
    ...TRUTH_FLAG,
    unwrapped: outputTable("also write the unwrapped rows and their windings"),
  },
  example: [
    "warpstat simulate torus --count 300 --out angles.csv",
    "warpstat torus fit angles.csv --angles a1,a2",
  ],
  async run({ options, input }) {
    const { fitWrappedNormal } = await import("../../methods/torus/fit.js");
    const { wrappedNormalTable } = await import("../../methods/torus/table.js");
    const { wrappedNormalErrors } =
      await import("../../methods/torus/simulate.js");
    const truth =
      options.truth && (await readTruth<WrappedNormal>(options.truth, "mean"));
    const result = await fitWrappedNormal(await input.table(), options);
    // Expected windings need not be whole, so they are taken off again.
    const observed = (): number[][] =>
      result.rows.map(({ unwrapped, winding }) =>
        unwrapped.map((x, j) => x - result.period * winding[j]),
      );
    const errors =
      truth && (await wrappedNormalErrors(observed(), result, truth, options));
    const names = [...result.angles, ...result.linear];
    const rows = (): object[] =>
      result.rows.map(({ id, unwrapped, winding }) => ({
        id,
        ...cells("", unwrapped, names),
        ...cells("winding_", winding, names),
      }));
    return {
      result: { ...result, ...(errors && { errors }) },
      table: wrappedNormalTable(result),
      matrix: result.covariance,
      summary: [
        `Wrapped normal of ${result.n} rows: log-likelihood ${result.logLik.toFixed(3)} with J = ${result.windings}, in ${describeRun(result.run)}.`,
        ...describeErrors(errors),
      ],
      files: options.unwrapped ? [[options.unwrapped, toCsv(rows())]] : [],
      report: async () =>
        (await import("../../report/torus/fits.js")).wrappedNormalReport(
          result,
        ),
    };
  },
});
