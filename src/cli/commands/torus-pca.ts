import {
  cells,
  describeErrors,
  readTruth,
  TORUS_FLAGS,
  TRUTH_FLAG,
} from "../angles.js";
import { defineCommand } from "../command.js";
import { choice, inputFile, number, on } from "../flags.js";
import { describeRun } from "../summary.js";

export default defineCommand({
  name: "torus pca",
  summary: "Find principal components of rows of angles",
  flags: {
    ...TORUS_FLAGS,
    components: number("D", "components (as --rule chooses)"),
    rule: choice(
      ["type2", "type1", "kaiser", "krzanowski"],
      "chooses the number of components (type2)",
    ),
    alpha: number("P", "the size of the tests (0.05)"),
    plain: on("ordinary PPCA, which takes the angles for plain numbers"),
    solver: choice(["closed", "em"], "for the loadings (closed)"),
    predict: inputFile("score these new rows; they become the main table"),
    ...TRUTH_FLAG,
  },
  example: [
    "warpstat simulate torus-pca --count 200 --out angles.csv",
    "warpstat torus pca angles.csv --components 2 --out scores.csv",
  ],
  async run({ options, input }) {
    const { fitTorusPca } = await import("../../methods/torus/pca.js");
    const { scoreTorusPca } = await import("../../methods/torus/scores.js");
    const fresh = options.predict
      ? await input.table(options.predict)
      : undefined;
    const { torusPcaErrors } = await import("../../methods/torus/simulate.js");
    const truth =
      options.truth &&
      (await readTruth<{ loadings: number[][]; scores: number[][] }>(
        options.truth,
        "loadings",
      ));
    const fit = await fitTorusPca(await input.table(), options);
    const errors = truth && torusPcaErrors(fit, truth);
    const predicted = fresh && (await scoreTorusPca(fit, fresh, options));
    const { rows } = predicted ?? fit;
    const rules = Object.entries(fit.selection.chosen).map(
      ([rule, d]) => `${rule} ${d}`,
    );
    return {
      result: {
        ...fit,
        ...(predicted && { predicted }),
        ...(errors && { errors }),
      },
      table: rows.map(({ id, scores, reconstruction }) => ({
        id,
        ...cells("score", scores),
        ...cells("fitted_", reconstruction, fit.angles),
      })),
      matrix: rows.map(({ scores }) => scores),
      summary: [
        `${fit.components} of ${fit.angles.length} components, noise variance ${fit.noiseVariance.toPrecision(4)}, in ${describeRun(fit.run)}.`,
        `The rules choose: ${rules.join(", ")}.`,
        ...describeErrors(errors),
      ],
      report: async () =>
        (await import("../../report/torus/fits.js")).torusPcaReport(fit),
    };
  },
});
