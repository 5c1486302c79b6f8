/** Inputs and tables of `sparse surfaces`. */
import { InputError, listSome } from "../data/errors.js";
import type { Surface } from "../data/surfaces.js";
import {
  bestSeparableCovariance,
  presmoothSurfaces,
  type SurfaceBaselineOptions,
} from "../methods/sparse/surfaces/baselines.js";
import { impliedVolatility } from "../methods/sparse/surfaces/black-scholes.js";
import { checkFit } from "../methods/sparse/surfaces/model.js";
import {
  conditionalSurfaceCovariance,
  type SurfacePredictions,
} from "../methods/sparse/surfaces/predict.js";
import { smoothFullCovariance } from "../methods/sparse/surfaces/smoother-4d.js";
import type {
  SavedSurfaceFit,
  SurfaceGrid,
} from "../methods/sparse/surfaces/types.js";
import type { Result } from "../runtime/run.js";
import type { Output } from "./command.js";
import { readSavedFit } from "./saved-fit.js";

export async function loadFit(path: string): Promise<SavedSurfaceFit> {
  return checkFit((await readSavedFit(path)) as SavedSurfaceFit, path);
}

export function pick(surfaces: Surface[], ids: string[]): Surface[] {
  if (ids.join() === "all") return surfaces;
  const found = surfaces.filter(({ id }) => ids.includes(id));
  const missing = ids.filter(
    (id) => !found.some((surface) => surface.id === id),
  );
  if (missing.length > 0)
    throw new InputError(
      `--predict names ${listSome(missing)}, which the input lacks.`,
    );
  return found;
}

export function logVolatilities(surfaces: Surface[], rate: number): Surface[] {
  return surfaces.map(({ id, t, s, value }) => {
    const convert = (price: number, m: number): number =>
      Math.log(
        impliedVolatility({ maturity: t[m], moneyness: s[m], rate }, price),
      );
    try {
      return { id, t, s, value: value.map(convert) };
    } catch (error) {
      throw new InputError(`Surface ${id}: ${(error as Error).message}`);
    }
  });
}

/** The fields, warnings and time of several calls. */
export function merged(...results: (Result | undefined)[]): Result {
  const parts = results.filter((part) => part !== undefined);
  const compute = parts.reduce(
    (total, { run }) => total + run.seconds.compute,
    0,
  );
  return {
    ...Object.assign({}, ...parts),
    run: { ...parts[0].run, seconds: { read: 0, compute } },
    warnings: [...new Set(parts.flatMap(({ warnings }) => warnings))],
  };
}

function overGrid<Row>(
  grid: SurfaceGrid,
  row: (t: number, s: number, i: number, j: number) => Row,
): Row[] {
  return grid.t.centres.flatMap((t, i) =>
    grid.s.centres.map((s, j) => row(t, s, i, j)),
  );
}

export function conditionals(
  fit: SavedSurfaceFit,
  surfaces: Surface[],
): object[] {
  const places = overGrid(fit.grid, (t, s) => [t, s] as const);
  if (surfaces.length * places.length ** 2 > 2e7)
    throw new InputError(
      "--conditional would give over 20 million numbers. Name fewer surfaces in --predict, or use a coarser grid.",
    );
  return surfaces.map((surface) => ({
    id: surface.id,
    covariance: conditionalSurfaceCovariance(fit, surface, places),
  }));
}

export function modelRows({
  grid,
  mean,
  covarianceT,
  covarianceS,
}: SavedSurfaceFit): object[] {
  return overGrid(grid, (t, s, i, j) => ({
    t,
    s,
    mean: mean[i][j],
    signalVariance: covarianceT[i][i] * covarianceS[j][j],
  }));
}

export function predictionRows({
  grid,
  predictions,
  zPointwise,
}: SurfacePredictions): Iterable<object> {
  return {
    *[Symbol.iterator]() {
      for (const { id, zSimultaneous, ...own } of predictions) {
        yield* overGrid(grid, (t, s, i, j) => {
          const [fit, sd] = [own.fit[i][j], own.sd[i][j]];
          return {
            id,
            t,
            s,
            fit,
            sd,
            low: fit - zPointwise * sd,
            high: fit + zPointwise * sd,
            simultaneousLow: fit - zSimultaneous * sd,
            simultaneousHigh: fit + zSimultaneous * sd,
          };
        });
      }
    },
  };
}

const entries = (id: string, matrix: number[][]): object[] =>
  matrix.flatMap((row, i) =>
    row.map((value, j) => ({ id, row: i + 1, col: j + 1, value })),
  );

export async function baselineOutput(
  baseline: "presmooth" | "4d" | "separable",
  surfaces: Surface[],
  options: SurfaceBaselineOptions,
): Promise<Output> {
  const figures = (): Promise<typeof import("../report/sparse/baselines.js")> =>
    import("../report/sparse/baselines.js");
  if (baseline === "presmooth") {
    const result = await presmoothSurfaces(surfaces, options);
    const table = result.surfaces.flatMap(({ id, fit }) =>
      overGrid(result.grid, (t, s, i, j) => ({ id, t, s, fit: fit[i][j] })),
    );
    return {
      result,
      table,
      report: async () => (await figures()).presmoothedReport(result),
    };
  }
  if (baseline === "4d") {
    const result = await smoothFullCovariance(surfaces, options);
    return {
      result,
      table: entries("covariance", result.covariance),
      matrix: result.covariance,
      report: async () => (await figures()).fullCovarianceReport(result),
    };
  }
  const result = await bestSeparableCovariance(surfaces, options);
  const factors = ["covarianceT", "covarianceS"] as const;
  return {
    result,
    table: factors.flatMap((name) => entries(name, result[name])),
    report: async () => (await figures()).separableReport(result),
  };
}
