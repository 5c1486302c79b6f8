/** Data from a user's model, to try a fit or plan a study. */
import type { Curve } from "../../data/curves.js";
import { checkInteger, checkNumber } from "../../data/options.js";
import { RowSource } from "../../data/subject-rows.js";
import { Random, streamKey } from "../../numerics/random.js";
import { range } from "../../numerics/summaries.js";
import { linearPredictor } from "./describe.js";
import { FAMILY_RULES } from "./family.js";
import { specify } from "./specification.js";
import type { LeastSquaresOptions } from "./types.js";

export interface ModelSimulationOptions extends Pick<
  LeastSquaresOptions,
  "model" | "family" | "seed"
> {
  /** The true values. Default: a = 5 and b = 0.5 in "a*exp(-b*t)". */
  parameters?: Record<string, number>;
  /** Default 10. */
  subjects?: number;
  /** Even times for each subject. Default 50, on the domain 0 to 10. */
  points?: number;
  domain?: [number, number];
  /** The Gaussian's standard deviation, or the gamma's over its mean. Default 0.2. */
  noise?: number;
}

/** The model may use one column, `t`. */
export function simulateModel(options: ModelSimulationOptions = {}): Curve[] {
  const {
    model = "a*exp(-b*t)",
    parameters: start = { a: 5, b: 0.5 },
    family,
  } = options;
  const points = checkInteger("points", options.points ?? 50, { min: 2 });
  const noise = checkNumber("noise", options.noise ?? 0.2, { above: 0 });
  const [from, to] = (options.domain ?? [0, 10]).map((end) =>
    checkNumber("domain", end),
  );
  const t = new Float64Array(points).map(
    (_, i) => from + ((to - from) * i) / (points - 1),
  );
  const spec = specify(new RowSource([{ t }]), {
    model,
    start,
    family,
    value: "t",
  });
  const means = linearPredictor(
    spec,
    { columns: [t], response: t },
    spec.starts[0],
  ).map(FAMILY_RULES[spec.method.family].mean);
  return range(
    checkInteger("subjects", options.subjects ?? 10, { min: 1 }),
  ).map((i) => {
    const random = new Random(
      streamKey(options.seed ?? 1, "simulate model", i),
    );
    const draw = {
      gaussian: (mean: number) => random.normal(mean, noise),
      bernoulli: (mean: number) => Number(random.uniform() < mean),
      poisson: (mean: number) => random.poisson(mean),
      gamma: (mean: number) => mean * noise ** 2 * random.gamma(noise ** -2),
    }[spec.method.family];
    return {
      id: String(i + 1),
      t: t.slice(),
      value: means.map(draw),
      dimension: 1,
    };
  });
}
