// NIST's Statistical Reference Datasets, at the tolerances stored with them.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fitLeastSquares } from "../../../src/entries/core.js";
import { readTable } from "../../../src/entries/io.js";
import { EngineState } from "../../../src/runtime/engine.js";
import { cpu, cpu64, gpu } from "../../support/engines.js";
import { shared } from "../../support/reference.js";

const { linear, nonlinear } = JSON.parse(
  readFileSync(shared("data/nist/certified.json"), "utf8"),
);
const EXACT_FITS = ["Wampler1", "Wampler2", "Lanczos1"];

function digits(found, certified) {
  const errors = Object.values(found).map((x, j) =>
    Math.abs((x ?? Infinity) / certified[j] - 1),
  );
  return -Math.log10(Math.max(...errors));
}

async function fit(problem, engine, starts = problem.terms.map(() => 0)) {
  const model =
    problem.terms?.map((term, j) => `b${j + 1}*${term}`).join("+") ??
    `${problem.response} ~ ${problem.model}`;
  const start = Object.fromEntries(starts.map((x, j) => [`b${j + 1}`, x]));
  const { subjects } = await fitLeastSquares(
    await readTable(shared(problem.input)),
    { engine, model, start },
  );
  return {
    ...subjects[0],
    digits: digits(subjects[0].estimates, problem.estimates),
  };
}

function expectErrorsAndRss(found, problem) {
  if (EXACT_FITS.includes(problem.name))
    return expect(found.rss).toBeLessThan(1e-12);
  expect(digits(found.se, problem.standardErrors)).toBeGreaterThan(4);
  expect(found.rss).toBeNear(problem.rss, { rel: 1e-6 });
}

describe("in f64", () => {
  it.each(linear)("$name", async (problem) => {
    const found = await fit(problem, cpu64);
    expect(found.status).toBe("ok");
    expect(found.digits).toBeGreaterThanOrEqual(
      Math.min(problem.measuredDigits.householderF64 - 1.5, 9),
    );
    expectErrorsAndRss(found, problem);
  });

  it.each(nonlinear)("$name from the near start", async (problem) => {
    const found = await fit(problem, cpu64, problem.start2);
    expect(found.status).toBe("ok");
    expect(found.digits).toBeGreaterThanOrEqual(4);
    expectErrorsAndRss(found, problem);
  });

  it("solves at least 25 of the 27 from the far start", async () => {
    const missed = [];
    for (const problem of nonlinear) {
      const found = await fit(problem, cpu64, problem.start1);
      if (found.status !== "ok" || found.digits < 4)
        missed.push(`${problem.name} ${found.status}`);
    }
    expect(missed.length, missed.join()).toBeLessThanOrEqual(2);
  });
});

describe.each([
  { name: "CPU", engine: cpu, problems: nonlinear },
  {
    name: "GPU",
    engine: new EngineState({ backend: "gpu" }),
    problems: nonlinear.filter((_, i) => i % 6 === 2),
  },
])("with the default precision on the $name", ({ engine, problems }) => {
  it.each(linear)("$name has three digits", async (problem) => {
    expect((await fit(problem, engine)).digits).toBeGreaterThanOrEqual(3);
  });

  it.each(problems)("$name is right, or is not called ok", async (problem) => {
    const [far, near] = [
      await fit(problem, engine, problem.start1),
      await fit(problem, engine, problem.start2),
    ];
    expect(near.status).toBe("ok");
    for (const found of [far, near].filter(({ status }) => status === "ok")) {
      expect(found.digits).toBeGreaterThanOrEqual(3);
    }
  });
});

it.each(linear.filter(({ name }) => /Filip|Wampler[1345]/.test(name)))(
  "says when f32 alone cannot solve $name",
  async (problem) => {
    expect((await fit(problem, gpu)).status).not.toBe("ok");
  },
);
