/** The log posterior of the probit eigenmodel. */
import { linkChances, probitLinks } from "../../../kernels/stiefel/probit.js";
import type { DensityModel } from "../../../trace/density/density.js";
import { distribution } from "../../../trace/density/distributions.js";
import { parameter } from "../../../trace/density/parameters.js";
import { givensColumns, polarColumns } from "../parameter.js";

export function networkModel(
  n: number,
  r: number,
  map: string,
  priorSd = Math.sqrt(n),
  prior: "normal" | "cauchy" = "normal",
): DensityModel {
  return {
    // Lambda is sqrt(n) z.
    parameters: {
      u: map === "polar" ? polarColumns(n, r) : givensColumns(n, r),
      z: parameter.real(r),
      c: parameter.real(),
    },
    logDensity: ({ u, z, c }, { signs }) => [
      probitLinks([u, z.mul(Math.sqrt(n)), c], signs),
      distribution[prior](z, 0, priorSd / Math.sqrt(n)),
      distribution.normal(c, 0, 10),
    ],
    derived: ({ u, z, c }) => ({
      chances: linkChances([u, z.mul(Math.sqrt(n)), c]),
    }),
  };
}
