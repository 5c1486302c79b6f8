// Means must lie within 4.5 Monte Carlo errors of an independent answer.
import { describe, expect, it } from "vitest";
import {
  distribution as d,
  parameter,
  sample,
  sampleEach,
  vector,
} from "../../../src/entries/core.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { range, sum } from "../../../src/numerics/summaries.js";
import { BACKENDS, cpu, cpu32, gpu } from "../../support/engines.js";

function expectMoments(fit, wanted) {
  for (const [name, [mean, sd]] of Object.entries(wanted)) {
    const found = fit.parameters.find((p) => p.name === name);
    expect(found.ess, name).toBeGreaterThan(80);
    expect(found.mean, name).toBeNear(mean, { abs: 4.5 * found.mcse });
    const rel = 4.5 / Math.sqrt(Math.min(found.ess, found.tailEss));
    if (sd) expect(found.sd, name).toBeNear(sd, { rel });
  }
}

const scales = [0.01, 0.1, 1, 10, 100];
// An AR(1) with correlation 0.7, each coordinate on its own scale.
const correlated = {
  parameters: { x: parameter.real(5) },
  logDensity({ x }, { scales }) {
    const z = x.div(scales);
    const [now, before] = [
      vector.take(z, [1, 2, 3, 4]),
      vector.take(z, [0, 1, 2, 3]),
    ];
    return [
      d.normal(vector.take(z, 0), 0, 1),
      d.normal(now, before.mul(0.7), Math.sqrt(0.51)),
    ];
  },
};
const scaled = Object.fromEntries(
  scales.map((s, i) => [`x[${i + 1}]`, [0, s]]),
);

const schools = {
  y: [28, 8, -3, 7, -1, 1, 18, 12],
  se: [15, 10, 16, 11, 9, 11, 10, 18],
};

/** E(mu) and E(tau), by quadrature over tau with the rest integrated out. */
function schoolsByQuadrature() {
  const cells = range(20_000).map((k) => {
    const tau = (k + 0.5) / 100;
    const w = schools.se.map((se) => 1 / (se * se + tau * tau));
    const precision = sum(w) + 1 / 25;
    const mu = sum(w.map((x, j) => x * schools.y[j])) / precision;
    const fit = sum(w.map((x, j) => Math.log(x) - x * schools.y[j] ** 2));
    const weight =
      Math.exp((fit + precision * mu * mu) / 2) /
      Math.sqrt(precision) /
      (25 + tau * tau);
    return { tau, mu, weight };
  });
  const mean = (name) =>
    sum(cells.map((c) => c[name] * c.weight)) / sum(cells.map((c) => c.weight));
  return { mu: [mean("mu")], tau: [mean("tau")] };
}

describe.each(BACKENDS)("known targets on $name", ({ engine }) => {
  const size =
    engine === gpu ? { chains: 2, warmup: 200, draws: 400 } : { draws: 2000 };
  const options = { engine, ...size };

  it("a correlated normal with scales from 0.01 to 100", async () => {
    expectMoments(await sample(correlated, { scales }, options), scaled);
  });

  it("the same by ChEES", async () => {
    const small = engine === gpu && { chains: 16, warmup: 150, draws: 60 };
    const fit = await sample(
      correlated,
      { scales },
      { engine, sampler: "chees", ...small },
    );
    expectMoments(fit, scaled);
    for (const p of fit.parameters)
      expect(p.nestedRhat).toBeLessThan(small ? 1.05 : 1.01);
  });

  it("eight schools", async () => {
    const model = {
      parameters: {
        mu: parameter.real(),
        tau: parameter.positive(),
        z: parameter.real(8),
      },
      logDensity: ({ mu, tau, z }, { y, se }) => [
        d.normal(mu, 0, 5),
        d.halfCauchy(tau, 5),
        d.normal(z, 0, 1),
        d.normal(y, mu.add(tau.mul(z)), se),
      ],
    };
    expectMoments(await sample(model, schools, options), schoolsByQuadrature());
  });

  it("a logistic regression, against a grid", async () => {
    const random = new Random(streamKey(1, "test"));
    const x = range(37).map(() => [1, random.normal()]);
    const y = x.map(([, v]) =>
      Number(random.uniform() < 1 / (1 + Math.exp(-v))),
    );
    const grid = range(120 * 120).map((k) => {
      const b = [(k % 120) / 10 - 6, Math.floor(k / 120) / 10 - 6];
      const terms = x.map(
        ([, v], i) => -Math.log1p(Math.exp((1 - 2 * y[i]) * (b[0] + b[1] * v))),
      );
      return { b, weight: Math.exp(sum(terms) - (b[0] ** 2 + b[1] ** 2) / 8) };
    });
    const mean = (f) =>
      sum(grid.map((c) => f(c.b) * c.weight)) / sum(grid.map((c) => c.weight));
    const moments = (j) => [
      mean((b) => b[j]),
      Math.sqrt(mean((b) => b[j] ** 2) - mean((b) => b[j]) ** 2),
    ];
    const model = {
      parameters: { b: parameter.real(2) },
      logDensity: ({ b }, { x, y }) => [
        d.normal(b, 0, 2),
        d.bernoulliLogit(y, vector.multiply(x, b)),
      ],
    };
    expectMoments(await sample(model, { x, y }, options), {
      "b[1]": moments(0),
      "b[2]": moments(1),
    });
  });

  it("an angle concentrated at pi", async () => {
    const model = {
      parameters: { theta: parameter.angle() },
      logDensity: ({ theta }) => d.vonMises(theta, Math.PI, 400),
    };
    const fit = await sample(model, {}, options);
    expectMoments(fit, {
      theta: [Math.sign(fit.parameters[0].mean) * Math.PI, 0.05],
    });
  });

  it("recovers from a start where the density overflows", async () => {
    const model = {
      parameters: { x: parameter.real() },
      logDensity: ({ x }) => x.mul(3).sub(x.exp()),
    };
    const fit = await sample(model, {}, { ...options, start: { x: 800 } });
    // The log of a gamma(3) variable: digamma(3) and the root of trigamma(3).
    expectMoments(fit, { x: [0.922784, 0.628438] });
    expect(fit.warnings.join()).toMatch(/not finite where/);
  });
});

