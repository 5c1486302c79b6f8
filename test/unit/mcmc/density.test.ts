import { describe, expect, it } from "vitest";
import {
  distribution as d,
  parameter,
  vector,
} from "../../../src/entries/core.js";
import { evaluateDensity } from "../../../src/kernels/mcmc/hamiltonian.js";
import { pointFrom } from "../../../src/methods/mcmc/posterior.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { traceDensity } from "../../../src/trace/density/density.js";
import { BACKENDS, cpu64 } from "../../support/engines.js";

it("has R's log densities", async () => {
  const model = {
    parameters: { zero: parameter.real() },
    logDensity: ({ zero }) => zero,
    derived: ({ zero }) => ({
      ...[
        d.studentT(1.3, zero.add(4.5), 0.2, 2),
        d.gamma(1.3, zero.add(2.5), 0.7),
        d.beta(0.3, zero.add(0.4), 30),
        d.logNormal(1.3, 0.2, zero.add(2)),
        d.binomialLogit(3, 10, zero.add(0.4)),
        d.poissonLog(7, zero.add(1.1)),
        d.negativeBinomialLog(7, 1.1, zero.add(2.5)),
        ...[0.5, 11.9, 12.1, 500].map((k) => d.vonMises(0.1, 0, zero.add(k))),
      ],
    }),
  };
  const density = traceDensity(model, {});
  const [{ values }] = await evaluateDensity(
    new Run({ engine: cpu64 }),
    density,
    density.pack({}),
    [pointFrom(density, {})],
  );
  // dt, dgamma, dbeta, dlnorm, dbinom, dpois, dnbinom and besselI; the series are good to 1e-10.
  expect(values.slice(1)).toBeNear(
    [
      -1.846120721782, -1.692823833619, -9.061392822541, -1.874936140917,
      -3.142660781217, -3.829327385012, -3.332083992956, -1.401924702956,
      0.2488898420743, 0.2564146016305, -0.3098020955031,
    ],
    { abs: 1e-9 },
  );
});

describe.each(BACKENDS)("gradients on $name", ({ engine, f64 }) => {
  it("equal finite differences, through groups, indices and products", async () => {
    const random = new Random(streamKey(1, "test"));
    const data = {
      group: range(23).map(() => random.index(5)),
      x: range(23).map(() => range(6).map(() => random.normal())),
      y: range(23).map(() => random.poisson(2)),
    };
    const model = {
      parameters: {
        u: parameter.ordered(5),
        b: parameter.real(6),
        sd: parameter.positive(),
        w: parameter.simplex(5),
      },
      logDensity({ u, b, sd, w }, { group, x, y }) {
        const mean = vector
          .multiply(x, b)
          .mul(0.1)
          .add(vector.take(u.mul(sd), group).tanh());
        const byGroup = vector.sumBy(d.poissonLog(y, mean), group, 5);
        return [
          vector.sum(byGroup.div(9).exp().mul(w)).log(),
          d.studentT(b, sd.add(2), 0, sd),
          mean,
        ];
      },
    };
    const density = traceDensity(model, data);
    const [point, packed] = [
      pointFrom(density, {}, random),
      density.pack(data),
    ];
    const places = Object.values(density.coordinates).flat();
    const nudged = places.flatMap((i) =>
      [-1e-5, 1e-5].map((h) => point.with(i, point[i] + h)),
    );
    const around = await evaluateDensity(
      new Run({ engine: cpu64 }),
      density,
      packed,
      nudged,
    );
    const run = new Run({ engine });
    const [{ gradient }] = await evaluateDensity(
      run,
      density,
      packed,
      [point],
      run.precision,
    );
    const differences = places.map(
      (_, k) =>
        (around[2 * k + 1].logDensity - around[2 * k].logDensity) / 2e-5,
    );
    expect(places.map((i) => gradient[i])).toBeNear(differences, {
      abs: f64 ? 1e-7 : 1e-4,
    });
  });
});

it.each([
  [({ b }, { y }) => b.add(y), /lengths 2 and 3/],
  [({ b }, { y }) => vector.take(b, y), /Index y has 2 in row 3/],
  [({ b }, { y }) => vector.multiply(y, b), /matrix with 2 columns/],
])("names a mistake in a model", (logDensity, message) => {
  const [model, data] = [
    { parameters: { b: parameter.real(2) }, logDensity },
    { y: [0, 1, 2] },
  ];
  expect(() => traceDensity(model, data).pack(data)).toThrow(message);
});
