/** The Eifel regression's bootstrap and the Houston sweep, against the peers' recorded times. */
import { fitProjectedNormal, regressDirections } from "../../dist/direction.js";
import { readTable } from "../../dist/io.js";
import { numbersIn, pickRows, type Table } from "../../src/data/table.js";
import { compare, engines, realData, time } from "../harness.js";

async function rowsOf(
  path: string,
  column: string,
  from: number,
  to: number,
): Promise<Table | undefined> {
  const file = realData(path);
  if (!file) return undefined;
  const table = await readTable(file);
  return pickRows(
    table,
    [...numbersIn(table, column)].flatMap((x, row) =>
      x >= from && x <= to ? [row] : [],
    ),
  );
}

export default async function run(): Promise<void> {
  const sites = await rowsOf(
    "data/eifel-archeomagnetic/directions.csv",
    "age",
    0,
    1500,
  );
  const flights = await rowsOf(
    "data/houston-departures/angles.csv",
    "test",
    0,
    0,
  );
  for (const { name, engine } of engines) {
    if (sites) {
      const formula = "age + age^2 + age^3 + age^4";
      const model = {
        formula,
        formula2: `${formula} + age^5 + age^6`,
        rescale: ["age"],
        varianceBy: "age",
        a1: 1,
      };
      const ours = await time(() =>
        regressDirections(sites, {
          ...model,
          engine,
          relocate: 50.12,
          bootstrap: 1000,
        }),
      );
      compare(
        `1,000 Eifel refits, ${name}`,
        ours,
        "the authors' R code (recorded)",
        12_700,
        500,
      );
    }
    if (!flights) continue;
    // From the first report of sampling to the last, which leaves out the design and the criteria.
    const reports: number[] = [];
    const sweeps = 500;
    await fitProjectedNormal(flights, {
      engine,
      angles: ["minute"],
      period: 1440,
      periodic: { day: 365 },
      formula: "0 + carrier + carrier:cos_day + carrier:sin_day",
      covariance: "identity",
      chains: 1,
      warmup: sweeps - 10,
      draws: 10,
      onProgress: ({ stage }) =>
        stage === "sampling" && reports.push(performance.now()),
    });
    const ours = (reports.at(-1)! - reports[0]) / 1000 / sweeps;
    compare(`a Houston sweep, ${name}`, ours, "bpnreg (recorded)", 0.61, 30);
  }
}
