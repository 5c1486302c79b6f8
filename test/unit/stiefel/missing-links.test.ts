import { expect, it } from "vitest";
import { scratch, warpstatJson } from "../../support/cli.js";

const fit = (text) =>
  warpstatJson(
    "stiefel network in.csv --rank 1 --chains 1 --warmup 20 --draws 20",
    { cwd: scratch({ "in.csv": text }) },
  );

it("counts the missing pairs of a matrix, but not its diagonal", () => {
  const { warnings } = fit(
    "a,b,c,d\nNA,1,0,NA\n1,NA,1,0\n0,1,NA,0\nNA,0,0,NA\n",
  );
  expect(warnings.join()).toMatch(/Left out 1 pair .* of 6: a with d/);
});

it("makes no node of a missing end of an edge", () => {
  const { names, warnings } = fit("from,to\na,b\nb,c\nd,\nNA,a\n");
  expect(names).toEqual(["a", "b", "c", "d"]);
  expect(warnings.join()).toContain("Left out 2 rows");
});
