import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

it("gives every command's fields and figures", () => {
  const cwd = scratch({ "pairs.csv": "first,second\ns1,s2\n" });
  warpstat(
    "simulate elastic --subjects 6 --points 21 --out f.csv --truth groups.csv",
    { cwd },
  );
  warpstat(
    "simulate elastic --design linear --subjects 12 --out c.csv --truth x.csv",
    { cwd },
  );
  const run = (words) => {
    const result = warpstatJson(`elastic ${words} --report report.html`, {
      cwd,
    });
    expect(readFileSync(join(cwd, "report.html"), "utf8")).toMatch(/<svg/);
    return result;
  };
  const { ids, amplitude, phase, solver } = run("distance f.csv");
  expect([ids.length, amplitude[2][2], phase[0].length, solver]).toEqual([
    6,
    0,
    6,
    "lattice",
  ]);
  expect(run("distance f.csv --pairs pairs.csv").pairs[0].amplitude).toBe(
    amplitude[0][1],
  );
  expect(run("align f.csv").registered).toHaveLength(6);
  expect(run("cluster f.csv").labels).toEqual([1, 2, 1, 2, 1, 2]);
  expect(
    run("classify f.csv --covariates groups.csv --second f.csv").rules,
  ).toHaveLength(6);
  const mean = run("mean c.csv --knots 0,0.2,0.5,0.8,1 --out mean.json");
  expect(
    warpstatJson("elastic mean c.csv --load mean.json", { cwd }).distances,
  ).toEqual(mean.distances);
  const fit = run(
    "regress c.csv --covariates x.csv --formula x1 --knots 6 --bootstrap 10",
  );
  expect(fit.rSquared).toBeCloseTo(1 - fit.mse / fit.nullMse, 12);
  expect(fit.bootstrap.tests.map(({ column }) => column)).toEqual([
    "intercept",
    "x1",
  ]);
});

it("exits with 2 and names a curve that is too short", () => {
  const { status, stderr } = warpstat("elastic distance -", {
    input: "id,t,value\na,1,2\nb,1,2\nb,2,3\n",
  });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/Curve a has fewer than 2/),
  ]);
});
