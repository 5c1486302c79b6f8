import type { Curve, TableInput } from "warpstat";
import { readCurves, readTable } from "warpstat/io";
import {
  fitRhythms,
  regressRhythms,
  type RhythmFits,
  type RhythmRegression,
  simulateRhythms,
} from "warpstat/rhythm";
import type { Context } from "./context.js";

/** The recordings stay in the worker; the page asks for one at a time. */
let cohort: Curve[] = [];
let simulatedCovariates: TableInput | undefined;

/** Patients are less active, and older people peak earlier. */
function simulate(): void {
  const people = simulateRhythms({ subjects: 40, days: 4, epoch: 300 }).map(
    (curve, i) => {
      const [patient, age] = [i % 2, 25 + ((i * 7) % 50)];
      const t = curve.t.map(
        (hours) => hours + Math.round((50 - age) * 1.2) / 12 + 24,
      );
      const value = curve.value.map((count) =>
        Math.round(count ** (patient ? 0.75 : 1)),
      );
      return {
        curve: { ...curve, t, value },
        row: { id: curve.id, patient, age, female: Number(i % 3 === 0) },
      };
    },
  );
  cohort = people.map(({ curve }) => curve);
  simulatedCovariates = people.map(({ row }) => row);
}

export async function fitCohort(
  {
    files,
    bootstrap,
    dateOrder,
  }: { files?: File[]; bootstrap: number; dateOrder?: "dmy" | "mdy" },
  { options }: Context,
): Promise<RhythmFits> {
  if (files)
    [cohort, simulatedCovariates] = [
      await readCurves(files, { ...options, dateOrder }),
      undefined,
    ];
  else simulate();
  return fitRhythms(cohort, { ...options, bootstrap });
}

export function recordingOf(id: string): Curve | undefined {
  return cohort.find((curve) => curve.id === id);
}

/** The same seed gives the same chains, so each round extends the last. */
export async function regressCohort(
  { file, formula }: { file?: File; formula?: string },
  { options, update }: Context<RhythmRegression>,
): Promise<RhythmRegression> {
  const covariates = file
    ? await readTable(file, options)
    : simulatedCovariates;
  if (!covariates) throw new Error("Choose a table of covariates first.");
  const sample = (draws: number): Promise<RhythmRegression> =>
    regressRhythms(cohort, covariates, {
      ...options,
      formula,
      binMinutes: 15,
      warmup: 500,
      draws,
    });
  for (const draws of [20, 100, 400]) update(await sample(draws));
  return sample(2000);
}
