/** Reads a cohort into folded days, each with its linear cosinor. */
import type { Day } from "../../../kernels/circadian/days.js";
import { TWO_PI, wrap } from "../../../numerics/angles.js";
import type { Run } from "../../../runtime/run.js";
import { blockCovariance, type Series, seriesOf } from "../block-covariance.js";
import type { Cleaning } from "../clean/types.js";
import { type Cohort, mapCohort } from "../cohort.js";
import { type CosinorFit, fitCosinors } from "../cosinor.js";
import { fold, type Folded, occupiedBins } from "../fold.js";
import { type RhythmStatus, screen, toRecording } from "../recording.js";
import { warnOfUnusable } from "../statuses.js";
import { preprocess, type Preprocessing, type Rows } from "./preprocess.js";

export const PERIOD = 24;
export const OMEGA = TWO_PI / PERIOD;
const PARAMETERS = 5;

export interface Subject {
  id: string;
  day: Folded;
  cosinor: CosinorFit;
  /** The block-bootstrap covariance of the cosinor's standardised coefficients. */
  covariance?: Float64Array;
  heldOut?: Rows;
}

type Candidate = Partial<Subject> & { id: string; status: RhythmStatus };

export interface Subjects {
  /** In the order of their ids, so that the order of rows changes no draw. */
  subjects: Subject[];
  excluded: { id: string; status: RhythmStatus }[];
  /** All ids, in order of first appearance. */
  ids: string[];
  cleaning: Cleaning;
}

/** The first `withCovariance` subjects get a `covariance`. */
export async function readSubjects(
  run: Run,
  cohort: Cohort,
  settings: Preprocessing,
  withCovariance = 0,
): Promise<Subjects> {
  const { rows: all, cleaning } = await mapCohort<
    Candidate & { series?: Series },
    Candidate
  >(run, cohort, settings.cleaning, {
    prepare(curve) {
      const recording = toRecording(curve, settings.transform);
      const { fitted, heldOut } = preprocess(recording, settings);
      const { id } = curve;
      const status = screen(fitted, PERIOD, PARAMETERS);
      if (status !== "ok") return { id, status };
      const day = fold(fitted, PERIOD);
      if (occupiedBins(day) < PARAMETERS) return { id, status: "too-short" };
      if (!(day.scale > 0 && day.scale < Infinity))
        return { id, status: "failed" };
      const series = withCovariance-- > 0 ? seriesOf(fitted, day) : undefined;
      return { id, status, day, heldOut, series };
    },
    size: ({ day }) => 64 + (day?.mean.length ?? 0),
    async finish(batch) {
      const usable = batch.filter(({ day }) => day);
      const fits = await fitCosinors(
        run,
        usable.map(({ day }) => day!),
        1,
      );
      usable.forEach((subject, i) => {
        const cosinor = (subject.cosinor = fits[i]);
        if (!cosinor) subject.status = "too-short";
        else if (subject.series)
          subject.covariance = blockCovariance(
            subject.day!,
            subject.series,
            cosinor,
          );
      });
      return batch.map(({ series, ...subject }) => subject);
    },
  });
  warnOfUnusable(run, all);
  const { compare } = new Intl.Collator("en", { numeric: true });
  return {
    subjects: (all.filter(({ status }) => status === "ok") as Subject[]).sort(
      (a, b) => compare(a.id, b.id) || (a.id < b.id ? -1 : 1),
    ),
    excluded: all.flatMap(({ id, status }) =>
      status === "ok" ? [] : [{ id, status }],
    ),
    ids: all.map(({ id }) => id),
    cleaning,
  };
}

export interface Cosinor {
  mesor: number;
  amplitude: number;
  /** A clock hour. */
  acrophase: number;
  sigma: number;
  /** The textbook error of log amplitude, and of the acrophase in radians. */
  relativeError: number;
}

export function cosinorOf({ day, cosinor }: Subject): Cosinor {
  const [level, c, s] = cosinor.coefficients.map((x) => x * day.scale);
  const amplitude = Math.max(Math.hypot(c, s), 1e-3 * day.scale);
  const sigma = Math.max(Math.sqrt(cosinor.rss / day.n), 1e-3 * day.scale);
  return {
    mesor: day.centre + level,
    amplitude,
    acrophase: wrap(day.origin + Math.atan2(s, c) / OMEGA, PERIOD),
    sigma,
    relativeError: (sigma * Math.sqrt(2 / day.n)) / amplitude,
  };
}

/** In the units of y, on a clock that starts at `origin`. */
export function dayOf({ day }: Subject, origin: number): Day {
  return {
    phases: day.phases.columns,
    turn: OMEGA * wrap(day.origin - origin, PERIOD),
    count: day.count,
    mean: day.mean.map((x) => day.centre + day.scale * x),
    n: day.n,
    within: day.within,
  };
}
