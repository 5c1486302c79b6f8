import { expect, it } from "vitest";
import { compareParameters } from "../../src/methods/rhythm/population-compare.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { mean, range } from "../../src/numerics/summaries.js";

const RUNS = 2000;

/** `amplitude` is that of the mean vector, which scattered peaks shorten. */
function group(random, { n, amplitude = 2, peak = 1, spread = 1 }) {
  const [logSd, angleSd, noise] = [0.2, 0.25, 0.15].map((sd) => sd * spread);
  const typical = amplitude * Math.exp((angleSd ** 2 - logSd ** 2) / 2);
  return range(n).map(() => {
    const length = typical * Math.exp(random.normal(0, logSd));
    const angle = random.normal(peak, angleSd);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)].map((x) =>
      random.normal(length * x, noise),
    );
    return { mesor: random.normal(3, spread), harmonics: [{ cos, sin }] };
  });
}

// Each design lists the parameters that its groups share.
it.each([
  ["equal groups", "mesor amplitude acrophase", [{ n: 20 }, { n: 20 }]],
  ["five in each", "mesor amplitude acrophase", [{ n: 5 }, { n: 5 }]],
  [
    "a small, variable group",
    "mesor amplitude acrophase",
    [{ n: 10, spread: 2.5 }, { n: 80 }],
  ],
  [
    "a large, variable group",
    "mesor amplitude acrophase",
    [{ n: 10 }, { n: 80, spread: 2.5 }],
  ],
  [
    "four unlike groups",
    "mesor amplitude acrophase",
    [{ n: 10, spread: 2 }, { n: 15 }, { n: 30, spread: 1.5 }, { n: 60 }],
  ],
  [
    "unequal amplitudes",
    "acrophase",
    [
      { n: 12, amplitude: 0.3 },
      { n: 40, amplitude: 3 },
    ],
  ],
  [
    "three amplitudes",
    "acrophase",
    [{ n: 12, amplitude: 0.5 }, { n: 20 }, { n: 40, amplitude: 4 }],
  ],
  ["unequal acrophases", "amplitude", [{ n: 12, peak: 3 }, { n: 40 }]],
  [
    "weak rhythms",
    "amplitude acrophase",
    [
      { n: 10, amplitude: 0.12 },
      { n: 60, amplitude: 0.12 },
    ],
  ],
])("population tests hold their level with %s", (name, shared, designs) => {
  const random = new Random(streamKey(1, name));
  const runs = range(RUNS).map(() =>
    compareParameters(designs.map((design) => group(random, design))),
  );
  runs[0].forEach(({ parameter }, k) => {
    if (!shared.includes(parameter)) return;
    const level = mean(runs.map((tests) => Number(tests[k].p < 0.05)));
    console.log(name, parameter, level);
    // Four standard errors of a share of 0.05 in 2,000 runs.
    expect.soft(level, parameter).toBeNear(0.05, { abs: 0.02 });
  });
});
