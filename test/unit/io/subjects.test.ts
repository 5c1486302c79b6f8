import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bootstrap, fitLeastSquares } from "../../../src/entries/core.js";
import {
  readCurves,
  readLandmarks,
  readMatrices,
  readObservations,
  readTable,
} from "../../../src/entries/io.js";
import { scratch, warpstat, warpstatJson } from "../../support/cli.js";

/** Lines through the origin, with slopes 1, 2 and 3. */
function slopes(header, ids = ["a", "b", "c"], more = () => "") {
  const rows = ids.flatMap((id, k) =>
    [1, 2, 3, 4].map((t) => `${id},${t},${(k + 1) * t}${more(k, t)}`),
  );
  return `${header}\n${rows.join("\n")}\n`;
}

async function read(reader, text, options = {}) {
  const warnings = [];
  const source =
    typeof text === "string" ? new TextEncoder().encode(text) : text.path;
  const data = await reader(source, {
    ...options,
    onWarning: (w) => warnings.push(w),
  });
  return { data, warnings: warnings.join("\n") };
}

/** The ids, and the warnings, from the readers of curves and of tables. */
async function bothWays(text, options = {}) {
  const curves = await read(readCurves, text, {
    repeatedTimes: "keep",
    ...options,
  });
  const table = await read(readTable, text, options);
  const fit = await fitLeastSquares(table.data, {
    model: "b*t",
    start: { b: 1 },
    ...options,
  });
  return [
    { ids: curves.data.map(({ id }) => id), warnings: curves.warnings },
    {
      ids: fit.subjects.map(({ id }) => id),
      warnings: table.warnings + fit.warnings.join("\n"),
      fit,
    },
  ];
}

