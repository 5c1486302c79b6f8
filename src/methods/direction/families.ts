/** Any of the distributions by its name, for `simulate direction` and `direction density`. */
import { InputError } from "../../data/errors.js";
import type { Rows } from "../../numerics/row-matrices.js";
import type { Run } from "../../runtime/run.js";
import { tangentAxes } from "./frames.js";
import { kentLogDensity, sampleKent } from "./kent-distribution.js";
import { unitVector } from "./notation.js";
import {
  logDensitiesIn,
  sampleProjectedNormal,
} from "./projected/distribution.js";
import { sampleScaledVmf, scaledVmfLogDensity } from "./svmf/distribution.js";

const PARAMETERS = {
  svmf: ["kappa", "a1", "shape"],
  vmf: ["kappa"],
  kent: ["kappa", "beta", "majorAxis"],
  projected: ["covariance"],
};

interface Options {
  seed?: number;
  count?: number;
  family?: keyof typeof PARAMETERS;
  mean?: number[];
  kappa?: number;
  a1?: number;
  beta?: number;
  shape?: Rows;
  majorAxis?: number[];
  covariance?: Rows;
}

interface Family {
  sample(): Rows;
  logDensity(run: Run, points: Rows): number[] | Promise<number[]>;
}

export function familyOf(options: Options): Family {
  const {
    family = "svmf",
    mean = [1, 1, 1],
    kappa = 20,
    a1,
    beta = kappa / 4,
  } = options;
  const stray = Object.values(PARAMETERS)
    .flat()
    .find(
      (name) =>
        options[name as keyof Options] !== undefined &&
        !PARAMETERS[family].includes(name),
    );
  if (stray)
    throw new InputError(`The family ${family} has no parameter ${stray}.`);
  if (family === "projected") {
    const model = { mean, covariance: options.covariance };
    return {
      sample: () => sampleProjectedNormal(model, options),
      logDensity: (run, points) => logDensitiesIn(run, points, model),
    };
  }
  if (family === "kent") {
    const majorAxis =
      options.majorAxis ?? tangentAxes(unitVector("mean", mean, 3))[0];
    const model = { mean, majorAxis, kappa, beta };
    return {
      sample: () => sampleKent(model, options),
      logDensity: (_, points) => kentLogDensity(points, model),
    };
  }
  const model = { mean, kappa, a1, shape: options.shape };
  return {
    sample: () => sampleScaledVmf(model, options),
    logDensity: (_, points) => scaledVmfLogDensity(points, model),
  };
}
