import { expect, it } from "vitest";
import { fitSparseSurfaces } from "../../../src/methods/sparse/surfaces/fit.js";
import { predictSurfaces } from "../../../src/methods/sparse/surfaces/predict.js";
import {
  gneiting,
  productsOf,
  simulateSurfaces,
} from "../../../src/methods/sparse/surfaces/simulate.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { coverageOf, relativeError } from "../../support/surfaces.js";

function errorOf(covariance) {
  if (covariance !== "gneiting") {
    const truth = productsOf(covariance, 20, 20);
    return (fit) => relativeError(fit, truth);
  }
  const truth = gneiting(20, 20);
  return ({ covarianceT: a, covarianceS: b }) => {
    let squares = 0;
    for (let p = 0; p < 400; p++)
      for (let q = 0; q < 400; q++)
        squares +=
          (a[Math.floor(p / 20)][Math.floor(q / 20)] * b[p % 20][q % 20] -
            truth[p][q]) **
          2;
    return Math.sqrt(squares);
  };
}

// Mean errors behind Figure 3 of the paper; 0.06 allows for 50 runs.
it.each([
  ["fourier", 2, [0.48, 0.32, 0.28, 0.27]],
  ["fourier", 1, [0.87, 0.69, 0.47, 0.31]],
  ["brownian", 2, [0.23, 0.19, 0.17, 0.15]],
  ["gneiting", 2, [0.4, 0.27, 0.22, 0.18]],
])(
  "error of the %s covariance after %i steps",
  async (covariance, steps, published) => {
    const error = errorOf(covariance);
    const all = simulateSurfaces({ covariance, subjects: 5000, observed: 0.4 });
    const found = [];
    for (const every of [8, 4, 2, 1]) {
      const errors = [];
      for (const run of range(50)) {
        const surfaces = all
          .slice(100 * run, 100 * run + 100)
          .map((surface) => thinned(surface, every));
        errors.push(
          error(
            await fitSparseSurfaces(surfaces, {
              steps,
              center: false,
              bootstrap: 0,
            }),
          ),
        );
      }
      found.push(mean(errors));
    }
    console.log(covariance, steps, found.map((x) => x.toFixed(3)).join(" "));
    found.forEach((x, i) => expect(x).toBeLessThan(published[i] + 0.06));
  },
);

/** A random share of a surface's points. */
function thinned({ id, t, s, value }, every) {
  const kept = new Random(streamKey(1, "thin", id))
    .shuffled(range(t.length))
    .slice(0, t.length / every);
  const pick = (x) => kept.map((m) => x[m]);
  return { id, t: pick(t), s: pick(s), value: pick(value) };
}

it.each(["fourier", "brownian", "gneiting", "fourier-legendre"])(
  "coverage on the %s design",
  async (covariance) => {
    const found = { bootstrap: [], "plug-in": [] };
    const all = simulateSurfaces({
      covariance,
      subjects: 2400,
      truth: true,
      seed: 2,
    });
    for (const run of range(20)) {
      const fit = await fitSparseSurfaces(
        all.slice(120 * run, 120 * run + 100),
      );
      const fresh = all.slice(120 * run + 100, 120 * run + 120);
      for (const band of Object.keys(found))
        found[band].push(
          coverageOf(
            await predictSurfaces(fit, fresh, { band, draws: 240 }),
            fresh,
          ),
        );
    }
    const [ours, plain] = Object.values(found).map((runs) =>
      ["pointwise", "simultaneous"].map((kind) =>
        mean(runs.map((x) => x[kind])),
      ),
    );
    console.log(covariance, "bootstrap", ours, "plug-in", plain);
    // Three standard errors of a mean of 20 fits.
    expect(ours[0]).toBeGreaterThan(0.92);
    expect(ours[1]).toBeGreaterThan(0.91);
  },
);