describe("the column of subjects", () => {
  it.each([
    "Subject",
    "subject",
    "SEQN",
    "eid",
    "ID",
    "f.eid",
    "SubjectID",
    "subject.id",
    "Participant ID",
    "USUBJID",
    "patient_no",
    "ptid",
    "mouse",
    "record_id",
  ])("may be called %s", async (name) => {
    const [curves, table] = await bothWays(slopes(`${name},t,value`));
    expect([curves.ids, table.ids]).toEqual([
      ["a", "b", "c"],
      ["a", "b", "c"],
    ]);
    table.fit.subjects.forEach(({ estimates }, k) =>
      expect(estimates.b).toBeCloseTo(k + 1, 5),
    );
    for (const { warnings } of [curves, table])
      expect(warnings).toMatch(
        name === "ID" ? /^$/ : new RegExp(`--id (\\S+|'${name}'),`),
      );
  });

  it("is the person, before a study, a sample or a coarser number", async () => {
    const text = slopes(
      "USUBJID,t,value,STUDYID,SUBJID,sample_id",
      ["1-1", "1-2", "2-1"],
      (k, t) => `,S,${(k % 2) + 1},${k}${t}`,
    );
    for (const { ids } of await bothWays(text))
      expect(ids).toEqual(["1-1", "1-2", "2-1"]);
  });

  it("is found in rows that are sorted by time", async () => {
    const [header, ...rows] = slopes("Subject,t,value").trim().split("\n");
    rows.sort((a, b) => a[2].localeCompare(b[2]));
    for (const { ids } of await bothWays([header, ...rows, ""].join("\n")))
      expect(ids).toEqual(["a", "b", "c"]);
  });

  it.each([
    ["never repeats", "SEQN", (k, t) => `,${k}${t}`, /^$/],
    [
      "hardly repeats",
      "SEQN",
      (k, t) => `,${k}${k ? t : Math.max(t, 2)}`,
      /one subject.*--id SEQN/,
    ],
    ["may be a group", "site_id", (k) => `,${k}`, /one subject.*--id site_id/],
    [
      "marks cases",
      "patient",
      (k) => (k ? ",1" : ",0"),
      /one subject.*--id patient/,
    ],
    ["is an answer", "patient", (k) => (k ? ",yes" : ",no"), /^$/],
  ])("is not one that %s", async (_, name, more, warning) => {
    for (const { ids, warnings } of await bothWays(
      slopes(`day,t,value,${name}`, undefined, more),
    )) {
      expect(ids).toEqual(["1"]);
      expect(warnings).toMatch(warning);
    }
  });

  it("may have any name, which draws a warning if it cuts a series into blocks", async () => {
    const [curves, table] = await bothWays(slopes("Teilnehmer,t,value"));
    for (const { ids, warnings } of [curves, table]) {
      expect(ids).toEqual(["1"]);
      expect(warnings).toMatch(/--id Teilnehmer or --id none/);
    }
    const days = await read(
      readCurves,
      "t,value,weekday\n0,1,Mon\n8,2,Mon\n16,1,Mon\n24,1,Tue\n32,2,Tue\n40,1,Tue\n",
    );
    expect(days.warnings).toBe("");
  });

  it("outranks an id that numbers the rows", async () => {
    const text = slopes(
      "Subject,t,value,id",
      undefined,
      (k, t) => `,${4 * k + t}`,
    );
    for (const { ids } of await bothWays(text))
      expect(ids).toEqual(["a", "b", "c"]);
  });

  it("is not one whose rows are replicates at one time", async () => {
    const { data } = await read(
      readCurves,
      "animal,t,value\n1,0,5\n1,0,6\n2,4,7\n2,4,8\n",
    );
    expect(data.map(({ id }) => id)).toEqual(["1"]);
  });

  it("is refused if it is filled only in each subject's first row", async () => {
    const text = slopes("Subject,t,value").replace(/^\w(?=,[234],)/gm, "");
    await expect(read(readCurves, text)).rejects.toThrow(
      /line 3.*the subject is missing/,
    );
    const { data } = await read(readTable, text);
    await expect(bootstrap(data)).rejects.toThrow(/line 3.*fill it down/);
  });

  it("keeps every digit of a long number in JSON", async () => {
    const rows = ["01", "02"].map(
      (end) =>
        `{"id":1234567890123456${end},"t":0,"value":0.12345678901234567}`,
    );
    const { data } = await read(readCurves, `[${rows}]`);
    expect(data.map(({ id }) => id)).toEqual([
      "123456789012345601",
      "123456789012345602",
    ]);
    expect(data[0].value[0]).toBeCloseTo(0.123456789, 8);
  });

  it("is none under --id none", async () => {
    for (const name of ["id", "Subject"])
      for (const { ids, warnings } of await bothWays(
        slopes(`${name},t,value`),
        { id: "none" },
      ))
        expect([ids, warnings]).toEqual([["1"], ""]);
  });

  it("is not one that an option or a formula names", async () => {
    const { data } = await read(
      readTable,
      slopes("Subject,t,value", ["1", "2", "3"]),
    );
    const results = await Promise.all([
      fitLeastSquares(data, { formula: "t + factor(Subject)" }),
      fitLeastSquares(data, { model: "b*t*Subject", start: { b: 2 } }),
      fitLeastSquares(data, { formula: "t", weights: "subject" }),
      bootstrap(data, { cluster: "Subject", replicates: 20 }),
      bootstrap(data, { strata: "Subject", replicates: 20 }),
      bootstrap(data, {
        statistic: "mean(value)/mean(Subject)",
        replicates: 20,
      }),
    ]);
    for (const { subjects } of results)
      expect(subjects.map(({ id, n }) => [id, n])).toEqual([["1", 12]]);
    expect(results[1].subjects[0].estimates.b).toBeCloseTo(1, 5);
  });

  it("is not R's row names, after rows were taken out", async () => {
    const text = '"","t","value"\n"2",1,2\n"5",2,4\n"6",3,6\n';
    const [, { fit }] = await bothWays(text);
    expect(fit.subjects.map(({ n }) => n)).toEqual([3]);
  });

  it("splits a folder's file only if that holds several", async () => {
    const path = join(scratch(), "data");
    mkdirSync(path);
    writeFileSync(join(path, "one.csv"), slopes("Subject,t,value", ["x"]));
    writeFileSync(join(path, "site.csv"), slopes("Subject,t,value"));
    for (const { ids } of await bothWays({ path }))
      expect(ids).toEqual(["one", "a", "b", "c"]);
  });

  it("names the rows of a wide table, specimens and matrices", async () => {
    const wide = await read(readCurves, "Subject,t1,t2,t3\np,1,2,3\nq,4,5,6\n");
    expect(wide.data.map(({ id }) => id)).toEqual(["p", "q"]);
    const shapes = await read(
      readLandmarks,
      "specimen,landmark,x,y\np,1,0,0\np,2,1,0\nq,1,0,0\nq,2,0,1\n",
    );
    expect(shapes.data.configurations.map(({ id }) => id)).toEqual(["p", "q"]);
    const frames = await read(
      readMatrices,
      "eid,row,col,value\np,1,1,1\np,2,1,0\nq,1,1,0\nq,2,1,1\n",
    );
    expect(frames.data.ids).toEqual(["p", "q"]);
  });

  it("is no variable among observations", async () => {
    const { data, warnings } = await read(
      readObservations,
      "SEQN,x,y\n7,0.6,0.8\n9,1,0\n",
    );
    expect(data.names).toEqual(["x", "y"]);
    expect(warnings).toMatch(/SEQN looks like ids/);
  });

  it("must exist if --id names it", () => {
    const input = slopes("Subject,t,value");
    for (const command of ["lsq - --formula t", "bootstrap -"]) {
      const { status, stderr } = warpstat(`${command} --id Subjct`, { input });
      expect([status, stderr]).toEqual([
        2,
        expect.stringMatching(/no column "Subjct"/),
      ]);
    }
    const fit = warpstatJson("lsq - --formula t --id Subject --memory 300", {
      input,
    });
    expect([fit.subjects.length, fit.warnings]).toEqual([3, []]);
  });
});

