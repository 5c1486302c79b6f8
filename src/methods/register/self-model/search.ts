/** The search over delimiters, and cross-validation (Gervini and Gasser, 2004, 2.3-2.4). */
import { pointwiseMean } from "../../../data/registration.js";
import { interpolate } from "../../../numerics/interpolation.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { indexOfLeast, range } from "../../../numerics/summaries.js";
import type { Run } from "../../../runtime/run.js";
import type { Fit, Model } from "./model.js";
import { improveComponents, improveScores } from "./steps.js";

/** A start's latest and best iterates. */
export interface Search {
  fit: Fit;
  best: Fit;
  trace: number[];
  /** Iterations since the last clear gain. */
  idle: number;
}

const [SCREENING, FINALISTS, MOST_ITERATIONS] = [3, 3, 100];
export const PATIENCE = 3;

function choices(items: number[], count: number): number[][] {
  if (count === 0) return [[]];
  return items.flatMap((item, k) =>
    choices(items.slice(k + 1), count - 1).map((rest) => [item, ...rest]),
  );
}

/** All the sets if there are at most `most`, else that many at random. */
function delimiterSets(
  seed: number,
  p: number,
  q: number,
  most: number,
): number[][] {
  const inner = range(p - 1).slice(2);
  const count = range(q - 1).reduce(
    (total, k) => (total * (inner.length - k)) / (k + 1),
    1,
  );
  const random = new Random(streamKey(seed, "delimiters", `${p} ${q}`));
  const drawn = new Map<string, number[]>();
  while (count > most && drawn.size < most) {
    const set = random
      .shuffled(inner)
      .slice(0, q - 1)
      .sort((a, b) => a - b);
    drawn.set(set.join(), set);
  }
  return (count > most ? [...drawn.values()] : choices(inner, q - 1)).map(
    (set) => [1, ...set, p - 1],
  );
}

function begin(model: Model, delimiters: number[]): Search {
  const C = delimiters
    .slice(1)
    .map((end, l) =>
      range(model.basis.size).map((k) =>
        k >= delimiters[l] && k < end ? (end - delimiters[l]) ** -0.5 : 0,
      ),
    );
  const parts = {
    delimiters,
    C,
    scores: model.curves.map(() => C.map(() => 0)),
    scales: model.curves.map(() => 1),
    mu: pointwiseMean(model.curves),
  };
  const fit = {
    ...parts,
    objective: model.objective(model.warped(parts), parts),
  };
  return { fit, best: fit, trace: [fit.objective], idle: 0 };
}

/** The objective when only mu and the scales are fitted. */
export function objectiveWithoutWarping(model: Model): number {
  const { fit } = begin(model, [1, model.basis.size - 1]);
  return range(10).reduce((last) => model.withAmplitudes(last), fit).objective;
}

async function iterate(
  run: Run,
  model: Model,
  searches: Search[],
  iterations: number,
): Promise<void> {
  for (let n = 0; n < iterations; n++) {
    const active = searches.filter(({ idle }) => idle < PATIENCE);
    if (active.length === 0) return;
    const fits = await improveScores(
      run,
      model,
      active.map(({ fit }) => improveComponents(model, fit)),
    );
    active.forEach((search, k) => {
      const fit = (search.fit = model.withAmplitudes(fits[k]));
      search.trace.push(fit.objective);
      search.idle =
        fit.objective < (1 - 1e-4) * search.best.objective
          ? 0
          : search.idle + 1;
      // Centring can raise the objective, so the best iterate is kept.
      if (fit.objective < search.best.objective) search.best = fit;
    });
  }
}

export async function searchDelimiters(
  run: Run,
  model: Model,
  components: number,
  starts: number,
): Promise<Search> {
  const sets = delimiterSets(run.seed, model.basis.size, components, starts);
  // Enough starts at a time to fill a device, and few enough to fit in memory.
  const batch = Math.ceil(2e6 / (model.curves.length * model.t.length));
  let finalists: Search[] = [];
  for (let first = 0; first < sets.length; first += batch) {
    run.progress("searching", first, sets.length);
    const searches = sets
      .slice(first, first + batch)
      .map((set) => begin(model, set));
    await iterate(run, model, searches, SCREENING);
    finalists = [...finalists, ...searches]
      .sort((a, b) => a.best.objective - b.best.objective)
      .slice(0, FINALISTS);
  }
  await iterate(run, model, finalists, MOST_ITERATIONS);
  run.progress("searching", sets.length, sets.length);
  return finalists[indexOfLeast(finalists.map(({ best }) => best.objective))];
}

/** Goes on from the warps of a fit to other versions of the same curves. */
export async function continueFrom(
  run: Run,
  model: Model,
  { delimiters, C, scores, scales }: Fit,
): Promise<Search> {
  const { fit: unwarped } = begin(model, delimiters);
  const fit = model.withAmplitudes({ ...unwarped, C, scores, scales });
  const trace = [unwarped.objective, fit.objective];
  const search = { fit, best: fit, trace, idle: 0 };
  await iterate(run, model, [search], MOST_ITERATIONS);
  return search;
}

/** Only mu is estimated again without each fold. Curve i is in fold i mod `folds`. */
export function crossValidate(model: Model, fit: Fit, folds: number): number {
  const { t, curves, weights } = model;
  const warped = model.warped(fit);
  const [above, below] = model.meanParts(warped, fit.scales);
  let total = 0;
  for (let fold = 0; fold < folds; fold++) {
    const held = range(Math.ceil((curves.length - fold) / folds)).map(
      (k) => fold + k * folds,
    );
    const [heldAbove, heldBelow] = model.meanParts(warped, fit.scales, held);
    const mu = above.map(
      (x, j) => (x - heldAbove[j]) / (below[j] - heldBelow[j]),
    );
    for (const i of held)
      interpolate(warped[i].w, mu, t).forEach(
        (m, j) =>
          (total += weights[j] * (curves[i][j] - fit.scales[i] * m) ** 2),
      );
  }
  return total / curves.length;
}
