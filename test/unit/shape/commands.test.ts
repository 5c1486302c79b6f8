import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

it.each([
  [
    "shapes --dimension 3",
    "procrustes --no-scale",
    (r) => expect([r.scale, r.mean[0].length]).toEqual([false, 3]),
  ],
  [
    "shapes",
    "regress --formula age --draws 50",
    (r) => expect(r.parameters[0].name).toBe("kappa"),
  ],
  [
    "shape-series --subjects 6 --df 5",
    "dynamics --trend 1 --ar 1 --deformation grid.csv",
    (r) => expect(r.ar).toHaveLength(1),
  ],
  [
    "outlines --points 10",
    "gp --starts 1",
    (r) => expect(r.curves[2].predictions).toHaveLength(100),
  ],
])("simulates %s and runs %s", (kind, command, check) => {
  const cwd = scratch();
  expect(warpstat(`simulate ${kind} --out data.csv`, { cwd }).status).toBe(0);
  check(
    warpstatJson(`shape ${command} data.csv --report report.html`, { cwd }),
  );
  expect(readFileSync(join(cwd, "report.html"), "utf8")).toContain("<svg");
});

it("measures, superimposes and scores small files as by hand", () => {
  const cwd = scratch();
  const write = (name, ...lines) =>
    writeFileSync(join(cwd, name), lines.join("\n"));
  write("box.csv", "x,y", "0,0", "3,0", "3,1", "0,1");
  expect(
    warpstatJson("shape arc-length box.csv --nearest=-1,0.5", { cwd })
      .outlines[0],
  ).toMatchObject({
    perimeter: 8,
    s: [0.9375],
    points: [[0, 0.5]],
  });
  write(
    "two.csv",
    "id,landmark,x,y",
    "a,p,0,0",
    "a,q,2,0",
    "a,r,0,1",
    "b,p,5,5",
    "b,q,5,9",
    "b,r,3,5",
  );
  const [a] = warpstatJson("shape superimpose two.csv --target b", {
    cwd,
  }).specimens;
  expect([a.scale, a.rho]).toBeNear([2, 0], { abs: 1e-6 });
  // A mean of 0 gives the uniform law: 3 / (pi (|w|^2 + |w - 1|^2 + 1)^2) at w = i / 2.
  write("mean.csv", "landmark,x,y", "r,0,0", "q,0,0", "p,0,0");
  expect(
    warpstatJson("shape density two.csv --mean mean.csv", { cwd }).logLik,
  ).toBeNear(2 * Math.log(3 / (Math.PI * 2.5 ** 2)), { abs: 1e-9 });
});

it("takes an outline model's parameters from flags, or from a saved fit", () => {
  const cwd = scratch();
  warpstat("simulate outlines --points 8 --out a.csv", { cwd });
  const fixed =
    "--kernel rbf --parameters variance=0.01,lengthscale=0.4,noise=1e-4";
  const { logLik, fits } = warpstatJson(
    `shape gp a.csv ${fixed} --out fit.json`,
    { cwd },
  );
  expect(fits[0]).toMatchObject({ lengthscale: 0.4, iterations: 0 });
  expect(warpstatJson("shape gp a.csv --load fit.json", { cwd }).logLik).toBe(
    logLik,
  );
});

it("prints Helmert's contrasts", () => {
  expect(warpstatJson("shape helmert --landmarks 3").matrix[1]).toBeNear(
    [-1, -1, 2].map((x) => x / Math.sqrt(6)),
    { abs: 1e-15 },
  );
});
