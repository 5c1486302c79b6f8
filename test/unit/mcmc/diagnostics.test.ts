import { expect, it } from "vitest";
import { drawsTable, summariseDraws } from "../../../src/entries/core.js";
import { convergenceWarnings } from "../../../src/methods/mcmc/summary.js";
import { range } from "../../../src/numerics/summaries.js";

/** AR(1) chains from Park and Miller's generator, which R repeats exactly. */
function chainsOf([length, chains, rho, shift, hasZeros]) {
  let seed = 12345;
  return range(chains).map((c) => {
    let v = 0;
    return range(length).map(() => {
      seed = (seed * 16807) % 2147483647;
      v = rho * v + seed / 2147483647 - 0.5;
      return Math.max(hasZeros ? 0 : -Infinity, v + shift * (c + 1));
    });
  });
}

// rhat, ess_bulk, ess_tail and mcse_mean of R's posterior 1.4.0, to 12 digits.
it.each([
  [
    [500, 4, 0.9, 0, 0],
    [1.05728496454, 85.8436003662, 175.304414849, 0.0726906013065],
  ],
  [
    [101, 3, -0.6, 0.05, 0],
    [0.998066760086, 743.136376416, 301.314255858, 0.0140248504026],
  ],
  [
    [400, 4, 0.5, 0.1, 1],
    [1.07229609168, 53.4126641111, 241.274574807, 0.0389948866625],
  ],
  [
    [60, 1, 0.99, 0, 0],
    [1.94927667216, 1.63353000783, 23.1691078562, 0.615794279717],
  ],
  [
    [9, 2, 0, 0, 0],
    [1.00782298217, 8, null, 0.129422974184],
  ],
])("equals R's posterior on %j", (design, want) => {
  const [{ rhat, ess, tailEss, mcse }] = summariseDraws({
    x: chainsOf(design),
  });
  const numbers = (list) => list.map((x) => x ?? -1);
  expect(numbers([rhat, ess, tailEss, mcse])).toBeNear(numbers(want), {
    rel: 1e-9,
  });
});

it("gives the nested R-hat of its definition", () => {
  // Superchain means 2 and 6: B = 8. In each, chain means and draws have variance 2.
  const x = [
    [0, 2],
    [2, 4],
    [4, 6],
    [6, 8],
  ];
  const [{ nestedRhat }] = summariseDraws({ x }, { superchainSize: 2 });
  expect(nestedRhat).toBeNear(Math.sqrt(1 + 8 / 4), { rel: 1e-12 });
});

it("warns of chains that disagree or are stuck, but not of a constant", () => {
  const warningsOf = (draws) =>
    convergenceWarnings(summariseDraws(draws)).join();
  const [good, zero] = [
    chainsOf([500, 4, 0, 0]),
    range(4).map(() => Array(500).fill(0)),
  ];
  expect(warningsOf({ good, zero })).toBe("");
  expect(warningsOf({ good, apart: chainsOf([500, 4, 0, 0.3]) })).toMatch(
    /disagree on apart /,
  );
  expect(
    warningsOf({ stuck: zero.map((chain, c) => chain.map(() => c)) }),
  ).toMatch(/disagree on stuck/);
});

it("lays draws out as a draws_df", () => {
  expect(
    [
      ...drawsTable({
        "b[1]": [
          [5, 6],
          [7, 8],
        ],
      }),
    ][2],
  ).toEqual({ ".chain": 2, ".iteration": 1, ".draw": 3, "b[1]": 7 });
});
