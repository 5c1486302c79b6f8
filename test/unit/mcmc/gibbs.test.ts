import { describe, expect, it } from "vitest";
import wishart from "../../../shaders/lib/wishart.wesl";
import { runGibbs } from "../../../src/kernels/mcmc/gibbs.js";
import { pooledMoments } from "../../../src/kernels/mcmc/storage.js";
import { pooled } from "../../../src/numerics/convergence.js";
import { mean, variance } from "../../../src/numerics/summaries.js";
import { Run } from "../../../src/runtime/run.js";
import { BACKENDS, cpu32 } from "../../support/engines.js";

// The data are S. The state is a Wishart(5, S^-1) draw, N(S^-1 (1, 0), S^-1) and a count.
const code = `
  import constants::LANES;
  import package::lib::dense::{Matrix, Vector, cholesky};
  import package::lib::wishart::{drawNormal, nextWishart};
  import package::mcmc::chain::{Chain, data, keep, state, streamOf};
  fn sweep(chain: Chain, lane: u32) {
    if (lane > 0u) { return; }
    var stream = streamOf(chain, 0u, 0u);
    var s = Matrix();
    for (var k = 0u; k < 4u; k++) { s[k] = data[chain.data + k]; }
    cholesky(&s, 2u);
    var w = nextWishart(&stream, &s, 5.0, 2u);
    var x = Vector(1.0, 0.0);
    drawNormal(&stream, &s, &x, 2u);
    for (var k = 0u; k < 4u; k++) { state[chain.state + k] = w[k]; }
    state[chain.state + 4u] = x[1];
    state[chain.state + 5u] += 1.0;
  }
  fn record(chain: Chain, lane: u32) {
    for (var k = lane; k < 7u; k += LANES) { keep(chain, k, state[chain.state + k % 6u]); }
  }`;
const family = {
  shader: { name: "test/family.wesl", code, imports: () => [wishart] },
  constants: { ORDER: "2u" },
  lanes: 4,
};
const target = (id, data, cost = 2000) => ({
  id,
  data,
  cost,
  start: () => Array(6).fill(0),
  stored: 6,
  tracked: 1,
});
const schedule = { chains: 4, warmup: 7, draws: 1000, thin: 2 };

describe.each(BACKENDS)("the Gibbs frame on $name", ({ engine }) => {
  it("runs chains x data sets of Wishart and normal draws", async () => {
    const targets = [target("a", [2, 1, 1, 1]), target("b", [1, 0, 0, 4])];
    const results = await runGibbs(
      new Run({ engine }),
      family,
      targets,
      schedule,
    );
    [
      [1, -1, -1, 2],
      [1, 0, 0, 0.25],
    ].forEach((v, set) => {
      const column = (k) => pooled(results[set].map(({ draws }) => draws[k]));
      const moments = [0, 1, 3].map((k) => [
        k,
        5 * v[k],
        5 * (v[k] ** 2 + v[3 * (k >> 1)] * v[3 * (k & 1)]),
      ]);
      for (const [k, centre, spread] of [...moments, [4, v[2], v[3]]]) {
        // 4.5 standard errors of 4,000 independent draws.
        expect(mean(column(k))).toBeNear(centre, {
          abs: 4.5 * Math.sqrt(spread / 4000),
        });
        expect(variance(column(k))).toBeNear(spread, { rel: 0.15 });
      }
      expect([...results[set][0].draws[5].slice(0, 3)]).toEqual([9, 11, 13]);
    });
  });
});

it("gives the same draws and running moments in one job or in many", async () => {
  const chainsAt = async (cost) =>
    (
      await runGibbs(
        new Run({ engine: cpu32 }),
        family,
        [target("a", [2, 1, 1, 1], cost)],
        schedule,
      )
    )[0];
  const [whole, cut] = [await chainsAt(2000), await chainsAt(1.9e8)];
  expect(cut.map(({ draws }) => draws)).toEqual(
    whole.map(({ draws }) => draws),
  );
  const first = pooled(whole.map(({ draws }) => draws[0]));
  const { mean: centre, sd } = pooledMoments(cut, 0, 1000);
  expect([centre, sd]).toBeNear([mean(first), Math.sqrt(variance(first))], {
    rel: 1e-5,
  });
});
