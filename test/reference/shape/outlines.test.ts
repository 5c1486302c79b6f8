import { expect, it } from "vitest";
import { readCurves } from "../../../src/io/read-curves.js";
import { readTable } from "../../../src/io/read-table.js";
import { chordParameters } from "../../../src/methods/shape/outlines/arc-length.js";
import { fitOutlines } from "../../../src/methods/shape/outlines/fit.js";
import { squaredWasserstein } from "../../../src/methods/shape/outlines/scores.js";
import { mean } from "../../../src/numerics/summaries.js";
import { reference, shared } from "../../support/reference.js";

// Tolerances are those stored with the reference values.
const [camels, leaves] = ["camel-single", "leaves-joint"].map((name) =>
  reference(`shape-gp/${name}.json`),
);
const pointsOf = ({ value }) =>
  Array.from({ length: value.length / 2 }, (_, i) => [
    value[2 * i],
    value[2 * i + 1],
  ]);
const whole = (await readCurves(shared("data/mpeg7-outlines/curves.csv"))).find(
  ({ id }) => id === "camel01",
);
const camel = [{ value: pointsOf(whole).filter((_, i) => i % 5 === 0) }];
const {
  columns: [id, t, x, y, observed],
} = await readTable(shared("data/flavia-leaves/prepared.csv"));
const leavesWith = (keeps) =>
  [...new Set(id)].map((name) => {
    const rows = id.flatMap((other, row) =>
      other === name && keeps(row) ? [row] : [],
    );
    return {
      id: name,
      t: rows.map((row) => +t[row]),
      value: rows.map((row) => [+x[row], +y[row]]),
    };
  });
const [seen, truth] = [
  leavesWith((row) => +observed[row] === 1),
  leavesWith(() => true),
];

function check({ predictions, centre, scale }, means, covariances) {
  expect(
    predictions.flatMap((p) => [
      (p.x - centre[0]) / scale,
      (p.y - centre[1]) / scale,
    ]),
  ).toBeNear(means.flat(), { abs: 1e-8 });
  if (covariances)
    expect(
      predictions.flatMap((p) =>
        [p.varX, p.covXY, p.varY].map((v) => v / scale ** 2),
      ),
    ).toBeNear(covariances.flat(), { rel: 1e-6 });
}

it.each(Object.keys(camels.fixed))(
  "predicts the camel with %s",
  async (kernel) => {
    const fit = await fitOutlines(camel, {
      kernel,
      parameters: camels.hyper,
      at: camels.predictAt,
    });
    const theirs = camels.fixed[kernel];
    expect(fit.logLik).toBeNear(theirs.logLik, { abs: 1e-6 });
    check(fit.curves[0], theirs.mean, theirs.cov);
  },
);

it("finds the camel's next landmark, and its maxima", async () => {
  const {
    curves: [curve],
  } = await fitOutlines(camel, {
    parameters: camels.hyper,
    points: 1000,
    sequential: 1,
  });
  expect([curve.landmarks[0].s, curve.iuea]).toBeNear([0.035, 1.890907e-4], {
    rel: 1e-6,
  });
  const { fits } = await fitOutlines(camel, { model: "baseline" });
  fits.push(...(await fitOutlines(camel)).fits);
  [38.773, 46.241, 84.688].forEach((least, i) =>
    expect(fits[i].logLik).toBeGreaterThan(least),
  );
  expect(fits[2].atBound).toContain("lengthscale");
});

it("has the joint and group likelihoods of the leaves", async () => {
  const options = { preprocess: false, at: leaves.predictAt };
  for (const [theirs, curves, groups] of [
    [leaves.fixedJoint, seen.slice(0, 3)],
    [leaves.fixedClasses, seen, [..."AAABBB"]],
  ]) {
    const fit = await fitOutlines(curves, {
      ...options,
      groups,
      parameters: theirs.hyper,
    });
    expect(fit.logLik).toBeNear(theirs.logLik, { abs: 1e-6 });
    fit.curves.forEach((curve, j) =>
      check(curve, theirs.mean[j], theirs.cov?.[j]),
    );
  }
  expect(squaredWasserstein(truth[0].value, truth[1].value)).toBeNear(
    leaves.squaredWassersteinA01A02,
    { rel: 1e-6 },
  );
});

it("aligns the leaves", async () => {
  const raw = (
    await readCurves(shared("data/flavia-leaves/curves.csv"))
  ).filter((curve) => id.includes(curve.id));
  const { curves } = await fitOutlines(raw, {
    model: "single",
    groups: raw.map((curve) => curve.id[0]),
    parameters: camels.hyper,
  });
  for (const [name, { shift, angle }] of Object.entries(leaves.alignment)) {
    const ours = curves.find((curve) => curve.id === name);
    expect([ours.shift, ours.angle]).toBeNear(
      [chordParameters(ours.observed)[shift], angle],
      { abs: 1e-8 },
    );
  }
});

it("rebuilds missing quarters better jointly", async () => {
  const fits = {};
  const scores = (fit) => mean(fit.map(({ imspe }) => imspe));
  for (const [model, name] of [
    ["joint", "joint"],
    ["single", "separate"],
    ["baseline", "baseline"],
  ]) {
    fits[name] = await fitOutlines(seen.slice(0, 3), {
      model,
      preprocess: false,
      truth,
    });
    expect(scores(fits[name].curves)).toBeNear(scores(leaves.scores[name]), {
      rel: 0.1,
    });
  }
  expect(fits.joint.logLik).toBeGreaterThan(318.33);
  fits.joint.curves.forEach(({ iuea }, j) =>
    expect(iuea).toBeLessThan(
      Math.min(fits.separate.curves[j].iuea, fits.baseline.curves[j].iuea),
    ),
  );
});
