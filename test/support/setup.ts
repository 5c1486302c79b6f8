import { expect } from "vitest";

const flat = (x) =>
  typeof x === "object" && x !== null ? Array.from(x).flatMap(flat) : [x];

expect.extend({
  /** |actual - expected| <= abs + rel |expected|, for numbers or nested arrays. */
  toBeNear(actual, expected, { abs = 0, rel = 0 }) {
    const [found, wanted] = [flat(actual), flat(expected)];
    if (found.length !== wanted.length) {
      const message = () => `${found.length} numbers, not ${wanted.length}`;
      return { pass: false, message };
    }
    const at = found.findIndex(
      (x, i) =>
        typeof x !== "number" ||
        !(Math.abs(x - wanted[i]) <= abs + rel * Math.abs(wanted[i])),
    );
    return {
      pass: at < 0,
      message: () =>
        at < 0
          ? "the numbers are near"
          : `[${at}] is ${found[at]}, not ${wanted[at]} (abs ${abs}, rel ${rel})`,
    };
  },
});
