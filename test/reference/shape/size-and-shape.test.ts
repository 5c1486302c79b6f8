import { expect, it } from "vitest";
import { readLandmarks } from "../../../src/io/read-containers.js";
import { readTable } from "../../../src/io/read-table.js";
import {
  fitProcrustes,
  shapeDistances,
} from "../../../src/methods/shape/pairs.js";
import { procrustes } from "../../../src/methods/shape/procrustes.js";
import { regressShapes } from "../../../src/methods/shape/regression/regress.js";
import { reference, shared } from "../../support/reference.js";
import { jumbled } from "../../support/shapes.js";

// Tolerances are those stored with the reference values.
const stored = reference("size-and-shape/procrustes.json");
const load = async (name) =>
  (await readLandmarks(shared(`data/${name}/landmarks.csv`))).configurations;
const covariates = (name) => readTable(shared(`data/${name}/covariates.csv`));
const sets = {
  gorf: (await load("ape-skulls")).filter(({ id }) => id.startsWith("gorf")),
  rats: await load("rat-skulls"),
  macaques: await load("macaque-skulls"),
  brains: await load("brain-landmarks"),
};

it.each(Object.keys(sets))("matches procGPA on %s", async (name) => {
  for (const scale of [true, false]) {
    const theirs = stored[name + (scale ? "Shape" : "SizeAndShape")];
    const ours = await procrustes(sets[name], { scale });
    expect((await fitProcrustes(ours.mean, theirs.mean)).rho).toBeLessThan(
      1e-5,
    );
    expect(ours.specimens.map(({ rho }) => rho)).toBeNear(theirs.rhoToMean, {
      abs: 1e-5,
    });
    expect(ours.rmsRho).toBeNear(theirs.rmsRho, { abs: 1e-5 });
    expect(ours.components.slice(0, 5).map((c) => c.percent)).toBeNear(
      theirs.pcPercent,
      { abs: 0.1 },
    );
    if (!scale)
      expect(ours.residualSumOfSquares).toBeNear(theirs.residualSS, {
        rel: 1e-6,
      });
  }
});

it("matches the macaque pair, mirrored too", async () => {
  const theirs = stored.macaquePair;
  const [a, b] = [0, 9].map((i) => sets.macaques[i].points);
  const mirrored = b.map(([x, y, z]) => [-x, y, z]);
  const apart = async (other, options) =>
    (await shapeDistances([a, other], options)).distances[0][1];
  const fit = await fitProcrustes(b, a);
  expect([
    await apart(b, {}),
    await apart(b, { metric: "full" }),
    await apart(b, { metric: "partial" }),
    await apart(b, { metric: "size-and-shape" }),
    await apart(mirrored, {}),
    await apart(mirrored, { reflect: true }),
    fit.scale,
    fit.residualSumOfSquares,
  ]).toBeNear(
    [
      theirs.riemannian,
      theirs.full,
      theirs.partial,
      theirs.sizeAndShape,
      theirs.riemannianMirrored,
      theirs.riemannian,
      theirs.opaScale,
      theirs.opaSS,
    ],
    { rel: 1e-5 },
  );
  expect(fit.rotation.flat()).toBeNear(theirs.opaRotation.flat(), {
    abs: 1e-6,
  });
});

function check(fit, theirs, sds = 0.3) {
  expect(fit.parameters[0].mean).toBeNear(theirs.kappaMean, {
    abs: Math.min(0.001, 0.3 * theirs.kappaSd),
  });
  expect(fit.criteria.waic2).toBeNear(theirs.waic2, { abs: 12 });
  expect(fit.criteria.meanDeviance).toBeNear(theirs.meanDeviance, { abs: 6 });
  fit.predictions.forEach(({ centroidSize, distances }, r) => {
    expect(centroidSize.mean).toBeNear(theirs.centroidSizeMean[r], {
      abs: sds * theirs.centroidSizeSd[r],
    });
    const errors = distances.map(
      ({ mean }, l) =>
        (mean - theirs.distanceFromLandmark1Mean[r][l]) /
        theirs.distanceFromLandmark1Sd[r][l],
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(sds);
  });
}

const brains = reference("size-and-shape/brains-age.json");
const chains = { chains: 2, at: [20, 35, 50] };

it.each([
  [0, "1"],
  [1, "age", 17657.58],
  [2, "age + age^2", 17068.83],
])("regresses brains on age, degree %i", async (degree, formula, rss) => {
  const fit = await regressShapes(
    sets.brains,
    await covariates("brain-landmarks"),
    { ...chains, formula, leastSquares: true },
  );
  check(fit, brains[`degree${degree}`], degree === 2 ? 1 : 0.3);
  expect(fit.leastSquares.residualSumOfSquares).toBeNear(rss ?? 18184.19, {
    abs: 0.05,
  });
});

it("is unmoved by position and by the order of landmarks", async () => {
  const moved = jumbled(sets.brains).map(({ id, points }) => ({
    id,
    points: [points[0], ...points.slice(1).reverse()],
  }));
  const fit = await regressShapes(moved, await covariates("brain-landmarks"), {
    ...chains,
    formula: "age",
  });
  for (const { distances } of fit.predictions) distances.reverse();
  check(fit, brains.degree1);
});

it.each([
  [1, "x"],
  [2, "x + x^2"],
])("regresses rats on log age, degree %i", async (degree, formula) => {
  const { columns } = await covariates("rat-skulls");
  const table = { id: columns[0], x: columns[3].map(Math.log) };
  const fit = await regressShapes(sets.rats, table, {
    chains: 2,
    formula,
    at: [7, 30, 150].map(Math.log),
  });
  check(
    fit,
    reference("size-and-shape/rats-logage-2d.json")[`degree${degree}`],
  );
});

it("refuses sex alone for the macaques", async () => {
  await expect(
    regressShapes(sets.macaques, await covariates("macaque-skulls")),
  ).rejects.toThrow(/sex.*30 < 33/);
});
