import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { near } from "../../reference/stiefel/support.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

const SHORT = "--chains 1 --warmup 60 --draws 40";

test.each([
  [
    "frames",
    `langevin --prior empirical ${SHORT}`,
    (fit) => [fit.mode.f.length, fit.mode.d.length],
    [3, 2],
  ],
  [
    "frames --design bingham",
    `bingham ${SHORT}`,
    (fit) => fit.parameters.map(({ name }) => name),
    ["lambda[1]", "lambda[2]"],
  ],
  [
    "spiked",
    `pca --components 1 --map givens --no-center ${SHORT}`,
    (fit) => fit.parameters[1].name,
    "sigma2",
  ],
  [
    "network --nodes 15",
    `network --rank 1 ${SHORT}`,
    (fit) => fit.probabilities.length,
    15,
  ],
  [
    "spiked --design dynamic --variables 5",
    `dynamic --rank 2 --betas --prior trend --at 2 ${SHORT}`,
    (fit) => fit.periods[1].covariance.low.length,
    5,
  ],
  [
    "spiked --design shared --group-count 2",
    `subspace --group group --dimension 2 --curve 2 --classify in.csv ${SHORT}`,
    (fit) => [fit.groups.map(({ id }) => id), fit.membership.length],
    [["1", "2"], 100],
  ],
  [
    "frame-series --times 30",
    `filter --smooth ${SHORT}`,
    (fit) => fit.series[0].smoothed.length,
    30,
  ],
  [
    "frames --design embedded --noise 0",
    "reduce --dimension 3 --curve 4",
    (fit) => fit.mse < 1e-12,
    true,
  ],
])("simulate %s, then %s", (simulation, command, pick, wanted) => {
  const cwd = scratch();
  expect(warpstat(`simulate ${simulation} --out in.csv`, { cwd }).stderr).toBe(
    "",
  );
  expect(
    pick(warpstatJson(`stiefel ${command} in.csv --report out.html`, { cwd })),
  ).toEqual(wanted);
  expect(readFileSync(join(cwd, "out.html"), "utf8")).toContain("<svg");
});

test.each([
  ["frames --design embedded", "reduce", "mse"],
  ["frame-series --times 30", "filter", "omega"],
])("simulate %s, then %s by a saved fit", (simulation, verb, key) => {
  const cwd = scratch();
  warpstat(`simulate ${simulation} --out in.csv`, { cwd });
  warpstat(`stiefel ${verb} in.csv --out fit.json`, { cwd });
  const saved = JSON.parse(readFileSync(join(cwd, "fit.json"), "utf8"));
  const again = warpstatJson(`stiefel ${verb} in.csv --load fit.json`, { cwd });
  near(again[key], saved[key], 1e-10);
  expect(again.iterations ?? again.warnings.length).toBe(0);
});
