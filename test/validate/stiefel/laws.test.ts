import { test } from "vitest";
import * as stiefel from "../../../src/entries/stiefel.js";
import {
  normOf,
  plus,
  timesDiagonal,
} from "../../../src/methods/stiefel/geometry.js";
import {
  identity,
  matrixOf,
  product,
  transpose,
} from "../../../src/numerics/row-matrices.js";
import { mean, range } from "../../../src/numerics/summaries.js";
import { near } from "../../reference/stiefel/support.js";
import { hasLangevinMean } from "../../unit/stiefel/support.js";
import { backend, covers, held, named, signedLike } from "./support.js";

test("the error of the Langevin mode", async () => {
  for (const [count, errors] of [
    [2000, [3.6, 4.1, 7.1, 10.3]],
    [3000, [2.9, 3.3, 5.8, 8.4]],
  ])
    for (const [k, n] of [3, 5, 10, 15].entries()) {
      const f = matrixOf(n, 2, (i, j) => (i === j ? [4, 2.5][j] : 0));
      const squares = [];
      for (const seed of range(50))
        squares.push(
          normOf(
            plus(
              (
                await stiefel.fitLangevin(
                  stiefel.sampleLangevin({ f }, { count, seed }),
                  { modeOnly: true },
                )
              ).mode.f,
              f,
              -1,
            ),
          ) ** 2,
        );
      near(
        (100 * Math.sqrt(mean(squares))) / normOf(f),
        errors[k],
        errors[k] / 4,
      );
    }
});

test.each([
  [3, [7, 5]],
  [5, [8, 5, 3]],
  [3, [7, 5, 2]],
])("100,000 Langevin draws with %i rows and d = %j", (rows, d) =>
  hasLangevinMean(rows, d, 100_000),
);

const SHORT = { backend, chains: 1, warmup: 200, draws: 600 };

test("coverage of the Langevin fit", () =>
  covers("Langevin", 200, async (seed) => {
    const f = matrixOf(3, 2, (i, j) => (i === j ? [12, 5][j] : 0));
    const fit = await stiefel.fitLangevin(
      stiefel.sampleLangevin({ f }, { count: 50, seed }),
      { ...SHORT, seed },
    );
    const frame = stiefel.polarFactor(f);
    const turn = (bands) => bands.filter((_, k) => frame.flat()[k] === 0);
    return {
      f: held(named(fit, "f"), f),
      d: held(named(fit, "d"), [12, 5]),
      // An entry of 1 is on the boundary, which no central interval holds.
      frame: held(turn(named(fit, "frame")), [0, 0, 0, 0]),
    };
  }));

test.each([false, true])(
  "coverage of the Bingham fit, generalised: %s",
  (generalised) =>
    covers(
      generalised ? "generalised Bingham" : "Bingham",
      100,
      async (seed) => {
        const [v] = stiefel.sampleUniformFrames(
          { rows: generalised ? 5 : 3, columns: 2 },
          { count: 1, seed },
        );
        const a = product(timesDiagonal(v, [12, 5]), transpose(v));
        const law = generalised
          ? { a, b: timesDiagonal(identity(2), [12, 6]) }
          : { a, columns: 1 };
        const { chains } = await stiefel.sampleBingham(law, {
          backend,
          chains: 1,
          draws: 100,
          thin: 5,
          seed,
        });
        const fit = await stiefel.fitBingham(chains[0], {
          ...SHORT,
          draws: 400,
          generalised,
          seed,
        });
        return {
          concentrations: generalised
            ? held(named(fit, "ab"), [144, 30])
            : held(named(fit, "lambda"), [12, 5]),
          axes: held(fit.axes, signedLike(v, fit.axes.mean)),
        };
      },
    ),
);
