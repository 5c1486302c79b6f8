import { expect, test } from "vitest";
import langevin from "../../../shaders/stiefel/langevin.wesl";
import * as stiefel from "../../../src/entries/stiefel.js";
import { runGibbs } from "../../../src/kernels/mcmc/gibbs.js";
import { logIntegral } from "../../../src/methods/stiefel/langevin/evidence.js";
import { langevinTarget } from "../../../src/methods/stiefel/langevin/gibbs.js";
import {
  sampledIntegral,
  tabulatedConstant,
} from "../../../src/methods/stiefel/langevin/importance.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { matrixOf } from "../../../src/numerics/row-matrices.js";
import {
  mean,
  quantile,
  standardDeviation,
} from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { cpu as engine } from "../../support/engines.js";
import { reference } from "../../support/reference.js";
import { framesIn, near } from "./support.js";

test("importance sampling agrees with quadrature", () => {
  const { Psi } = reference("matrix-langevin/vcg-posterior.json").values.group1;
  const wide = tabulatedConstant(3, 2, 1e7);
  for (const nu of [1, 28, 500])
    near(
      sampledIntegral(new Random(streamKey(1, "test")), nu, Psi, wide).log,
      logIntegral(nu, Psi),
      0.05,
    );
});

test("two halves of one sample of three columns share their F", async () => {
  const frames = (
    await framesIn("reference/matrix-langevin/v53-input.csv")
  ).values.slice(0, 200);
  const groups = frames.map((_, i) => `${i % 2}`);
  const { bayesFactor } = await stiefel.fitLangevin(frames, {
    groups,
    compare: ["0", "1"],
    modeOnly: true,
  });
  expect(bayesFactor.logB01).toBeGreaterThan(10);
  expect(bayesFactor.error).toBeLessThan(0.1);
});

/** Only d_1 moves. With S = 0 its slope is the prior's. */
const code = `
  import package::mcmc::chain::{Chain, data, keep, state, streamOf};
  import package::stiefel::constant::Table;
  import package::stiefel::langevin::{Model, drawConcentration};
  import package::stiefel::transfer::{loadState, saveState};
  fn sweep(chain: Chain, lane: u32) {
    let n = u32(data[chain.data]);
    let s = chain.data + 4u;
    let b = s + 4u * n + 4u;
    let d = chain.work + 2u * n + 4u;
    let model = Model(n, 2u, data[chain.data + 2u], s, s, s, b, chain.data + 3u, chain.work, chain.work, d, chain.state + 2u * n + 6u);
    var stream = streamOf(chain, 0u, 0u);
    loadState(chain, 2u * n + 6u);
    drawConcentration(&stream, model, Table(f32(n), 2u, b + 2u + n, d, d + 2u), 0u);
    saveState(chain, 2u * n + 6u);
  }
  fn record(chain: Chain, lane: u32) {
    keep(chain, 0u, state[chain.state + 2u * u32(data[chain.data]) + 4u]);
  }`;

test("the conditional law of one concentration", async () => {
  const run = new Run({ engine });
  const shader = {
    name: langevin.name.replace("langevin", "conditional"),
    code,
    imports: () => [langevin, ...langevin.imports()],
  };
  for (const wanted of reference("matrix-langevin/ccpd-conditional.json")
    .values) {
    const { n, nu, eta1, d2, sd } = wanted;
    const [s, h] = [n, 2].map((rows) => matrixOf(rows, 2, () => 0));
    const d = [wanted.mode, d2];
    const { target } = langevinTarget(
      run,
      "",
      { nu, s, g: s, h, b: [nu * eta1, 0] },
      { d, m: s, v: h },
      "series",
    );
    const start = () => [...Array(2 * n + 4).fill(0), wanted.mean, d2, 0];
    const [
      [
        {
          draws: [draws],
        },
      ],
    ] = await runGibbs(
      run,
      { shader, lanes: 1 },
      [{ ...target, start, stored: 1 }],
      { chains: 1, warmup: 10, draws: 20_000, thin: 3 },
      "f64",
    );
    near([mean(draws), standardDeviation(draws)], [wanted.mean, sd], 0.03 * sd);
    near(
      [0.025, 0.5, 0.975].map((share) => quantile(draws, share)),
      wanted.q025_50_975,
      0.1 * sd,
    );
  }
});
