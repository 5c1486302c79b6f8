/** Compares models: sub-models, permutations and out-of-bag error (sections 4.1 and 6.3). */
import { type DesignColumn, INTERCEPT } from "../../../data/design.js";
import { EFFORTS } from "../../../kernels/elastic/placement.js";
import { finiteOrNull, mean, range } from "../../../numerics/summaries.js";
import { type Fit, fitEach, squaredDistances, type Study } from "./fit.js";
import { permuted, type Replicate, withColumns } from "./replicates.js";
import type { ElasticRegression, OutOfBag, SubModel } from "./types.js";

/** With more terms than this, only single terms are left out. */
const MOST_TERMS = 6;

const mseOf = (fits: Fit[]): number => mean(squaredDistances(fits));

function termsOf(columns: DesignColumn[]): string[] {
  return [...new Set(columns.map(({ term }) => term))].filter(
    (term) => term !== INTERCEPT,
  );
}

function columnsOf(columns: DesignColumn[], terms: string[]): number[] {
  return range(columns.length).filter((j) =>
    [INTERCEPT, ...terms].includes(columns[j].term),
  );
}

export function rSquaredOf(
  mse: number,
  nullMse: number,
  subjects: number,
  columns: number,
): Omit<SubModel, "terms"> {
  const unexplained = mse / nullMse;
  return {
    mse,
    rSquared: finiteOrNull(1 - unexplained),
    adjustedRSquared: finiteOrNull(
      1 - (unexplained * (subjects - 1)) / (subjects - columns),
    ),
  };
}

export async function fitSubModels(
  study: Study,
  sample: Replicate,
  columns: DesignColumn[],
  nullMse: number,
): Promise<SubModel[]> {
  const all = termsOf(columns);
  const subsets =
    all.length > MOST_TERMS
      ? [...all.map((_, k) => all.toSpliced(k, 1)), all]
      : range(2 ** all.length).map((bits) =>
          all.filter((_, k) => (bits >> k) & 1),
        );
  const scored = range(sample.rows.length);
  const errors = await fitEach(
    study,
    "fitting sub-models",
    subsets.length,
    EFFORTS.fine,
    (k) => ({
      replicate: withColumns(sample, columnsOf(columns, subsets[k])),
      scored,
    }),
    mseOf,
  );
  return subsets.map((terms, k) => ({
    terms,
    ...rSquaredOf(
      errors[k],
      nullMse,
      scored.length,
      Math.max(1, columnsOf(columns, terms).length),
    ),
  }));
}

export async function permutationTest(
  study: Study,
  sample: Replicate,
  order: number[],
  permutations: number,
): Promise<ElasticRegression["permutation"]> {
  const scored = range(order.length);
  // The null and the sample are scored again, exactly as the permutations are.
  const fixed = [withColumns(sample, []), sample];
  const [nullMse, observed, ...errors] = await fitEach(
    study,
    "permuting",
    permutations + 2,
    EFFORTS.working,
    (k) => ({
      replicate: fixed[k] ?? permuted(sample, order, study.run.seed, k - 2),
      scored,
    }),
    mseOf,
  );
  // A permutation within groups gives the sample again, up to rounding.
  const asGood = errors.filter((mse) => mse <= observed * (1 + 1e-6)).length;
  return {
    permutations,
    pValue: (1 + asGood) / (1 + permutations),
    rSquared: errors.map((mse) => finiteOrNull(1 - mse / nullMse)),
  };
}

export async function outOfBagErrors(
  study: Study,
  columns: DesignColumn[],
  replicates: number,
  resample: (draw: number) => Replicate,
): Promise<OutOfBag[]> {
  const terms = termsOf(columns);
  const models = [null, ...terms];
  const errors: number[][] = [];
  for (const without of models) {
    const kept = columnsOf(
      columns,
      terms.filter((term) => term !== without),
    );
    const all = await fitEach(
      study,
      "scoring out of bag",
      replicates,
      EFFORTS.working,
      (draw) => {
        const replicate = withColumns(resample(draw), kept);
        return {
          replicate,
          scored: range(replicate.counts.length).filter(
            (i) => replicate.counts[i] === 0,
          ),
        };
      },
      mseOf,
    );
    // A resample that drew every subject has no error, under any model.
    errors.push(all.filter(Number.isFinite));
  }
  return models.map((without, k) => ({
    without,
    mse: finiteOrNull(mean(errors[k])),
    shareWorse:
      k === 0
        ? null
        : finiteOrNull(
            mean(errors[k].map((mse, b) => Number(mse > errors[0][b]))),
          ),
  }));
}
