import { expect, test } from "vitest";
import { parameter, vector } from "../../../src/entries/core.js";
import * as stiefel from "../../../src/entries/stiefel.js";
import { evaluateDensity } from "../../../src/kernels/mcmc/hamiltonian.js";
import {
  linkChances,
  packSigns,
  probitLinks,
  rowStart,
} from "../../../src/kernels/stiefel/probit.js";
import { pointFrom } from "../../../src/methods/mcmc/posterior.js";
import {
  byColumns,
  svdOf,
  timesDiagonal,
} from "../../../src/methods/stiefel/geometry.js";
import { normalCdf } from "../../../src/numerics/distributions.js";
import { product, transpose } from "../../../src/numerics/row-matrices.js";
import { range } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { traceDensity } from "../../../src/trace/density/density.js";
import { field, near, scaledBy } from "../../reference/stiefel/support.js";
import { DENSITIES, gradientOf } from "./gradients.js";
import { normals, uniform } from "./support.js";
import { cpu as engine } from "../../support/engines.js";

test.each(DENSITIES)(
  "the traced gradient of %s matches differences",
  async (_, model, data) => {
    const { gradient, differences, size } = await gradientOf(
      model,
      data,
      engine,
    );
    near(gradient, differences, 1e-5 * size);
  },
);

test("the Givens measure is the Jacobian's", () => {
  const angles = stiefel.anglesFromFrame(uniform(5, 3));
  const at = (k, by) =>
    stiefel
      .frameFromAngles(
        angles.map((x, i) => (i === k ? x + by : x)),
        5,
        3,
      )
      .flat();
  const jacobian = transpose(
    angles.map((_, k) =>
      at(k, 1e-5).map((x, i) => (x - at(k, -1e-5)[i]) / 2e-5),
    ),
  );
  const logVolume = stiefel
    .givensQr(jacobian)
    .triangle.reduce((total, row, i) => total + Math.log(Math.abs(row[i])), 0);
  near(
    logVolume,
    stiefel.givensLogMeasure(angles, 5, 3) + 1.5 * Math.LN2,
    1e-7,
  );
});

test("flips reach both determinants, each with its weight", async () => {
  const f = [
    [2, 0.3],
    [-0.4, 0.8],
  ];
  const model = {
    parameters: { y: stiefel.frameParameter(2, 2) },
    logDensity: ({ y }, data) => y.mul(data.f),
    derived: ({ y }) => ({ last: vector.take(y, 3) }),
  };
  const fit = await stiefel.sampleWithFlips(
    model,
    { f: f.flat() },
    { engine, frame: "y", chains: 2, warmup: 300 },
  );
  // The Langevin mean is M h(d) V', which rotations alone do not have.
  const { left, values: d, right } = svdOf(f);
  const h = stiefel.langevinConstant({ rows: 2, d }).gradient;
  near(
    field(fit, "y"),
    product(timesDiagonal(left, h), transpose(right)),
    scaledBy(field(fit, "y", "mcse"), 4),
  );
  near([...fit.draws.last[1]], [...fit.draws["y[2,2]"][1]], 1e-6);
});

test.each(["polar", "givens"])(
  "the %s map maximises tr(F'Y) at F's polar factor",
  async (map) => {
    const f = normals(5, 2);
    const fit = await stiefel.maximiseDensity(
      {
        parameters: {
          y: stiefel.frameParameter(5, 2, { map }),
          scale: parameter.positive(),
        },
        logDensity: ({ y, scale }, data) => [
          y.mul(data.f),
          scale.log().mul(3).sub(scale),
        ],
      },
      { f: f.flat() },
      { engine },
    );
    near(
      [fit.estimates.y, fit.estimates.scale],
      [stiefel.polarFactor(f), 3],
      1e-4,
    );
    expect(fit.converged).toBe(true);
  },
);

test("the probit table gives log Phi and Phi, with missing pairs and five factors", async () => {
  const [n, r] = [11, 5];
  const { links } = stiefel.simulateNetwork({ nodes: n, intercept: 0 });
  links[6][2] = NaN;
  const [u, lambda] = [uniform(n, r), [30, -25, 12, -8, 20]];
  const density = traceDensity(
    {
      parameters: {
        u: parameter.real(n * r),
        lambda: parameter.real(r),
        c: parameter.real(),
      },
      logDensity: (all, { signs }) =>
        probitLinks([all.u, all.lambda, all.c], signs),
      derived: (all) => ({ chances: linkChances([all.u, all.lambda, all.c]) }),
    },
    { signs: packSigns(links) },
  );
  const point = pointFrom(density, { u: byColumns(u), lambda, c: -0.5 });
  const [{ logDensity, values }] = await evaluateDensity(
    new Run({ engine }),
    density,
    density.pack({ signs: packSigns(links) }),
    [point],
  );
  const eta = product(timesDiagonal(u, lambda), transpose(u));
  let total = 0;
  for (const i of range(n))
    for (const j of range(i)) {
      near(
        values[n * r + r + 1 + rowStart(i) + j],
        normalCdf(eta[i][j] - 0.5),
        1e-8,
      );
      total +=
        Math.log(normalCdf((2 * links[i][j] - 1) * (eta[i][j] - 0.5))) || 0;
    }
  near(logDensity, total, 1e-7);
});
