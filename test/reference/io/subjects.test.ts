import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";
import { shared } from "../../support/reference.js";

const caseFile = (path) => shared(`cases/files/${path}`);

it("finds the two subjects of a column called subject", () => {
  const file = caseFile("subject-column-pooled/subject-weeks.csv");
  const { subjects } = warpstatJson([
    "rhythm",
    "fit",
    file,
    "--model",
    "cosinor",
  ]);
  expect(subjects.map(({ acrophase }) => acrophase.toFixed(1))).toEqual([
    "14.0",
    "15.0",
  ]);
});

it("fits the twelve subjects of R's Theoph, unless the formula names them", () => {
  const lsq = (formula) =>
    warpstatJson([
      "lsq",
      caseFile("subject-column-pooled/theoph.csv"),
      "--value",
      "conc",
      "--formula",
      formula,
    ]);
  const { subjects } = lsq("1");
  expect(subjects.map(({ n }) => n)).toEqual(Array(12).fill(11));
  // R: mean(Theoph$conc[Theoph$Subject == 1])
  expect(subjects[0].estimates.intercept).toBeCloseTo(6.439091, 5);
  expect(lsq("factor(Subject)").subjects.map(({ n }) => n)).toEqual([132]);
});

it("does not write distances over their references", () => {
  const [cwd, hours] = [scratch(), caseFile("out-replaces-input/hours.csv")];
  copyFileSync(hours, join(cwd, "ref.csv"));
  const { status, stderr } = warpstat(
    [
      "elastic",
      "distance",
      hours,
      "--references",
      "ref.csv",
      "--out",
      "ref.csv",
    ],
    { cwd },
  );
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/ref.csv is an input/),
  ]);
  expect(readFileSync(join(cwd, "ref.csv"))).toEqual(readFileSync(hours));
});

it("refuses a product of 26 powers", () => {
  const formula = Array.from({ length: 26 }, (_, k) => `I(t^${k + 2})`).join(
    "*",
  );
  const { status, stderr } = warpstat([
    "lsq",
    caseFile("formula-blow-up/lsq.csv"),
    "--formula",
    formula,
  ]);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/too many terms/),
  ]);
});
