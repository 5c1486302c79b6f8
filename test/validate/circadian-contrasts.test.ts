import { expect, it } from "vitest";
import { regressRhythms } from "../../src/entries/rhythm.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { mean, range } from "../../src/numerics/summaries.js";
import { coinFlips, curvesOf } from "../support/people.js";

const [COHORTS, FLIPS] = [20, 100];
const names = range(FLIPS).map((k) => `flip${k}`);
const options = { transform: "none", chains: 1, warmup: 150, draws: 150 };

/** Amplitudes are log-normal, peaks have a long late tail, and 2% work at night. */
function person(random, id, spread = 1) {
  const night = random.uniform() < 0.02 ? 12 : 0;
  return {
    id: `${id}`,
    amplitude: 3 * Math.exp(random.normal(0, 0.6 * spread)),
    peak: 14 + spread * (random.gamma(2) - 2) + night,
  };
}

function expectNominal(name, misses) {
  console.log(name, mean(misses));
  // Four standard errors of a share of 0.05 in 2,000.
  expect.soft(mean(misses), name).toBeNear(0.05, { abs: 0.02 });
}

it.each([
  [12, 6],
  [40, 3],
  [60, 8],
  [60, 30],
  [300, 15],
])(
  "contrasts find one in twenty coin flips among %s people, %s of them above",
  async (n, above) => {
    const contrasts = [];
    for (const seed of range(COHORTS)) {
      const random = new Random(streamKey(seed, "flips", `${n} ${above}`));
      const flips = coinFlips(random, n, above, FLIPS);
      const people = range(n).map((i) => ({
        ...person(random, i),
        ...Object.fromEntries(names.map((name, k) => [name, flips[k][i]])),
      }));
      const fit = await regressRhythms(curvesOf(people, 0.5, seed), people, {
        ...options,
        seed,
        formula: "flip0",
        contrasts: names,
      });
      contrasts.push(...fit.contrasts);
    }
    for (const k of range(4)) {
      const own = contrasts.filter((_, j) => j % 4 === k);
      expectNominal(
        `${above} of ${n}: ${own[0].scale} ${own[0].target}`,
        own.map(({ low, high }) => Number(low > 0 || high < 0)),
      );
    }
  },
);

// Here the subjects' own estimates could have learnt the covariate from the model.
it("coin flips that are forced into the model are found once in twenty by every interval", async () => {
  const some = names.slice(0, 10);
  const found = {};
  const note = (name, low, high) =>
    (found[name] ??= []).push(Number(low > 0 || high < 0));
  for (const seed of range(200)) {
    const random = new Random(streamKey(seed, "forced"));
    const flips = coinFlips(random, 100, 40, some.length);
    const people = range(100).map((i) => ({
      ...person(random, i),
      ...Object.fromEntries(some.map((name, k) => [name, flips[k][i]])),
    }));
    const { effects, contrasts } = await regressRhythms(
      curvesOf(people, 0.5, seed),
      people,
      {
        ...options,
        draws: 400,
        seed,
        formula: some.join(" + "),
        force: some,
      },
    );
    for (const effect of effects.filter(({ per }) => per !== "baseline")) {
      note(`forced ${effect.target}`, effect.low, effect.high);
      note(
        `unshrunken ${effect.target}`,
        effect.unshrunkenLow,
        effect.unshrunkenHigh,
      );
    }
    for (const { scale, target, low, high } of contrasts)
      note(`contrast of ${scale} ${target}`, low, high);
  }
  for (const [name, misses] of Object.entries(found))
    expectNominal(name, misses);
});
