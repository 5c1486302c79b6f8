import { expect, it } from "vitest";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { mean, range, variance } from "../../../src/numerics/summaries.js";
import { threefry } from "../../../src/numerics/threefry.js";

const words = (text) => text.split(" ").map((word) => parseInt(word, 16));

// Known answers for threefry4x32 with 13 rounds, published with Random123.
it.each([
  ["0 0 0 0", "0 0 0 0", "531c7e4f 39491ee5 2c855a92 3d6abf9a"],
  [
    "ffffffff ffffffff ffffffff ffffffff",
    "ffffffff ffffffff ffffffff ffffffff",
    "c4189358 1c9cc83a d5881c67 6a0a89e0",
  ],
  [
    "243f6a88 85a308d3 13198a2e 03707344",
    "a4093822 299f31d0 082efa98 ec4e6c89",
    "4aa71d8f 734738c2 431fc6a8 ae6debf1",
  ],
])("Threefry of counter %s", (counter, key, expected) => {
  expect(threefry(words(key), words(counter))).toEqual(words(expected));
});

it("gives every seed, purpose and item its own key", () => {
  const keys = [
    [1, "a", 1],
    [2, "a", 1],
    [2 ** 32 + 1, "a", 1],
    [1, "b", 1],
    [1, "a", "01"],
  ];
  expect(new Set(keys.map((parts) => streamKey(...parts).join())).size).toBe(5);
});

it.each([
  ["normal", (r) => r.normal(2, 3), 2, 9],
  ["gamma", (r) => r.gamma(0.5), 0.5, 0.5],
  ["small Poisson", (r) => r.poisson(0.7), 0.7, 0.7],
  ["large Poisson", (r) => r.poisson(900.5), 900.5, 900.5],
  ["index", (r) => r.index(6), 2.5, 35 / 12],
])("%s draws have the right moments", (name, draw, centre, spread) => {
  const random = new Random(streamKey(1, name));
  const draws = range(50_000).map(() => draw(random));
  expect(mean(draws)).toBeNear(centre, { abs: 4 * Math.sqrt(spread / 50_000) });
  // Four standard errors at the gamma's kurtosis of 15.
  expect(variance(draws)).toBeNear(spread, { rel: 4 * Math.sqrt(14 / 50_000) });
});
