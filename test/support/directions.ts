import { sampleScaledVmf } from "../../src/entries/direction.js";
import { reflect } from "../../src/methods/direction/frames.js";
import { link, middleOf } from "../../src/methods/direction/svmf/parameters.js";
import { matrixOf } from "../../src/numerics/row-matrices.js";
import { mean, range } from "../../src/numerics/summaries.js";

/**
 * The regression of Scealy and Wood in the identity frame: eta = slopes (v - 1.5), and
 * each tangent axis's sd grows as v to its power. `skew` crowds v towards 1.
 */
export function driftingDirections(
  { slopes, powers, kappa, a1, skew = 1 },
  count,
  seed,
) {
  const m = slopes.length;
  const vector = range(m + 1).map((j) => `x${j + 1}`);
  const rows = range(count).map((i) => {
    const v = 1 + ((i * 0.6180339887) % 1) ** skew;
    const [y] = sampleScaledVmf(
      {
        mean: link(slopes.map((slope) => slope * (v - 1.5))),
        kappa: kappa * v ** (-2 * mean(powers)),
        shape: matrixOf(m, m, (a, b) =>
          a === b ? v ** (2 * (powers[a] - mean(powers))) : 0,
        ),
        a1,
      },
      { count: 1, seed: seed * 1e6 + i },
    );
    const entries = reflect(middleOf(m + 1), y).map((x, j) => [vector[j], x]);
    return { v, ...Object.fromEntries(entries) };
  });
  return { rows, options: { vector, formula: "v", varianceBy: "v", a1 } };
}
