import { expect, it } from "vitest";
import { regressRhythms } from "../../../src/entries/rhythm.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range, variance } from "../../../src/numerics/summaries.js";
import { cpu } from "../../support/engines.js";
import { coinFlips, curvesOf } from "../../support/people.js";

const FLIPS = 100;
const random = new Random(streamKey(1, "contrasts"));
const flips = coinFlips(random, 40, 12, FLIPS);
const names = range(FLIPS).map((k) => `flip${k}`);
// The groups peak either side of midnight.
const people = range(40).map((i) => ({
  id: `${i + 1}`,
  late: i % 2,
  only: Number(i === 0),
  amplitude: 3 * Math.exp(random.normal(0, 0.3)),
  peak: random.normal(23.5 + (i % 2), 0.7),
  ...Object.fromEntries(names.map((name, k) => [name, flips[k][i]])),
}));
const contrastsOf = async (options) => {
  const fit = await regressRhythms(curvesOf(people, 0.03), people, {
    engine: cpu,
    transform: "none",
    formula: "late",
    chains: 1,
    warmup: 150,
    draws: 150,
    ...options,
  });
  return fit.contrasts;
};
const shareFound = (contrasts) =>
  mean(contrasts.map(({ low, high }) => Number(low > 0 || high < 0)));

it("finds few coin flips for the population, and most for the subjects at hand", async () => {
  // 5% and three standard errors; test/validate holds the rate itself.
  expect(shareFound(await contrastsOf({ contrasts: names }))).toBeLessThan(
    0.115,
  );
  expect(
    shareFound(
      await contrastsOf({ contrasts: names, contrastScope: "subjects" }),
    ),
  ).toBeGreaterThan(0.7);
});

it("is close to Welch's interval of the true values, across midnight", async () => {
  const [amplitude, acrophase] = await contrastsOf({});
  for (const [contrast, field] of [
    [amplitude, "amplitude"],
    [acrophase, "peak"],
  ]) {
    const [early, late] = [0, 1].map((group) =>
      people.filter((p) => p.late === group).map((p) => p[field]),
    );
    const gap = mean(late) - mean(early);
    // The t quantile on 38 degrees of freedom.
    const reach = 2.024 * Math.sqrt((variance(early) + variance(late)) / 20);
    expect([contrast.low, contrast.mean, contrast.high], field).toBeNear(
      [gap - reach, gap, gap + reach],
      { abs: 0.1 * reach },
    );
  }
  expect(acrophase.p).toBeLessThan(0.01);
});

it("gives a group of one a wide interval", async () => {
  const [amplitude] = await contrastsOf({ contrasts: ["only"] });
  // One subject's amplitude has an sd of 0.9.
  expect(amplitude.high - amplitude.low).toBeGreaterThan(2.5);
});