describe("missing ids", () => {
  it("form no subject", async () => {
    for (const { ids, warnings } of await bothWays(
      slopes("id,t,value", ["NA", "7", "8"]),
    )) {
      expect(ids).toEqual(["7", "8"]);
      expect(warnings).toMatch(
        /Left out 4 rows of .* with a missing subject id/,
      );
    }
    const { data } = await read(
      readTable,
      slopes("id,t,value", ["a", "", "c"]),
    );
    const { subjects, warnings } = await bootstrap(data, { replicates: 20 });
    expect(subjects.map(({ id }) => id)).toEqual(["a", "c"]);
    expect(warnings.join()).toMatch(/4 rows .* See line 6, 7, 8/);
  });

  it.each([["#REF!"], ["None"], ["-99"]])("may be %s", async (mark) => {
    for (const { ids } of await bothWays(
      slopes("id,t,value", [mark, "7", "999"]),
      { na: ["-99", "999"] },
    ))
      expect(ids).toEqual(["7", "999"]);
  });

  it("are told from a genotype", async () => {
    for (const { ids } of await bothWays(slopes("id,t,value", ["null", "WT"])))
      expect(ids).toEqual(["null", "WT"]);
  });

  it("are told from initials", async () => {
    for (const { ids } of await bothWays(slopes("id,t,value", ["NA", "JB"])))
      expect(ids).toEqual(["NA", "JB"]);
  });
});

describe("labels that differ only in case", () => {
  const SEXES = ["FEMALE", "female", "male"];

  it("are kept apart, with a warning", async () => {
    const input = slopes("day,t,value,sex", undefined, (k) => `,${SEXES[k]}`);
    const { parameters, warnings } = warpstatJson("lsq - --formula sex", {
      input,
    });
    expect(parameters).toHaveLength(3);
    expect(warnings).toEqual([
      expect.stringMatching(/column sex: "FEMALE" and "female"/),
    ]);
  });

  it("draw a warning in a table in memory", async () => {
    const table = { sex: [...SEXES, ...SEXES], y: [1, 2, 3, 2, 4, 5] };
    for (const { warnings } of [
      await fitLeastSquares(table, { formula: "sex" }),
      await bootstrap(table, { strata: "sex", replicates: 20 }),
    ])
      expect(warnings.join()).toMatch(/column sex: "FEMALE" and "female"/);
  });

  it("draw a warning among ids too", async () => {
    for (const { ids, warnings } of await bothWays(
      slopes("id,t,value", ["s1", "S1", "7", "7.0"]),
    )) {
      expect(ids).toHaveLength(4);
      expect(warnings).toMatch(/"s1" and "S1", "7" and "7.0"/);
    }
  });
});
