// A national survey's study, from its files to the report, on the CPU.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Random, streamKey } from "../../src/numerics/random.js";
import { range } from "../../src/numerics/summaries.js";
import { scratch, warpstatJson } from "../support/cli.js";
import { writePaxmin } from "../support/paxmin.js";
import { wearer } from "../support/rhythms.js";

const PEOPLE = 2000;
const NOON = 720;
/** Linux's maxRSS starts from the parent's size, so the process's own mark is read. */
const REPORT_PEAK =
  "data:text/javascript,import{readFileSync,writeFileSync}from'node:fs';process.on('exit',()=>writeFileSync('peak',readFileSync('/proc/self/status','utf8').match(/VmHWM:[^0-9]*([0-9]+)/)[1]))";

it("runs on a PAXMIN file of 2,000 people in under 1 GB", async () => {
  const random = new Random(streamKey(1, "survey"));
  const people = range(PEOPLE).map((i) => ({
    id: 62_161 + i,
    age: Math.round(random.uniform(20, 80)),
    late: i % 2,
  }));
  const rows = people.map(
    ({ id, age, late }, i) =>
      `${id},${age},${late},${Math.round(Math.exp(random.normal(10, 0.7)))},${i % 15},${1 + ((i >> 4) % 2)}`,
  );
  const cwd = scratch({
    "demo.csv": `SEQN,age,late,WTMEC2YR,SDMVSTRA,SDMVPSU\n${rows.join("\n")}\n`,
  });
  function* recordings() {
    for (const { id, late } of people) {
      const delay = 0.5 * late + random.normal(0, 1);
      const counts = wearer(id, { days: 9, delay }).value.slice(NOON, -NOON);
      const isOff = (minute) => id % 5 === 0 && minute > 6 * 1440;
      yield {
        id,
        start: "12:00:00",
        values: counts.map((count, minute) => (isOff(minute) ? 0 : count / 40)),
        predictions: counts.map((_, minute) => (isOff(minute) ? 3 : 1)),
      };
    }
  }
  writePaxmin(cwd, recordings());
  const study = warpstatJson(
    "rhythm study PAXMIN_H.xpt --covariates demo.csv --formula age+late --survey-weights WTMEC2YR --strata SDMVSTRA --psu SDMVPSU --backend cpu --out study",
    {
      cwd,
      env: { NODE_OPTIONS: `--import=${REPORT_PEAK}` },
      timeout: 3_600_000,
    },
  );
  const megabytes = Number(readFileSync(join(cwd, "peak"), "utf8")) / 1024;
  console.log(
    `${megabytes.toFixed(0)} MB`,
    study.run.seconds,
    study.regression.run.seconds,
    study.warnings,
  );
  expect(megabytes).toBeLessThan(1000);
  const delay = study.adjustedEffects.find(
    ({ measure, term }) => measure === "acrophase" && term === "late",
  );
  expect(delay.n).toBe(PEOPLE);
  expect(Math.abs(delay.estimate - 0.5)).toBeLessThan(3 * delay.se);
  expect(readFileSync(join(cwd, "study/report.html"), "utf8")).toMatch(
    /Marked as not worn/,
  );
});
