import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch, warpstat, warpstatJson } from "../support/cli.js";
import { prepare } from "./jobs.js";

it("writes distances block by block as it writes them whole", () => {
  const cwd = scratch();
  warpstat("simulate elastic --subjects 1400 --points 4 --out in.csv", { cwd });
  for (const ending of ["npy", "csv"]) {
    for (const memory of ["256M", "4G"]) {
      expect(
        warpstat(
          `elastic distance in.csv --memory ${memory} --out ${memory}.${ending}`,
          { cwd },
        ).status,
      ).toBe(0);
    }
    const [small, large] = ["256M", "4G"].map((memory) =>
      readFileSync(join(cwd, `${memory}.${ending}`)),
    );
    expect(small.equals(large)).toBe(true);
  }
  expect(
    warpstat("elastic distance in.csv --memory 256M --json", { cwd }).stderr,
  ).toMatch(/do not fit in memory/);
});

it("keeps the nearest neighbours of the full matrix", () => {
  const { cwd } = prepare("neighbours");
  const { ids, amplitude } = warpstatJson("elastic distance in.csv", { cwd });
  const { neighbours } = warpstatJson(
    "elastic distance in.csv --neighbours 3",
    { cwd },
  );
  amplitude.forEach((row, i) => {
    const nearest = [...ids.keys()]
      .filter((j) => j !== i)
      .sort((a, b) => row[a] - row[b])
      .slice(0, 3);
    expect(neighbours[i].map((n) => [n.id, n.amplitude])).toEqual(
      nearest.map((j) => [ids[j], row[j]]),
    );
  });
});

it("fits a table in parts as it fits it whole, if its rows are grouped", () => {
  const cwd = scratch();
  warpstat("simulate lsq --subjects 1500 --points 100 --out in.csv", { cwd });
  const command = "lsq in.csv --model a*exp(-b*t) --start a=1,b=1";
  expect(warpstat(`${command} --memory 256M`, { cwd }).stdout).toBe(
    warpstat(command, { cwd }).stdout,
  );
  writeFileSync(join(cwd, "in.csv"), "1,11,0\n", { flag: "a" });
  expect(warpstat(`${command} --memory 256M`, { cwd }).stderr).toMatch(
    /line 150002: subject 1 comes again/,
  );
});
