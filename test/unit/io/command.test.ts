import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { Input } from "../../../src/cli/input.js";
import { readTable } from "../../../src/entries/io.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

const IDS = ["=1+1", "<script>x</script>"];
const rows = IDS.flatMap((id) =>
  Array.from(
    { length: 48 },
    (_, h) =>
      `${id};0${1 + Math.floor(h / 24)}/02/2024 ${h % 24}:00;${h % 24},5\n`,
  ),
);
const FILES = { "in.csv": `id;time;value\n${rows.join("")}` };
const FIT = "rhythm fit in.csv --model cosinor --backend cpu";

it("gives reading flags to a command, and reading warnings to its result", () => {
  const cwd = scratch(FILES);
  expect(warpstatJson(FIT, { cwd }).warnings[0]).toContain("--date-order");
  expect(
    warpstatJson(`${FIT} --date-order dmy`, { cwd }).warnings.join(),
  ).not.toContain("--date-order");
});

it("keeps ids as text in CSV, reports and figures", async () => {
  const cwd = scratch(FILES);
  expect(
    warpstat(`${FIT} --out o.csv --report r.html --figures svg`, { cwd })
      .status,
  ).toBe(0);
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  expect(read("o.csv")).toContain("\n'=1+1,");
  expect((await readTable(join(cwd, "o.csv"))).columns[0]).toEqual(IDS);
  expect(read("r.html")).not.toContain("<script");
  expect(read("r.html")).toContain("&#60;script&#62;x");
  expect(read(`svg/${readdirSync(join(cwd, "svg"))[0]}`)).toMatch(
    /^<svg xmlns=/,
  );
});

it.each([
  "--out in.csv",
  "--out o.txt",
  "--out no/o.csv",
  "--out o.npy --report r.html",
])("refuses %s and writes nothing", (flags) => {
  const cwd = scratch(FILES);
  expect(warpstat(`${FIT} ${flags}`, { cwd }).status).toBe(2);
  expect(readdirSync(cwd)).toEqual(["in.csv"]);
  expect(readFileSync(join(cwd, "in.csv"), "utf8")).toBe(FILES["in.csv"]);
});

it("takes covariates from a messy table's further columns", async () => {
  const cwd = scratch({
    "a.csv":
      "Title\nWho;Time;Value;Age;Light\n01;0;1;4,5;1\n01;1;1;;2\n02;0;1;6;1\n",
  });
  expect(
    await new Input(join(cwd, "a.csv"), { id: "who" }).covariates(),
  ).toMatchObject({
    names: ["id", "Age"],
    columns: [
      ["01", "02"],
      ["4.5", "6"],
    ],
  });
});

it.each(["rhythm", "io"])(
  "importing warpstat/%s loads no file library",
  async (entry) => {
    const { metafile } = await build({
      entryPoints: [`dist/${entry}.js`],
      bundle: true,
      write: false,
      metafile: true,
      format: "esm",
      packages: "external",
      logLevel: "error",
    });
    const loaded = new Set([`dist/${entry}.js`]);
    for (const path of loaded)
      for (const { kind, external, path: next } of metafile.inputs[path]
        .imports)
        if (!external && (kind === "import-statement" || entry === "rhythm"))
          loaded.add(next);
    expect(loaded.size).toBeGreaterThan(1);
    for (const path of loaded)
      expect(
        /node_modules\/(hyparquet|apache-arrow|fflate|fzstd|lz4js|@observablehq)/.test(
          readFileSync(path, "utf8"),
        ),
        path,
      ).toBe(false);
  },
);
