import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readTable } from "../../src/entries/io.js";
import { parseNpy } from "../../src/io/formats/npy.js";
import { inPage, openPage, serve } from "../support/browser.js";
import { scratch, warpstat } from "../support/cli.js";
import { reference, shared } from "../support/reference.js";

it("runs the whole study on the real cohort, with a report that works in Chromium", async () => {
  const out = join(scratch(), "results");
  const [activity, covariates] = ["activity", "covariates"].map((name) =>
    shared(`data/actigraphy/${name}.csv`),
  );
  const { status, stderr } = warpstat([
    "rhythm",
    "study",
    activity,
    "--covariates",
    covariates,
    "--formula",
    "depressed + female + age",
    // As the stored values do, take every row.
    "--clean",
    "none",
    "--out",
    out,
  ]);
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/lack of covariates, 107 subjects: 56, 57, .* 162\./);

  const column = ({ names, columns }, name) => columns[names.indexOf(name)];
  const subjects = await readTable(join(out, "subjects.csv"));
  expect(column(subjects, "is").map(Number)).toBeNear(
    reference("cosinor/nonparametric.json").subjects.map(({ IS }) => IS),
    { rel: 1e-8 },
  );
  expect(column(subjects, "rss").map(Number)).toBeNear(
    reference("cosinor/extended.json").subjects.map(({ best }) => best.rss),
    { rel: 2.5e-3 },
  );
  expect(column(subjects, "amplitudeSe").every((se) => se > 0)).toBe(true);
  const effects = await readTable(join(out, "effects.csv"));
  expect(column(effects, "covariate").slice(0, 4)).toEqual([
    "intercept",
    "depressed",
    "female",
    "age",
  ]);
  expect(Number(column(effects, "mean")[1])).toBeLessThan(0);
  const { shape, at } = parseNpy(
    "distances",
    readFileSync(join(out, "distances.npy")),
  );
  expect([shape, at(5, 5), at(3, 90) > 0, at(3, 90)]).toEqual([
    [162, 162],
    0,
    true,
    at(90, 3),
  ]);

  const { page, errors } = await openPage(`${await serve(out)}report.html`, {
    webgpu: false,
  });
  const headings = await inPage(
    page,
    `return [...document.querySelectorAll("h2")].map((h) => h.textContent);`,
  );
  expect(headings).toEqual(
    expect.arrayContaining([
      "Rhythms",
      "Actograms",
      "Clusters of average days",
      "Effects",
      "Convergence",
      "Flagged subjects",
    ]),
  );
  const widths = await inPage(
    page,
    `return [...document.querySelectorAll("figure svg")].map((s) => s.getBoundingClientRect().width);`,
  );
  expect(widths.filter((width) => width > 200).length).toBeGreaterThan(14);
  expect(errors).toEqual([]);
});
