import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { field, near } from "../../reference/stiefel/support.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

const matrix = (rows) =>
  `row,col,value\n${rows.flatMap((row, i) => row.map((x, j) => `${i + 1},${j + 1},${x}\n`)).join("")}`;
const valuesIn = (csv) =>
  csv
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => Number(line.split(",").at(-1)));

// On the sphere, the constant is sinh(d) / d, and the mean cosine is coth(d) - 1/d.
const [LOG_CONSTANT, COSINE] = [
  Math.log(Math.sinh(5) / 5),
  1 / Math.tanh(5) - 0.2,
];

test("the constant, draws and density of one Langevin law", () => {
  const cwd = scratch({ "f.csv": matrix([[0], [3], [4]]) });
  const found = warpstatJson(`stiefel constant --rows 3 --eta ${COSINE}`);
  near(
    [found.d, found.value, found.logVolume],
    [5, LOG_CONSTANT, Math.log(4 * Math.PI)],
    1e-9,
  );
  warpstat("simulate frames --f f.csv --count 1000 --out exact.csv", { cwd });
  warpstat("stiefel draw --c f.csv --chains 1 --out chain.csv", { cwd });
  // Four standard errors of a mean of 1,000 log densities, whose sd is 1.
  for (const file of ["exact.csv", "chain.csv"])
    near(
      warpstatJson(`stiefel density ${file} --f f.csv`, { cwd }).logLik / 1000,
      5 * COSINE - LOG_CONSTANT,
      0.13,
    );
});

test("angles give their frames back", () => {
  const cwd = scratch();
  warpstat("simulate frames --rows 4 --count 3 --out in.csv", { cwd });
  warpstat("stiefel angles in.csv --out angles.csv", { cwd });
  near(
    valuesIn(warpstat("stiefel angles angles.csv --inverse", { cwd }).stdout),
    valuesIn(readFileSync(join(cwd, "in.csv"), "utf8")),
    1e-12,
  );
});

test("a formula's square frame takes either determinant", () => {
  const command =
    "stiefel sample --rows 2 --columns 2 --density 20*y[1,1]-10*y[2,2]";
  near(
    warpstatJson(`${command} --maximise --starts 2`).estimates.y,
    [1, 0, 0, -1],
    1e-6,
  );
  const fit = warpstatJson(`${command} --chains 1 --warmup 100 --draws 100`);
  // The angle has an sd of 0.18, and there are about 50 effective draws.
  near(field(fit, "y"), [1, 0, 0, -1], 0.1);
});

test("a likelihood counts once for each row", () => {
  const cwd = scratch({ "rows.csv": "a,b\n3,0\n0,4\n" });
  const { estimates } = warpstatJson(
    "stiefel sample --rows 2 --data rows.csv --positive k --maximise --starts 2 --likelihood a*y[1,1]+b*y[2,1]+log(k) --density=-k",
    { cwd },
  );
  near([estimates.y, estimates.k], [0.6, 0.8, 2], 1e-5);
});

test("columns of times are pointed out, and only t is left out unasked", () => {
  const rows = Array.from({ length: 12 }, (_, i) => [
    i,
    i,
    Math.sin(i),
    Math.cos(i),
  ]);
  const cwd = scratch({ "in.csv": `t,day,T,U\n${rows.join("\n")}\n` });
  const fit = warpstatJson("stiefel reduce in.csv --vectors --reconstruct", {
    cwd,
  });
  expect(fit.reconstructed[0]).toHaveLength(3);
  expect(fit.warnings.join()).toMatch(/labels or times: day\./);
  expect(warpstat("stiefel pca in.csv --except dya", { cwd }).stderr).toMatch(
    /no column "dya"/,
  );
});
