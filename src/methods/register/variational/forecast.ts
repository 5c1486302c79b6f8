/** Forecasts of partly seen curves, with bootstrap bands (Earls and Hooker, 2017, 5). */
import type { Curve, CurveInput } from "../../../data/curves.js";
import { InputError } from "../../../data/errors.js";
import {
  checkChoice,
  checkInteger,
  checkLevel,
  checkNumber,
} from "../../../data/options.js";
import { evenGrid, interpolate } from "../../../numerics/interpolation.js";
import { Random, streamKey } from "../../../numerics/random.js";
import { range } from "../../../numerics/summaries.js";
import { Run } from "../../../runtime/run.js";
import { functionsFrom, meanSpan, withoutConstant } from "../curves.js";
import { fitAvb } from "./fit.js";
import {
  type BackTest,
  backTest,
  curveErrors,
  FEWEST_CURVES,
  reachOf,
} from "./back-test.js";
import { FittedNormal } from "./conditioning.js";
import { Forecaster, type Laws, lengthOf } from "./forecaster.js";
import { bandOf } from "./posterior.js";
import type { CurveForecasts, Forecast, ForecastOptions } from "./types.js";

/** Grid steps that the seen part may cover. */
function candidatesFor(
  seen: Pick<Curve, "id" | "t">,
  grid: number[],
  given?: number[],
): number[] {
  const steps = grid.length - 1;
  const inSteps = (length: number): number =>
    (steps * length) / (grid[steps] - grid[0]);
  const expected = inSteps(lengthOf(seen));
  const wanted =
    given?.map((t) => inSteps(t - grid[0])) ??
    evenGrid(0.8 * expected, 1.25 * expected, 9);
  const usable = [...new Set(wanted.map(Math.round))].filter(
    (k) => k >= 4 && k < steps,
  );
  if (usable.length === 0)
    throw new InputError(
      `Subject ${seen.id}: the seen part must cover from 4 to ${steps - 1} of the template's ${steps} steps. Change candidates or points.`,
    );
  return usable;
}

/** The paper's band, made at least as wide as the errors of the back-test ask. */
function describe(
  [estimate, ...drawn]: ArrayLike<number>[],
  level: number,
  errors: number[][],
): Forecast {
  const values = Array.from(estimate);
  if (drawn.length === 0) return { estimate: values, low: null, high: null };
  const { low, high } = bandOf(
    values.map((_, j) => drawn.map((row) => row[j])),
    level,
  );
  const reach = values.map((_, j) =>
    reachOf(
      errors.map((row) => row[j]),
      level,
    ),
  );
  return {
    estimate: values,
    low: low.map((y, j) => Math.min(y, values[j] - reach[j])),
    high: high.map((y, j) => Math.max(y, values[j] + reach[j])),
  };
}

/** Forecasts each partial curve from complete ones, which may differ in length. */
export async function forecastCurves(
  complete: readonly CurveInput[],
  partial: readonly CurveInput[],
  options: ForecastOptions = {},
): Promise<CurveForecasts> {
  const run = new Run(options);
  const level = checkLevel(options.level);
  const ridge = checkNumber("ridge", options.ridge ?? 0.1, { min: 1e-10 });
  const replicates = checkInteger("bootstrap", options.bootstrap ?? 100, {
    min: 0,
  });
  const band = checkChoice("band", options.band, ["full", "plug-in"]);
  const draws = checkInteger("draws", options.draws ?? 50, { min: 1 });
  options.at?.forEach((t) => checkNumber("at", t));
  const curves = withoutConstant(run, functionsFrom(run, complete));
  const partials = functionsFrom(run, partial, { leastCurves: 1 });
  const fit = await fitAvb(run, curves, options);
  const { unit, warper } = fit;
  const grid = evenGrid(...meanSpan(curves), warper.points);
  const forecaster = new Forecaster(run, curves, fit, ridge);
  // The fitted laws, then those of each simulated sample.
  const fitted = forecaster.laws();
  const samples = [
    fitted,
    ...range(replicates).map((r) => {
      const random = new Random(streamKey(run.seed, "forecast sample", r));
      return fitted.map(
        (law) => new FittedNormal(curves.map(() => law.draw(random))),
      ) as Laws;
    }),
  ];
  const tested = new Map<string, BackTest[]>();

  const forecasts: CurveForecasts["forecasts"] = [];
  for (const { id, t, value } of partials) {
    if (lengthOf({ t }) >= (forecaster.fixedLength ?? Infinity))
      throw new InputError(
        `Subject ${id} is as long as the complete curves, so nothing is left to forecast.`,
      );
    const seen = { id, t, value: value.map((y) => y / unit) };
    const candidates = candidatesFor(seen, grid, options.candidates);
    const pieces = await forecaster.register(
      samples.map((laws) => ({ seen, laws })),
      candidates,
    );
    const paths = pieces
      .flatMap((piece, r) => {
        const path = forecaster.extend(piece, samples[r]);
        if (r === 0) return [path()];
        const random = new Random(streamKey(run.seed, `forecast ${r}`, id));
        return range(draws).map(() => path(random));
      })
      .map(({ values, elapsed }) => ({
        values: values.map((y) => y * unit),
        warp: Float64Array.from(elapsed, (x) => t[0] + x),
      }));

    const elapsed = t.map((x) => x - t[0]);
    if (band === "full" && replicates > 0 && !tested.has(elapsed.join()))
      tested.set(
        elapsed.join(),
        await backTest(forecaster, elapsed, candidates),
      );
    const tests = tested.get(elapsed.join()) ?? [];
    if (replicates > 0 && tests.length === 0)
      run.warn(
        band === "full"
          ? `Subject ${id} has a plug-in band, which is too narrow: a full one needs ${FEWEST_CURVES} complete curves that are longer.`
          : "Plug-in bands take the seen part's warp as known, and cover less than their level.",
      );
    const endTime = paths[0].warp.at(-1)!;
    const at = options.at ?? evenGrid(t[0], endTime, warper.points);
    forecasts.push({
      id,
      seenUntil: t.at(-1)!,
      registeredUntil: grid[pieces[0].logSteps.length],
      endTime,
      registered: describe(
        paths.map(({ values }) => values),
        level,
        tests.map(({ truth, forecast }) =>
          truth.values.map((y, j) => unit * (forecast.values[j] - y)),
        ),
      ),
      warp: describe(
        paths.map(({ warp }) => warp),
        level,
        tests.map(({ truth, forecast }) =>
          grid.map((_, j) => forecast.elapsed[j] - truth.elapsed[j]),
        ),
      ),
      at,
      curve: describe(
        paths.map(({ warp, values }) => interpolate(warp, values, at)),
        level,
        tests.map((test) =>
          curveErrors(
            test,
            unit,
            at.map((x) => x - t[0]),
          ),
        ),
      ),
    });
    run.progress("forecasting", forecasts.length, partials.length);
  }
  return run.finish({ grid, forecasts });
}
