import { expect, it } from "vitest";
import {
  centroidSize,
  regressShapes,
  simulateShapes,
} from "../../../src/entries/shape.js";

const specimens = simulateShapes({ subjects: 24, landmarks: 5 });
const age = specimens.map((specimen) => specimen.age);
const SHORT = { chains: 2, warmup: 200, draws: 150 };

it("gives the same precision in a unit that makes the residuals tiny", async () => {
  const kappaIn = async (unit) => {
    const data = specimens.map(({ id, points }) => ({
      id,
      points: points.map((point) => point.map((x) => x / unit)),
    }));
    return (
      (await regressShapes(data, { age }, SHORT)).parameters[0].mean / unit ** 2
    );
  };
  // Four Monte Carlo errors.
  expect(await kappaIn(1e4)).toBeNear(await kappaIn(1), { rel: 0.04 });
});

it("keeps fitted configurations at their size when the draws turn, for each level", async () => {
  // Only the small effect of sex tells how one site lies against another.
  const covariates = {
    site: specimens.map((_, i) => "abc"[i % 3]),
    sex: specimens.map((_, i) => "fm"[i % 2]),
  };
  const level = simulateShapes({ subjects: 24, landmarks: 5, effect: 0 });
  const fit = await regressShapes(level, covariates, SHORT);
  expect(fit.warnings.join()).toMatch(/how the slopes turn/);
  expect(fit.predictions).toHaveLength(6);
  for (const { points, centroidSize: size } of fit.predictions)
    expect(centroidSize(points)).toBeNear(size.mean, { rel: 1e-3 });
  // A specimen's own size has a standard deviation of 0.3.
  expect(fit.specimens.map(({ fitted }) => centroidSize(fitted))).toBeNear(
    level.map(({ points }) => centroidSize(points)),
    { abs: 1.2 },
  );
  expect(fit.criteria.pD1).toBeNear(fit.criteria.parameterCount, { rel: 0.25 });
});
