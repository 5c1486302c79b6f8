// Tolerances are those stored with the reference values.
import { expect, it } from "vitest";
import * as direction from "../../../src/entries/direction.js";
import { logScaledKentConstant } from "../../../src/methods/direction/kent-distribution.js";
import { compositeGauss } from "../../../src/numerics/quadrature.js";
import {
  dot,
  mean,
  range,
  standardDeviation,
} from "../../../src/numerics/summaries.js";
import { sharedRows } from "../../support/angles.js";
import { cpu } from "../../support/engines.js";
import { reference } from "../../support/reference.js";

const stored = (name) => reference(`scaled-vmf/${name}.json`);
const ages = (from, to) =>
  sharedRows("data/eifel-archeomagnetic/directions.csv").filter(
    ({ age }) => age >= from && age <= to,
  );
const EIFEL = { engine: cpu, relocate: 50.12 };
const column = (fit, key) => fit.parameters.map((row) => row[key]);

it("has the stored densities, mass 1, and the sampler's mean", () => {
  const rule = compositeGauss(
    [0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.3, 1.6, 1.9, 2.4, 2.8, 3, Math.PI],
    12,
  );
  const grid = [...rule.nodes].flatMap((t) =>
    range(64).map((k) => [
      Math.cos(t),
      ...[Math.cos, Math.sin].map((f) => Math.sin(t) * f((k * Math.PI) / 32)),
    ]),
  );
  const areas = [...rule.nodes].flatMap((t, i) =>
    Array(64).fill((rule.weights[i] * Math.sin(t) * Math.PI) / 32),
  );
  for (const {
    a1,
    kappa,
    V,
    points,
    meanY1,
    logDensityCorrected,
    logDensityAsPrinted,
  } of stored("density").cases) {
    const model = { mean: [1, 0, 0], kappa, a1, shape: V };
    expect(direction.scaledVmfLogDensity(points, model)).toBeNear(
      logDensityCorrected,
      { abs: 1e-8, rel: 1e-9 },
    );
    expect(
      direction.scaledVmfLogDensity(points, model, { asPrinted: true }),
    ).toBeNear(logDensityAsPrinted, { abs: 1e-8, rel: 1e-9 });
    expect(
      dot(areas, direction.scaledVmfLogDensity(grid, model).map(Math.exp)),
    ).toBeNear(1, { abs: 1e-6 });
    const cosines = direction
      .sampleScaledVmf(model, { count: 10_000 })
      .map(([y]) => y);
    expect(mean(cosines)).toBeNear(meanY1, {
      abs: (4 * standardDeviation(cosines)) / 100,
    });
  }
});

it("reproduces Case 1", async () => {
  const wanted = stored("case1-iid");
  const fit = (options) =>
    direction.fitScaledVmf(ages(1250, 1250), {
      ...EIFEL,
      frame: wanted.GammaTilde,
      ...options,
    });
  for (const a1 of [1, 6]) {
    const { muCentred, mu, kappa, V } = wanted[`a1_${a1}`];
    const found = await fit({ a1, asPrinted: true, singlePass: true });
    expect([...column(found, "estimate").slice(0, 3), ...found.mean]).toBeNear(
      [...muCentred, ...mu],
      { abs: 1e-5 },
    );
    expect(found.kappa).toBeNear(kappa, { rel: 1e-4 });
    expect(column(found, "estimate").slice(4)).toBeNear([...V[0], V[1][1]], {
      abs: 1e-4,
    });
  }
  const chosen = await fit({});
  expect(chosen.a1).toBe(4);
  expect(
    chosen.profile
      .filter(({ a1 }) => [1, 4, 6].includes(a1))
      .map(({ logLik }) => logLik),
  ).toBeNear([79.932, 84.915, 83.93], { abs: 0.002 });
  expect(chosen.locations.spatialMedian).toBeNear(wanted.spatialMedian, {
    abs: 1e-5,
  });
  expect(chosen.locations.sphericalMedian).toBeNear(wanted.sphericalMedian, {
    abs: 1e-5,
  });
  expect((await fit({ a1: "ks" })).a1).toBeGreaterThan(2);
});

const CASES = { case2: [0, 1500], case3: [1500, 1900] };
function regress(name, options) {
  const { powers1, powers2, GammaTilde, predictionX } = stored(
    `${name}-regression`,
  );
  const rows = ages(...CASES[name]);
  const [low, high] = [Math.min, Math.max].map((f) =>
    f(...rows.map(({ age }) => age)),
  );
  const [formula, formula2] = [powers1, powers2].map((powers) =>
    [+(powers[0] === 0), ...powers.filter(Boolean).map((k) => `age^${k}`)].join(
      " + ",
    ),
  );
  const at = { age: predictionX.map((x) => low + (x - 1) * (high - low)) };
  return direction.regressDirections(rows, {
    ...EIFEL,
    formula,
    formula2,
    rescale: ["age"],
    varianceBy: "age",
    frame: GammaTilde,
    at,
    ...options,
  });
}

