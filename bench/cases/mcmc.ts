/** NUTS on a logistic regression of 1,000 rows and 25 columns. */
import { writeFileSync } from "node:fs";
import {
  distribution,
  parameter,
  sample,
  type SampleOptions,
  type SampleResult,
  vector,
} from "../../dist/core.js";
import { Random, streamKey } from "../../src/numerics/random.js";
import { dot, range } from "../../src/numerics/summaries.js";
import { cached, compare, engines, note, peer, time } from "../harness.js";

const [ROWS, COLUMNS] = [1000, 25];

export default async function run(): Promise<void> {
  const random = new Random(streamKey(1, "bench"));
  const truth = range(COLUMNS).map(() => random.normal(0, 0.4));
  const x = range(ROWS).map(() => truth.map(() => random.normal()));
  const y = x.map((row) =>
    Number(random.uniform() < 1 / (1 + Math.exp(-dot(row, truth)))),
  );
  const fit = (options: SampleOptions): Promise<SampleResult> =>
    sample(
      {
        parameters: { b: parameter.real(COLUMNS) },
        logDensity: ({ b }, data) => [
          distribution.normal(b, 0, 2),
          distribution.bernoulliLogit(data.y, vector.multiply(data.x, b)),
        ],
      },
      { x, y },
      options,
    );

  const first = await fit({ engine: engines[0].engine, chains: 1, draws: 1 });
  note(
    "first draw, with compilation and warm-up",
    `${first.run.seconds.compute.toFixed(2)} s (target 1)`,
  );

  const file = cached("logistic.json");
  const watched = truth.map((_, j) => `b[${j + 1}]`);
  writeFileSync(
    file,
    JSON.stringify({ data: { n: ROWS, k: COLUMNS, x, y }, watched }),
  );
  const stan = peer("stan.R", "logistic", file, 4, 1000, 1000);
  for (const { name, engine } of engines) {
    for (const sampler of ["nuts", "chees"] as const) {
      let ess = 0;
      const seconds = await time(async () => {
        const { parameters } = await fit({ engine, sampler });
        ess = Math.min(...parameters.map((each) => each.ess!));
      });
      compare(
        `1,000 effective draws by ${sampler}, ${name}`,
        (1000 * seconds) / ess,
        "rstan",
        stan && (1000 * stan.seconds) / stan.ess,
        sampler === "nuts" ? 3 : undefined,
      );
    }
  }
}