describe("on the CPU", () => {
  const engine = cpu;

  it("gives every kind of parameter its Jacobian", async () => {
    const model = {
      parameters: {
        p: parameter.interval(0, 1),
        g: parameter.positive(),
        o: parameter.ordered(2),
        s: parameter.simplex(3),
        u: parameter.unitVector(3),
      },
      logDensity: ({ p, g, o, s, u }) => [
        d.beta(p, 2, 5),
        d.gamma(g, 3, 2),
        d.normal(o, 0, 1),
        d.dirichlet(s, vector.of([1, 2, 5])),
        vector.take(u, 2).mul(2),
      ],
    };
    expectMoments(await sample(model, {}, { engine, draws: 4000 }), {
      p: [2 / 7],
      g: [1.5],
      "o[2]": [1 / Math.sqrt(Math.PI)],
      "s[1]": [1 / 8],
      "s[3]": [5 / 8],
      "u[1]": [0],
      "u[3]": [1 / Math.tanh(2) - 1 / 2],
    });
  });

  it("reports the divergences of the centred funnel", async () => {
    const model = {
      parameters: { v: parameter.real(), x: parameter.real(9) },
      logDensity: ({ v, x }) => [
        d.normal(v, 0, 3),
        d.normal(x, 0, v.div(2).exp()),
      ],
    };
    const fit = await sample(model, {}, { engine, draws: 3000 });
    expect(fit.diagnostics.divergences).toBeGreaterThan(0);
    expect(fit.warnings.join()).toMatch(/diverged/);
  });

  it("never accepts a point where the density is not finite", async () => {
    const model = {
      parameters: { x: parameter.real() },
      logDensity: ({ x }) => x.sqrt().log().sub(x),
    };
    const { draws } = await sample(model, {}, { engine });
    expect(draws.x.every((chain) => chain.every((x) => x > 0))).toBe(true);
    const nowhere = { ...model, logDensity: ({ x }) => x.pow(2).neg().log() };
    expect((await sample(nowhere, {}, { engine })).status).toBe("failed");
  });

  const location = {
    parameters: { mu: parameter.real() },
    logDensity: ({ mu }, { y }) => d.normal(y, mu, 1),
  };

  it("samples data sets of different lengths side by side", async () => {
    const sets = [{ y: [1, 2, 3, 6] }, { y: [10] }, { y: [0, 0, 0, -4] }];
    const { fits } = await sampleEach(location, sets, { engine });
    [
      [3, 0.5],
      [10, 1],
      [-1, 0.5],
    ].forEach((mu, i) => expectMoments(fits[i], { mu }));
  });

  it("thins the same chain, and starts it alike on the GPU", async () => {
    const run = async (more) =>
      (
        await sample(
          location,
          { y: [1, 2] },
          { engine: cpu32, warmup: 0, ...more },
        )
      ).draws.mu[1];
    const all = await run({ draws: 12 });
    expect([...(await run({ draws: 4, thin: 3 }))]).toEqual(
      [2, 5, 8, 11].map((i) => all[i]),
    );
    expect(await run({ draws: 12, engine: gpu })).toBeNear(all, { abs: 1e-4 });
  });

  it("moves to f64 when the density is too large for f32", async () => {
    const fit = await sample(location, { y: [-3000, 3000] }, { engine });
    expect(fit.run.precision).toBe("mixed");
    expectMoments(fit, { mu: [0, Math.SQRT1_2] });
  });

  it.each([
    [{ y: [1, NaN] }, {}, /y is NaN in row 2/],
    [{ z: [1] }, {}, /no data "y"/],
    [{ y: [1] }, { start: { nu: 1 } }, /nu, which is no parameter/],
    [{ y: [1] }, { chains: 0 }, /Option chains/],
  ])("names what is wrong with %j %j", async (data, options, message) => {
    await expect(sample(location, data, options)).rejects.toThrow(message);
  });
});
