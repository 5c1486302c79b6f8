// How often the pointwise 95% bands hold the true curve, over subjects and 14 times.
import { expect, it } from "vitest";
import {
  fitSparseCurves,
  predictSparseCurves,
  simulateSparseCurves,
  trueSparseCurve,
} from "../../../src/entries/sparse.js";
import { mean, range } from "../../../src/numerics/summaries.js";

const at = range(14).map((k) => 28 * k);
const STUDIES = 4;

it.each([
  ["I", 300, [2, 5], 0.05, "normal"],
  ["I", 300, [2, 5], 0.5, "normal"],
  ["I", 30, [2, 5], 0.5, "normal"],
  ["I", 300, [10, 15], 0.5, "normal"],
  ["I", 300, [2, 5], 0.5, "gamma"],
  ["II", 300, [2, 5], 0.5, "normal"],
])(
  "design %s, %i subjects, %j points, noise %d, %s scores",
  async (design, subjects, points, noise, scores) => {
    const hits = { full: [], plugIn: [], kernel: [], fixed: [], refit: [] };
    for (const seed of range(subjects < 100 ? 3 * STUDIES : STUDIES)) {
      const curves = simulateSparseCurves({
        design,
        subjects,
        points,
        noise,
        scores,
        seed: 100 + seed,
      });
      const count = (name, result, low = "low", high = "high") =>
        result.subjects.forEach((subject, i) =>
          trueSparseCurve(curves[i], at).forEach((y, k) =>
            hits[name].push(
              Number(subject[low][k] <= y && y <= subject[high][k]),
            ),
          ),
        );
      const common = { domain: [0, 364], at, seed, backend: "cpu" };
      const fit = await fitSparseCurves(curves, {
        ...common,
        folds: 5,
        bootstrap: 60,
      });
      count("full", fit);
      count("fixed", fit, "bootstrapLow", "bootstrapHigh");
      count(
        "plugIn",
        await predictSparseCurves(fit, curves, { ...common, band: "plug-in" }),
      );
      const same = {
        ...common,
        components: fit.components.length,
        penalty: fit.components.map(({ penalty }) => penalty),
      };
      count(
        "kernel",
        await fitSparseCurves(curves, { ...same, prior: "kernel", draws: 400 }),
      );
      count(
        "refit",
        await fitSparseCurves(curves, { ...same, bootstrap: 60, refit: true }),
        "bootstrapLow",
        "bootstrapHigh",
      );
    }
    const coverage = Object.fromEntries(
      Object.entries(hits).map(([name, all]) => [name, +mean(all).toFixed(3)]),
    );
    console.log(
      design,
      subjects,
      points,
      noise,
      scores,
      JSON.stringify(coverage),
    );
    // Studies differ by about 0.015, so this is over two standard errors below 0.95.
    expect(coverage.full).toBeGreaterThan(0.93);
    expect(coverage.kernel).toBeGreaterThan(0.93);
  },
);
