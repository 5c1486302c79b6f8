/** What the elastic reports share. */
import { type Curve, withoutMissing } from "../../data/curves.js";
import { centred } from "../../methods/elastic/polygon.js";
import type { ElasticSettings } from "../../methods/elastic/settings.js";
import type { Drawn } from "../registration.js";

export const ELASTIC_PAPERS = {
  curves:
    "Srivastava, Klassen, Joshi and Jermyn (2011). Shape analysis of elastic curves in Euclidean spaces. IEEE TPAMI 33, 1415.",
  functions:
    "Tucker, Wu and Srivastava (2013). Generative models for functional data using phase and amplitude separation. Computational Statistics and Data Analysis 61, 50.",
  means:
    "Steyer, Stöcker and Greven (2023). Elastic analysis of irregularly or sparsely sampled curves. Biometrics 79, doi:10.1111/biom.13706.",
  regression:
    "Steyer, Stöcker and Greven (2023). Elastic regression for irregularly sampled curves in R^d. arXiv:2305.02075.",
};

export function settingsOf(settings: ElasticSettings): Record<string, unknown> {
  const {
    solver,
    slope,
    axisSteps,
    penalty,
    closed,
    rotation,
    scale,
    keepLength,
  } = settings;
  return {
    solver,
    ...(solver === "lattice" && { slope, axisSteps }),
    penalty,
    closed,
    rotation,
    scale,
    keepLength,
  };
}

export function papersFor({ solver }: ElasticSettings): string[] {
  const { curves, functions, means } = ELASTIC_PAPERS;
  return solver === "exact" ? [curves, functions, means] : [curves, functions];
}

/** Functions on relative time; other curves about their centres, since position plays no part. */
export function comparable({
  t,
  value,
  dimension,
}: Drawn & { dimension: number }): Drawn {
  const curve: Curve = withoutMissing({
    id: "",
    t: Float64Array.from(t ?? []),
    value: Float64Array.from(value),
    dimension,
  });
  if (dimension > 1) return { value: centred(curve.value, dimension) };
  return {
    t: curve.t.map(
      (time) => (time - curve.t[0]) / (curve.t.at(-1)! - curve.t[0]),
    ),
    value: curve.value,
  };
}
