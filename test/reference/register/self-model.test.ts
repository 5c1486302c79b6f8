// Against an independent f64 calculation, at the tolerances stored with its values.
import { expect, test } from "vitest";
import { Model } from "../../../src/methods/register/self-model/model.js";
import { registerSelfModel } from "../../../src/methods/register/self-model/register.js";
import { crossValidate } from "../../../src/methods/register/self-model/search.js";
import { SplineBasis } from "../../../src/numerics/splines.js";
import { children, load, near, peak, reference, rms } from "./support.js";

const stored = (name) => reference(`self-modeling-warps/${name}.json`);

test("the mean, the scales and cross-validation under fixed warps", async () => {
  const wanted = stored("fixed-warps");
  const rows = (await children("boy")).map(({ value }) => [...value]);
  const model = new Model(
    wanted.t.map((t) => (t - 2) / 16),
    rows,
    6,
  );
  const scores = model.centred(
    wanted.C,
    rows.map((_, i) => [Math.sin(i + 1) / 32, Math.cos(2 * i + 2) / 20]),
  );
  let fit = { C: wanted.C, scores, scales: rows.map(() => 1) };
  for (let n = 0; n < 50; n++) fit = model.withAmplitudes(fit);
  near(fit.mu, wanted.mean, 0, 1e-6);
  near(fit.scales, wanted.a, 0, 1e-6);
  const errors = [
    fit.objective,
    crossValidate(model, fit, 5),
    crossValidate(model, fit, 39),
  ];
  near(
    errors.map((x) => 16 * x),
    [wanted.objective, wanted.cvFiveFold, wanted.cvLeaveOneOut],
    0,
    1e-6,
  );
});

test("components inside the model are learned", async () => {
  const { truth } = stored("exact");
  const fit = await registerSelfModel(
    await load("reference/self-modeling-warps/exact.csv"),
    { basis: 9 },
  );
  expect(fit.delimiters).toEqual(truth.delimiters);
  near(fit.coefficients, truth.C, 0.02);
  const [a, b] = truth.C.map((c) =>
    SplineBasis.even(9, 2).evaluate(c, fit.grid),
  );
  const warps = truth.scores.flatMap((s) =>
    fit.grid.map((t, j) => t + s[0] * a[j] + s[1] * b[j]),
  );
  expect(
    rms(
      fit.warps.flatMap(({ to }) => to),
      warps,
    ),
  ).toBeLessThan(0.0005);
});

test.each(["boy", "girl"])("the growth of each %s", async (sex) => {
  const wanted = stored("growth")[`${sex}s`];
  const fit = await registerSelfModel(await children(sex));
  near(fit.objectiveWithoutWarping, wanted.objectiveWithoutWarping, 0, 1e-4);
  expect(fit.objective).toBeLessThan(1.05 * wanted.objective);
  near(peak(fit.grid, fit.template), wanted.peak[1], 0.15);
});

test("the last score tells the sexes apart", async () => {
  const curves = await children("");
  const groups = Object.fromEntries(
    curves.map(({ id }) => [id, id.slice(0, -2)]),
  );
  const fit = await registerSelfModel(curves, { components: 4, groups });
  expect(fit.objective).toBeLessThan(1.05 * stored("growth").pooled.objective);
  expect(fit.classification.rules[3].above).toBe("boy");
  expect(fit.classification.rules[3].errors).toBeLessThanOrEqual(14);
});
