import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

it("joins on a column of any name, also when --id names the input's", () => {
  const ids = [6, 5, 4, 3, 2, 1];
  const people = (header) =>
    [
      header,
      ...ids.map((id) => `${id}.0,${id > 2 ? "late" : "early"},${7 - id}`),
    ].join("\n");
  const cwd = scratch({
    "one.csv": people("SEQN,arm,age"),
    "two.csv": people("SEQN,arm,eid"),
  });
  warpstat("simulate frames --count 6 --out in.csv", { cwd });
  const frames = readFileSync(join(cwd, "in.csv"), "utf8");
  writeFileSync(join(cwd, "in.csv"), frames.replace("id", "who"));
  const fit =
    "stiefel langevin in.csv --id who --mode-only --group arm --covariates";
  const sizes = ({ groups }) =>
    Object.fromEntries(groups.map(({ id, count }) => [id, count]));

  const found = warpstatJson(`${fit} one.csv`, { cwd });
  expect(sizes(found)).toEqual({ early: 2, late: 4 });
  expect(found.warnings.join()).toContain("joined on its column SEQN");
  expect(warpstat(`${fit} two.csv`, { cwd }).stderr).toMatch(
    /SEQN and eid both .* --covariate-id/,
  );
  const named = (column) =>
    warpstatJson(`${fit} two.csv --covariate-id ${column}`, { cwd }).groups;
  expect(named("seqn")).toEqual(found.groups);
  expect(named("eid")).not.toEqual(found.groups);
});
