/** The five methods of section 3, for batches of replicates. */
import type { Effort } from "../../../kernels/elastic/placement.js";
import { evenGrid } from "../../../numerics/interpolation.js";
import type { Run } from "../../../runtime/run.js";
import { placeAll, type Placement, type Timing } from "../placing.js";
import type { Polygon } from "../polygon.js";
import {
  alternate,
  type Fitted,
  type OnSettling,
  targetsFor,
} from "./alternate.js";
import { combine, makeModel, type Model } from "./models.js";
import type { Replicate } from "./replicates.js";
import type { RegressionSettings } from "./types.js";

/** What all the fits of one call share. */
export interface Study {
  run: Run;
  settings: RegressionSettings;
  model: Model;
  onSettling?: OnSettling;
  /** Each part's polygons, and the timings from which they start. */
  parts: { polygons: Polygon[]; timings: Timing[] }[];
}

/** One part's fit to one replicate. */
export interface Fit {
  /** Frechet regression has none. */
  coefficients?: Float64Array[];
  settled?: Float64Array[];
  /** The spline coefficients predicted for a row of the design. */
  at(row: number[]): Float64Array;
  trace: number[];
  change: number;
  /** Of the subjects that were to be scored, and no others. */
  placements: Placement[];
}

export interface Request {
  replicate: Replicate;
  /** The subjects whose distances to their predictions are wanted. */
  scored: number[];
  /** Further rows at which `at` will be called. */
  queries?: number[][];
}

/** Alignments in one round of a batch, which bounds the memory. */
const BATCH = 10_000;
const MEAN_KNOTS = 101;
const MEAN_ROUNDS = 10;

function weightedMean(
  { counts }: Replicate,
  weights: ArrayLike<number>,
): Replicate {
  return {
    counts,
    rows: counts.map(() => [1]),
    estimator: [Array.from(weights)],
  };
}

/** Each replicate's alignment to its own elastic mean. */
async function alignedToMeans(
  { run, settings }: Study,
  part: Study["parts"][0],
  replicates: Replicate[],
): Promise<Timing[][]> {
  const model = makeModel(run, {
    ...settings,
    method: "quotient",
    fit: "chords",
    spline: "polygon",
    knots: evenGrid(0, 1, MEAN_KNOTS),
  });
  // Permutations and sub-models have the same subjects, and so the same mean.
  const distinct = [
    ...new Map(
      replicates.map((replicate) => [replicate.counts, replicate]),
    ).values(),
  ];
  const means = distinct.map((replicate) =>
    weightedMean(
      replicate,
      replicate.counts.map((count) => count / part.polygons.length),
    ),
  );
  const fits = await alternate(
    run,
    model,
    part.polygons,
    means,
    means.map(() => part.timings),
    MEAN_ROUNDS,
  );
  const byCounts = new Map(
    distinct.map(({ counts }, k) => [
      counts,
      fits[k].timings.map(({ times }) => ({ times })),
    ]),
  );
  return replicates.map(({ counts }) => byCounts.get(counts)!);
}

type Unscored = Omit<Fit, "placements">;

/** Algorithm 3: the weight of subject i at x is entry i of x' (X' W X)^-1 X' W. */
async function fitFrechet(
  { run, model, settings }: Study,
  polygons: Polygon[],
  requests: Request[],
  starts: Timing[][],
): Promise<Unscored[]> {
  const targets = requests.flatMap(({ replicate, scored, queries = [] }, r) => {
    const rows = [...scored.map((i) => replicate.rows[i]), ...queries];
    return [...new Map(rows.map((row) => [row.join(), row]))].map(
      ([key, row]) => ({ r, key, row, replicate }),
    );
  });
  const found = requests.map(
    () => new Map<string, Pick<Fitted, "coefficients" | "change">>(),
  );
  const size = Math.ceil(BATCH / polygons.length);
  for (let first = 0; first < targets.length; first += size) {
    const some = targets.slice(first, first + size);
    const means = some.map(({ replicate, row }) =>
      weightedMean(replicate, combine(row, replicate.estimator)),
    );
    const fits = await alternate(
      run,
      model,
      polygons,
      means,
      some.map(({ r }) => starts[r]),
      settings.iterations,
    );
    fits.forEach(({ coefficients, change }, k) =>
      found[some[k].r].set(some[k].key, { coefficients, change }),
    );
  }
  return found.map((means) => ({
    at: (row) => means.get(row.join())!.coefficients[0],
    trace: [],
    change: [...means.values()].reduce(
      (total, { change }) => total + change / means.size,
      0,
    ),
  }));
}

async function fitPart(
  study: Study,
  part: Study["parts"][0],
  requests: Request[],
  effort: Effort,
): Promise<Fit[]> {
  const { run, model, settings } = study;
  const { polygons } = part;
  const replicates = requests.map(({ replicate }) => replicate);
  const starts =
    settings.start === "mean"
      ? await alignedToMeans(study, part, replicates)
      : replicates.map(() => part.timings);
  const fits: Unscored[] =
    settings.method === "frechet"
      ? await fitFrechet(study, polygons, requests, starts)
      : (
          await alternate(
            run,
            model,
            polygons,
            replicates,
            starts,
            settings.iterations,
            study.onSettling,
          )
        ).map(({ coefficients, settled = coefficients, trace, change }) => ({
          coefficients,
          settled,
          trace,
          change,
          at: (row) => combine(row, coefficients),
        }));
  const placings = requests.flatMap(({ replicate, scored }, r) =>
    targetsFor(
      model,
      scored.map((i) => replicate.rows[i]),
      fits[r].at,
    ).map((target, k) => ({ target, polygon: polygons[scored[k]] })),
  );
  const placed = await placeAll(run, placings, settings.closed, effort);
  let next = 0;
  return fits.map((fit, r) => ({
    ...fit,
    placements: placed.slice(next, (next += requests[r].scored.length)),
  }));
}

/** Fits `count` requests in batches, and keeps what `summarise` makes of each one's parts. */
export async function fitEach<Summary>(
  study: Study,
  stage: string,
  count: number,
  effort: Effort,
  request: (k: number) => Request,
  summarise: (fits: Fit[]) => Summary,
): Promise<Summary[]> {
  const size = Math.ceil(BATCH / study.parts[0].polygons.length);
  const summaries: Summary[] = [];
  await study.run.quietly(async (progress) => {
    for (let first = 0; first < count; first += size) {
      progress(stage, first, count);
      const requests = Array.from(
        { length: Math.min(size, count - first) },
        (_, k) => request(first + k),
      );
      const byPart: Fit[][] = [];
      for (const part of study.parts)
        byPart.push(await fitPart(study, part, requests, effort));
      requests.forEach((_, r) =>
        summaries.push(summarise(byPart.map((fits) => fits[r]))),
      );
    }
    progress(stage, count, count);
  });
  return summaries;
}

/** Of each scored subject, summed over the parts. */
export function squaredDistances(fits: Fit[]): number[] {
  return fits[0].placements.map((_, k) =>
    fits.reduce((total, { placements }) => total + placements[k].squared, 0),
  );
}
