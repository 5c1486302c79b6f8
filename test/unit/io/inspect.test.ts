import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { inspectFile } from "../../../src/entries/io.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

/** Two days of half hours. Björn lacks the rows of three hours, and Åsa one value. */
function recordings() {
  const rows = ["Åsa", "Björn"].flatMap((name, k) =>
    Array.from({ length: 96 }, (_, i) => {
      const stamp = new Date(Date.UTC(2024, 1, 13, 0, 30 * i)).toJSON();
      const value =
        k === 0 && i === 9
          ? ""
          : `${20 + Math.round(9 * Math.cos(i / 7.64))},5`;
      const isLost = k === 1 && i >= 20 && i < 26;
      return isLost
        ? []
        : [
            `${name};${stamp.slice(8, 10)}.02.2024 ${stamp.slice(11, 16)};${value}`,
          ];
    }).flat(),
  );
  return gzipSync(
    Buffer.from(`Subject;Time;MIMS\n${rows.join("\n")}\n`, "latin1"),
  );
}
const inspect = (text, options?) =>
  inspectFile(new TextEncoder().encode(text), options);

it("tells the format, the columns and why, the epoch and the gaps", async () => {
  const found = await inspectFile(recordings(), { value: "MIMS" });
  expect(found).toMatchObject({
    format: "text, in gzip",
    encoding: "windows-1252",
    separator: "semicolons",
    decimal: ",",
    id: { columns: ["Subject"], why: expect.stringMatching(/repeat/) },
    time: { columns: ["Time"] },
    value: { columns: ["MIMS"], why: "--value names it" },
    unit: "mims",
    timeUnit: "hours",
    subjects: 2,
    firstIds: ["Åsa", "Björn"],
    rows: 186,
    missingRows: 1,
    epoch: { least: 0.5, median: 0.5, most: 0.5 },
    gaps: { count: 2, subjects: 2, longest: 3, total: 3.5 },
    values: { least: 11.5, most: 29.5 },
  });
  expect(found.firstRows[1]).toEqual({
    Subject: "Åsa",
    Time: "13.02.2024 00:30",
    MIMS: "29,5",
  });
  expect(found.firstPoints[1]).toEqual({ id: "Åsa", t: 0.5, value: [29.5] });
});

it("suggests commands that run, and their reports carry its summary", () => {
  const cwd = scratch({ "in.csv.gz": recordings() });
  const shown = warpstat("inspect in.csv.gz --value MIMS", { cwd });
  expect(shown.stdout).toMatch(/^Epoch +30 min$/m);
  const [command] = warpstatJson("inspect in.csv.gz --value MIMS", {
    cwd,
  }).commands;
  expect(command).toBe("warpstat rhythm fit in.csv.gz --value=MIMS");
  warpstat(`${command.replace("warpstat ", "")} --report fit.html`, { cwd });
  const page = readFileSync(join(cwd, "fit.html"), "utf8")
    .replaceAll("&quot;", '"')
    .replaceAll("&#34;", '"');
  const lines = shown.stdout.split("\n\n")[0].split("\n");
  expect(lines.length).toBeGreaterThan(12);
  for (const line of lines) expect(page).toContain(line.slice(10));
});

it("reports the subjects that a table's command took", () => {
  const cwd = scratch({ "in.csv": "Subject,y\na,1\na,2\nb,4\nb,7\n" });
  for (const [flags, reading] of [
    ["", "Subject: it is named like ids"],
    [" --strata Subject", "no column: Subject is used by an option"],
  ]) {
    warpstat(`bootstrap in.csv --replicates 20 --report r.html${flags}`, {
      cwd,
    });
    expect(existsSync(join(cwd, "r.html"))).toBe(true);
    expect(readFileSync(join(cwd, "r.html"), "utf8")).toContain(reading);
  }
});

it.each([
  [
    "id,landmark,x,y\na,1,0,0\na,2,1,0\nb,1,0,0\nb,2,0,1\n",
    /landmarks/,
    "shape procrustes",
  ],
  ["id,row,col,value\na,1,1,1\nb,1,1,1\n", /matrices/, "stiefel langevin"],
  [
    "id,x,y\na,0,0\na,1,0\nb,0,0\nb,1,1\n",
    /row for each point/,
    "elastic distance",
  ],
  ["id,t1,t2,t3\na,1,2,3\nb,4,5,6\n", /row for each subject/, "sparse curves"],
  ["id,t,s,value\na,1,1,5\na,1,2,6\nb,2,1,4\n", /^surfaces/, "sparse surfaces"],
  ["id,dec,inc\na,10,50\nb,12,48\n", /a table/, "direction vmf"],
  ["Subject,dose,y\na,1,2\na,2,3\nb,1,2\nb,2,5\n", /a table/, "lsq"],
])("knows other layouts (%#)", async (text, layout, command) => {
  const found = await inspect(text);
  expect(found.layout).toMatch(layout);
  expect(found.subjects).toBe(2);
  expect(found.commands[0]).toContain(`warpstat ${command} `);
});

it("shows a file that no command could read, with the reason", async () => {
  const found = await inspect("id,t,value\na,0,1\na,1,high\n");
  expect(found.firstRows).toHaveLength(2);
  expect(found.warnings.join()).toMatch(/not as curves: .*line 3.*"high"/);
  await expect(inspect("id,t,value\na,0\n")).rejects.toThrow(/line 2/);
});
