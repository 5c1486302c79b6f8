import { expect, test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import { cross, timesDiagonal } from "../../../src/methods/stiefel/geometry.js";
import {
  binghamDegree,
  logSeries,
} from "../../../src/methods/stiefel/series.js";
import { withDifferences } from "../../../src/numerics/bfgs.js";
import {
  eigenOf,
  identity,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { dot, mean } from "../../../src/numerics/summaries.js";
import { field, near, scaledBy } from "../../reference/stiefel/support.js";
import { hasLangevinMean, isFrame, normals } from "./support.js";
import { cpu as engine } from "../../support/engines.js";

test.each([
  [3, [7, 5]],
  [5, [8, 5, 3]],
  [3, [7, 5, 2]],
  [4, [3]],
])("Langevin draws with %i rows and d = %j have the mean M h(d) V'", (n, d) =>
  hasLangevinMean(n, d, 5000),
);

test.each([
  [2, [6, 2]],
  [4, [6]],
])("the Langevin fit with %i rows and d = %j", async (rows, concentration) => {
  const { frames } = await stiefel.simulateFrames({
    rows,
    concentration,
    count: 400,
  });
  const fit = await stiefel.fitLangevin(frames, { engine, draws: 300 });
  near(field(fit, "d"), concentration, scaledBy(field(fit, "d", "sd"), 4));
});

test("the Bingham series agrees with the axial one, which reaches any size", () => {
  for (const x of [
    [3, 1],
    [60, 45],
    [150, 20],
  ])
    near(
      logSeries(x, binghamDegree(x, 2), 1.5, 1).value,
      stiefel.binghamConstant({ rows: 3, columns: 2, eigenvalues: x }).value,
      1e-8,
    );
  near(
    stiefel.binghamConstant({ rows: 3, columns: 1, eigenvalues: [5000, 1000] })
      .value,
    5000 - Math.log(4 * 5000 * 4000) / 2,
    1e-3,
  );
});

test.each(["uniform", "bingham", "mobius", "torus", "sphere", "tuning"])(
  "the %s design gives frames",
  async (design) => {
    for (const frame of (await stiefel.simulateFrames({ design, count: 30 }))
      .frames)
      isFrame(frame);
  },
);

test("chains of frames report their effective sizes", async () => {
  const { ess } = await stiefel.sampleBingham(
    { c: normals(4, 2) },
    { engine, chains: 2, draws: 300 },
  );
  expect(Math.min(ess.entrywise, ess.angles)).toBeGreaterThan(200);
});

test("the Langevin density has mass 1, and h has an inverse", () => {
  const f = [
    [1, 0.5],
    [0, -1],
    [0.3, 0],
  ];
  const frames = stiefel.sampleUniformFrames(
    { rows: 3, columns: 2 },
    { count: 4000 },
  );
  // The density's sd under the uniform law is about 1.
  near(mean(stiefel.langevinLogDensity(frames, { f }).map(Math.exp)), 1, 0.06);
  const { gradient: eta } = stiefel.langevinConstant({ rows: 4, d: [7, 2] });
  near(stiefel.langevinConcentrations({ rows: 4, eta }), [7, 2], 1e-6);
});

test("the Laplace approximation of 1F1 has the gradient of its value", () => {
  const at = (eigenvalues) =>
    stiefel.binghamConstant(
      { rows: 6, columns: 2, eigenvalues },
      { constant: "laplace" },
    );
  near(
    at([9, 4]).gradient,
    withDifferences((x) => at(x).value)([9, 4]).gradient,
    1e-7,
  );
  expect(at([9, 4]).exact).toBe(false);
});

test("square frames take the generalised Bingham law", async () => {
  const diagonal = (d) => timesDiagonal(identity(3), d);
  const law = { a: diagonal([12, 5, 0]), b: diagonal([10, 6, 0]) };
  const { chains } = await stiefel.sampleBingham(law, {
    engine,
    chains: 1,
    draws: 200,
    thin: 3,
  });
  const fit = await stiefel.fitBingham(chains[0], {
    engine,
    chains: 1,
    warmup: 200,
    draws: 200,
  });
  near(field(fit, "ab"), [120, 30], scaledBy(field(fit, "ab", "sd"), 4));
  await expect(
    stiefel.fitBingham(chains[0], { generalised: false }),
  ).rejects.toThrow(/square frames is uniform/);
});

test("tangent noise turns each column by the same angle", async () => {
  const design = { design: "embedded", tangent: true, count: 5 };
  const [clean, noisy] = await Promise.all(
    [0, 0.5].map((noise) => stiefel.simulateFrames({ ...design, noise })),
  );
  clean.frames.forEach((frame, i) =>
    near(cross(frame, noisy.frames[i]), Math.cos(Math.atan(0.5)), 1e-12),
  );
});

test("a window's frame spans its rows", () => {
  const rows = normals(6, 4);
  const frames = stiefel.windowFrames(rows, { window: 2, rank: 2 });
  expect(frames).toHaveLength(5);
  frames.forEach((frame, t) => {
    isFrame(frame);
    const own = rows.slice(t, t + 2);
    near(product(own, frame, transpose(frame)), own, 1e-12);
  });
  const [[leading]] = [eigenOf(cross(rows, rows)).vectors];
  near(
    Math.abs(dot(stiefel.windowFrames(rows, { window: 6 })[0].flat(), leading)),
    1,
    1e-10,
  );
});
