import {
  type DensityModel,
  distribution,
  parameter,
  type ParameterSummary,
  type Result,
  sample,
  vector,
} from "warpstat";
import { readObservations } from "warpstat/io";
import type { Context } from "./context.js";

export type Space = "sphere" | "torus";

export interface Round extends Result {
  space: Space;
  draws: number;
  observations: number[][];
  /** Each chain's latest mean. */
  latest: number[][];
  parameters: ParameterSummary[];
}

/** Von Mises-Fisher rows: the constant of the density is kappa / sinh(kappa). */
const SPHERE: DensityModel = {
  parameters: { mu: parameter.unitVector(3), kappa: parameter.positive() },
  logDensity: ({ mu, kappa }, { total, n }) => [
    distribution.gamma(kappa, 2, 0.2),
    kappa.mul(vector.sum(mu.mul(total))),
    n.mul(kappa.log().sub(kappa).sub(kappa.mul(-2).expm1().neg().log())),
  ],
};

/** Two independent von Mises angles. */
const TORUS: DensityModel = {
  parameters: {
    phi: parameter.angle(),
    psi: parameter.angle(),
    kappa: parameter.positive(),
  },
  logDensity: ({ phi, psi, kappa }, { first, second }) => [
    distribution.gamma(kappa, 2, 0.2),
    distribution.vonMises(first, phi, kappa),
    distribution.vonMises(second, psi, kappa),
  ],
};

/** Eight scattered rows. On the torus they straddle the seam at pi. */
function exampleRows(space: Space): number[][] {
  return Array.from({ length: 8 }, (_, i) => {
    const [a, b] = [Math.sin(2.4 * i), Math.cos(3.9 * i)];
    return space === "sphere"
      ? [0.3 + 0.9 * a, 0.2 + 0.9 * b, 0.8]
      : [3 + 1.3 * a, -1 + 1.3 * b];
  });
}

export async function runChains(
  request: { file?: File; space: Space; chains: number; draws: number },
  { options, update }: Context<Round>,
): Promise<void> {
  const rows = request.file
    ? (await readObservations(request.file, options)).rows
    : exampleRows(request.space);
  const width = rows[0].length;
  if (width !== 2 && width !== 3) {
    throw new Error(
      `${request.file?.name} has ${width} columns of numbers. Give x,y,z, or two angles in radians.`,
    );
  }
  const space = width === 3 ? "sphere" : "torus";
  const zero = rows.findIndex(
    (row) => space === "sphere" && Math.hypot(...row) === 0,
  );
  if (zero >= 0)
    throw new Error(
      `Row ${zero + 1} of ${request.file?.name} is the zero vector, which has no direction.`,
    );
  if (space === "torus" && rows.flat().some((angle) => Math.abs(angle) > 13)) {
    throw new Error(
      `The angles of ${request.file?.name} look like degrees. Give radians.`,
    );
  }
  const observations =
    space === "sphere"
      ? rows.map((row) => row.map((x) => x / Math.hypot(...row)))
      : rows;
  const column = (j: number): number[] => observations.map((row) => row[j]);
  const data: Record<string, number | number[]> =
    space === "sphere"
      ? {
          total: [0, 1, 2].map((j) => column(j).reduce((sum, x) => sum + x)),
          n: rows.length,
        }
      : { first: column(0), second: column(1) };
  const names =
    space === "sphere" ? ["mu[1]", "mu[2]", "mu[3]"] : ["phi", "psi"];
  for (let draws = 8; draws <= request.draws; draws *= 2) {
    const fit = await sample(space === "sphere" ? SPHERE : TORUS, data, {
      ...options,
      chains: request.chains,
      warmup: 150,
      draws,
      targetAcceptance: 0.95,
    });
    const latest = fit.draws[names[0]].map((_, chain) =>
      names.map((name) => fit.draws[name][chain][draws - 1]),
    );
    update({
      space,
      draws,
      observations,
      latest,
      parameters: fit.parameters,
      run: fit.run,
      warnings: fit.warnings,
    });
  }
}