const FITS = {
  a1_1: { a1: 1, asPrinted: true },
  a1_6: { a1: 6, asPrinted: true },
  a1_1_corrected: { a1: 1 },
  a1_6_corrected: { a1: 6 },
  kentRepaired: { family: "kent" },
};
it.each(
  Object.keys(CASES).flatMap((name) =>
    Object.keys(FITS).map((key) => [name, key]),
  ),
)("reproduces %s, %s", async (name, key) => {
  const wanted = stored(`${name}-regression`)[key];
  const fit = await regress(name, FITS[key]);
  wanted.beta.forEach((beta, k) => {
    const { estimate, se } = fit.parameters[k];
    expect(estimate).toBeNear(beta, { abs: 0.01 * se });
    if (wanted.se) expect(se).toBeNear(wanted.se[k], { rel: 0.01 });
  });
  for (const { name, estimate } of fit.parameters.slice(-5))
    expect(estimate, name).toBeNear(wanted[name], {
      abs: Math.max(2e-4, 0.002 * Math.abs(estimate)),
    });
  if (key !== "kentRepaired")
    expect(fit.logLik).toBeNear(wanted.loglik ?? wanted.objectiveAsPrinted, {
      abs: 0.01,
    });
  expect(fit.predicted.flatMap(({ fitted }) => fitted)).toBeNear(
    wanted.fittedDirection.flat(),
    { abs: (0.005 * Math.PI) / 180 },
  );
});

it("reproduces the paper's bootstrap errors", async () => {
  const fit = await regress("case2", { ...FITS.a1_1, bootstrap: 1000 });
  const errors = column(fit, "bootstrapSe");
  expect([0, 12, 13, 15].map((k) => errors[k])).toBeNear(
    [13.6, 0.184, 0.0556, 0.151],
    { rel: 0.15 },
  );
  expect(fit.warnings.join()).not.toMatch(/converge/);
});

it.each([1, 6])(
  "reproduces the simulation of Tables 3 and 4 at a1 = %d",
  async (a1) => {
    const wanted = stored("simulation")[`P${a1}`];
    const { kappa, V } = stored("case1-iid")[`a1_${a1}`];
    const frame = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const fits = [];
    for (const seed of range(1000)) {
      const rows = direction.sampleScaledVmf(
        { mean: frame[0], kappa, a1, shape: V },
        { count: 50, seed },
      );
      fits.push(
        await direction.fitScaledVmf(rows, {
          engine: cpu,
          a1,
          frame,
          asPrinted: true,
          singlePass: true,
        }),
      );
    }
    const errors = (pick) =>
      [1, 2].map((j) => standardDeviation(fits.map((fit) => pick(fit)[j])));
    expect(errors(({ locations }) => locations.mean)).toBeNear(
      wanted.seMoment,
      { rel: 0.2 },
    );
    expect(errors(({ locations }) => locations.spatialMedian)).toBeNear(
      wanted.seSpatialMedian,
      { rel: 0.12 },
    );
    expect(errors((fit) => fit.mean)).toBeNear(wanted[`seMleA${a1}`], {
      rel: 0.12,
    });
    expect(standardDeviation(fits.map((fit) => fit.kappa))).toBeNear(
      wanted.seKappaV11V12V22[0],
      { rel: 0.12 },
    );
    // The kernel's parametric bootstrap, of the joint fit.
    const own = await direction.fitScaledVmf(ages(1250, 1250), {
      ...EIFEL,
      a1,
      bootstrap: 1000,
    });
    expect(column(own, "bootstrapSe").slice(1, 4)).toBeNear(
      [...wanted[`seMleA${a1}`], wanted.seKappaV11V12V22[0]],
      { rel: 0.12 },
    );
  },
);

it.each([
  ["case1", 1250, 1250],
  ["all", -1e5, 1e5],
])("matches Directional and PmagPy on %s", async (name, from, to) => {
  const { vmf, kent, kentExactJointMle, fisherMean, kentEllipse } =
    stored("vmf-kent-plain")[name];
  const plain = await direction.fitVmf(ages(from, to), EIFEL);
  expect([plain.dec, plain.inc, plain.alpha95]).toBeNear(
    [fisherMean.dec, fisherMean.inc, fisherMean.alpha95],
    { abs: 0.001 },
  );
  expect([plain.kappa, plain.k, plain.logLik]).toBeNear(
    [vmf.kappa, fisherMean.k, vmf.loglik],
    { rel: 1e-5 },
  );
  const oval = await direction.fitKent(ages(from, to), EIFEL);
  expect([oval.kappa, oval.beta]).toBeNear([kent.kappa, kent.beta], {
    rel: 0.002,
  });
  expect(oval.logLik).toBeNear(kentExactJointMle.loglik, { abs: 0.01 });
  expect(oval.ellipse.semiAxes).toBeNear([kentEllipse.Zeta, kentEllipse.Eta], {
    abs: 0.001,
  });
});

// The stored values are rounded to nine or ten digits.
it("has Kent's constants", () => {
  for (const { kappa, beta, logConstant } of stored("vmf-kent-plain")
    .kentLogConstant)
    expect(logScaledKentConstant(kappa, beta) + kappa).toBeNear(logConstant, {
      abs: 1e-7,
      rel: 5e-10,
    });
});
