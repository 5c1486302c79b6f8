import * as stiefel from "../../../src/entries/stiefel.js";
import { evaluateDensity } from "../../../src/kernels/mcmc/hamiltonian.js";
import { packSigns } from "../../../src/kernels/stiefel/probit.js";
import { dynamicModel } from "../../../src/methods/stiefel/models/dynamic-model.js";
import { networkModel } from "../../../src/methods/stiefel/models/network-model.js";
import { pcaModel } from "../../../src/methods/stiefel/models/pca-model.js";
import { Random, streamKey } from "../../../src/numerics/random.js";
import { matrixOf } from "../../../src/numerics/row-matrices.js";
import { Run } from "../../../src/runtime/run.js";
import { traceDensity } from "../../../src/trace/density/density.js";
import { cpu64 } from "../../support/engines.js";

const random = new Random(streamKey(1, "gradients"));
const normals = (n, p) => matrixOf(n, p, () => random.normal());
const periods = [0, 1, 2].map((t) => ({ n: 5, first: 5 * t, end: 5 * t + 5 }));

export const DENSITIES = [
  [
    "a square frame",
    {
      parameters: { y: stiefel.frameParameter(3, 3, { determinant: -1 }) },
      logDensity: ({ y }, { c }) => y.mul(c).exp(),
    },
    { c: normals(3, 3).flat() },
  ],
  [
    "PCA by Givens angles",
    pcaModel(5, 2, 10, "givens"),
    { eigenvalues: [3, 1, 0.5, 0.3, 0.2, 3, 1, 0.5, 0.3, 0.2] },
  ],
  [
    "the network",
    networkModel(7, 5, "polar"),
    {
      signs: packSigns(
        stiefel.simulateNetwork({ nodes: 7, intercept: 0 }).links,
      ),
    },
  ],
  [
    "the dynamic model",
    dynamicModel(periods, [2, 1], "mixture", { anchors: normals(2, 5) }),
    { rows: normals(15, 5), leading: [9, 4, 9, 4, 9, 4], trailing: [2, 2, 2] },
  ],
];

/** At a random point: the engine's gradient, and central differences in f64. */
export async function gradientOf(model, data, engine, precision = "f64") {
  const density = traceDensity(model, data);
  const places = Object.values(density.coordinates).flat();
  const point = new Float64Array(density.dimension);
  for (const at of places) point[at] = random.uniform(-1, 1);
  const moved = places.flatMap((at) =>
    [1e-5, -1e-5].map((by) => point.map((x, i) => (i === at ? x + by : x))),
  );
  const around = await evaluateDensity(
    new Run({ engine: cpu64 }),
    density,
    density.pack(data),
    moved,
  );
  const [here] = await evaluateDensity(
    new Run({ engine }),
    density,
    density.pack(data),
    [point],
    precision,
  );
  const differences = places.map(
    (_, k) => (around[2 * k].logDensity - around[2 * k + 1].logDensity) / 2e-5,
  );
  return {
    gradient: places.map((at) => here.gradient[at]),
    differences,
    size: Math.max(...differences.map(Math.abs)),
  };
}
