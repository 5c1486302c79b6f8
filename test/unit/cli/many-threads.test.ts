import { expect, it } from "vitest";
import { scratch, warpstat } from "../../support/cli.js";

it("says nothing on standard error with more than ten threads", () => {
  const cwd = scratch();
  warpstat("simulate elastic --subjects 120 --out curves.csv", { cwd });
  const { status, stderr } = warpstat(
    "elastic distance curves.csv --backend cpu --threads 14 --quiet --out d.npy",
    { cwd },
  );
  expect([status, stderr]).toEqual([0, ""]);
});
