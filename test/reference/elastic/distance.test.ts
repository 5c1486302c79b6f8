// Tolerances are those stored with each reference.
import { describe, expect, it } from "vitest";
import {
  alignElastic,
  elasticDistances,
} from "../../../src/entries/elastic.js";
import { BACKENDS, cpu, cpu64, gpu } from "../../support/engines.js";
import { reference } from "../../support/reference.js";
import {
  checkGrowthRows,
  data,
  excess,
  hearts,
  relativeError,
  upper,
} from "./support.js";

const peer = reference("elastic-distance/growth-peer.json");
const outlines = reference("elastic-distance/outlines.json");
const sparse = reference("elastic-mean/pair-distances.json");
const growth = await data("growth-velocity/curves");
const sixteen = await data("growth-velocity/curves", peer.ids);
const six = await data("mpeg7-outlines/curves", outlines.ids);

describe.each(BACKENDS)("on $name", ({ engine, f64 }) => {
  it("gives all pairs of the growth velocities", async () => {
    // The software adapter gets the first rows here, and the rest in test/validate.
    await checkGrowthRows(engine, f64, 0, engine === gpu ? 2 : growth.length);
  });

  it("gives the variants, in their order", async () => {
    const count = engine === gpu ? 5 : 16;
    const run = (options) =>
      elasticDistances(sixteen.slice(0, count), { engine, ...options });
    const isUsed = upper(sixteen.map(() => sixteen.map((_, j) => j < count)));
    const stored = Object.fromEntries(
      Object.entries({ ...peer.variants, K7: upper(peer.oursAmplitude) }).map(
        ([name, all]) => [name, all.filter((_, k) => isUsed[k])],
      ),
    );
    const tolerance = f64 ? 1e-8 : 1e-5;
    const variants = {
      continuum: { solver: "exact" },
      K7WithAxisSteps: { axisSteps: true },
      K10: { slope: 10 },
      K3: { slope: 3 },
    };
    const found = [];
    for (const [name, options] of Object.entries(variants)) {
      found.push(upper((await run(options)).amplitude));
      expect(relativeError(found.at(-1), stored[name]), name).toBeLessThan(
        tolerance,
      );
    }
    const chain = [found[0], found[1], stored.K7, found[3], stored.unaligned];
    chain
      .slice(1)
      .forEach((larger, k) =>
        expect(excess(chain[k], larger).most).toBeLessThan(tolerance),
      );
    const penalised = await run({ penalty: 10 });
    expect(
      relativeError(upper(penalised.total), stored.lambda10Total),
    ).toBeLessThan(tolerance);
    expect(
      relativeError(upper(penalised.amplitude), stored.lambda10Amplitude),
    ).toBeLessThan(tolerance);
    expect(
      relativeError(upper(penalised.phase), stored.lambda10Phase),
    ).toBeLessThan(tolerance);
  });

  it("gives open outlines", async () => {
    const { amplitude, phase } = await elasticDistances(six, { engine });
    expect(
      relativeError(upper(amplitude), upper(outlines.ours.open)),
    ).toBeLessThan(f64 ? 1e-8 : 1e-5);
    expect(
      relativeError(upper(phase), upper(outlines.ours.openPhase)),
    ).toBeLessThan(1e-4);
  });

  it.each([
    ["openShape", { rotation: true, scale: true }],
    ["closed", { closed: true }],
    ["closedShape", { closed: true, rotation: true, scale: true }],
  ])("searches outlines: %s", async (name, options) => {
    // The software adapter gets the two camels only.
    const from = engine === gpu ? 4 : 0;
    const { amplitude } = await elasticDistances(six.slice(from), {
      engine,
      ...options,
    });
    const stored = outlines.ours[name]
      .slice(from)
      .map((row) => row.slice(from));
    const { least, most } = excess(upper(amplitude), upper(stored));
    expect(least).toBeGreaterThan(-1e-5);
    expect(most).toBeLessThan(0.005);
  });

  it("finds the global distance of sparse digits and closed hearts", async () => {
    const digits = await data("digit3-strokes/curves", sparse.open.ids);
    const open = await elasticDistances(digits, { engine, solver: "exact" });
    const openExcess = excess(upper(open.amplitude), upper(sparse.open.best));
    expect(openExcess.least).toBeGreaterThan(-1e-5);
    expect(openExcess.most).toBeLessThan(1e-3);
    const closed = await elasticDistances(await hearts(), {
      engine,
      solver: "exact",
      closed: true,
    });
    const closedExcess = excess(
      upper(closed.amplitude),
      upper(sparse.closed.best),
    );
    expect(closedExcess.least).toBeGreaterThan(-1e-3);
    expect(closedExcess.most).toBeLessThan(5e-3);
  });
});

it("reaches the closed optimum with the full search", async () => {
  const { amplitude } = await elasticDistances(six, {
    engine: cpu,
    closed: true,
    search: "full",
  });
  expect(
    relativeError(upper(amplitude), upper(outlines.ours.closed)),
  ).toBeLessThan(1e-5);
});

it("reproduces fdasrvf in both orders", async () => {
  const { amplitude, phase } = await elasticDistances(sixteen, {
    engine: cpu64,
    solver: "fdasrvf",
  });
  const flat = (matrix) => matrix.flatMap((row, i) => [...row].toSpliced(i, 1));
  expect(relativeError(flat(amplitude), flat(peer.peerAmplitude))).toBeLessThan(
    1e-6,
  );
  expect(relativeError(flat(phase), flat(peer.peerPhase))).toBeLessThan(1e-6);
});

it("finds the Karcher mean of the growth velocities", async () => {
  const stored = reference("elastic-distance/growth-mean.json");
  const { medoid, trace, scores, converged } = await alignElastic(growth, {
    engine: cpu,
  });
  expect(medoid).toBe(stored.medoid);
  expect(
    relativeError(trace, stored.independentTrace.slice(0, 2)),
  ).toBeLessThan(1e-5);
  expect(trace).toEqual(trace.toSorted((a, b) => b - a));
  expect(trace.at(-1)).toBeLessThanOrEqual(6.58);
  expect(converged).toBe(true);
  expect(scores.ls).toBeLessThan(1);
});
