/** Elastic regression of 68 cortical outlines, against the time stored for elasdics. */
import { readFileSync } from "node:fs";
import { regressElastic } from "../../dist/elastic.js";
import { readCurves, readTable } from "../../dist/io.js";
import { command, compare, engines, note, realData, time } from "../harness.js";

export default async function run(): Promise<void> {
  const outlines = realData("data/cortical-outlines/half-a.csv");
  const people = realData("data/cortical-outlines/covariates.csv");
  const stored = realData("reference/elastic-regression/cortical.json");
  if (!outlines || !people || !stored) return;
  const peer: number = JSON.parse(readFileSync(stored, "utf8")).peerCpuSeconds
    .full;
  const [curves, covariates] = [
    await readCurves(outlines),
    await readTable(people),
  ];
  for (const { name, engine } of engines) {
    const fit = (bootstrap: number): Promise<unknown> =>
      regressElastic(curves, covariates, { engine, knots: 11, bootstrap });
    compare(
      `model and null, ${name}`,
      await time(() => fit(0)),
      "elasdics (stored, model only)",
      peer,
      20,
    );
    compare(
      `with 100 resamples, ${name}`,
      await time(() => fit(100), 1),
      "101 times that",
      101 * peer,
    );
  }
  const { seconds } = command(
    "elastic",
    "regress",
    outlines,
    "--covariates",
    people,
    "--knots",
    "11",
  );
  note("whole command", `${seconds.toPrecision(3)} s`);
}
