/** Each subject's cosinor or extended cosinor. */
import type { Curve } from "../../data/curves.js";
import { counted, listSome } from "../../data/errors.js";
import { workspace } from "../../numerics/workspace.js";
import { Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import { warnOfFailures } from "../bootstrap/plan.js";
import { type Series, seriesOf } from "./block-covariance.js";
import { type Cohort, mapCohort } from "./cohort.js";
import { fitCosinors } from "./cosinor.js";
import { coverageOf } from "./coverage.js";
import { describeCosinor } from "./describe-cosinor.js";
import { describeExtended } from "./describe-extended.js";
import { fitExtended } from "./extended.js";
import { fold, type Folded, occupiedBins } from "./fold.js";
import { fitBestCosinors } from "./harmonics.js";
import { addIntervals, type FittedSubject } from "./intervals.js";
import { type RhythmStatus, screen, toRecording } from "./recording.js";
import { type Settings, settingsFrom } from "./settings.js";
import { blankEstimates } from "./table.js";
import type { RhythmFits, RhythmOptions, SubjectRhythm } from "./types.js";
import { maskNonWear } from "./wear.js";

interface Subject {
  row: SubjectRhythm;
  day?: Folded;
  series?: Series;
}

export const STATUS_REASONS: Record<Exclude<RhythmStatus, "ok">, string> = {
  empty: "no values",
  "too-short": "less than one period of data, or too few distinct times",
  flat: "constant values",
  "negative-values": "negative values, for which use transform none",
  failed: "no finite fit",
};

/** Folds a subject as it arrives; only a bootstrap needs its rows after that. */
function preparer(run: Run, settings: Settings): (curve: Curve) => Subject {
  const { model, transform, period, harmonics } = settings;
  const parameters =
    model === "extended" ? 5 : harmonics === "auto" ? 3 : 1 + 2 * harmonics;
  const holdsMinimum =
    model === "extended" && transform === "none" && !settings.signed;
  const needsRows = settings.bootstrap > 0 || harmonics === "auto";
  const blank = blankEstimates(settings);
  const room = workspace();
  return (curve) => {
    const recording = toRecording(
      maskNonWear(curve, settings.nonWear),
      transform,
      room,
    );
    const { n, flags, ...coverage } = coverageOf(recording);
    let status = screen(recording, period, parameters);
    const day = status === "ok" ? fold(recording, period) : undefined;
    if (day && occupiedBins(day) < parameters) status = "too-short";
    else if (day && !(day.scale > 0 && day.scale < Infinity)) status = "failed";
    if (holdsMinimum && recording.y.some((y) => y < 0)) {
      run.warn(
        "Some values are negative, but the minimum is held at 0 or above. Option signed lifts that bound.",
      );
    }
    const row = {
      id: curve.id,
      status,
      flags,
      n,
      ...blank,
      ...coverage,
    } as SubjectRhythm;
    if (!day || status !== "ok") return { row };
    return {
      row,
      day,
      series: needsRows
        ? seriesOf(recording, day, settings.blockHours)
        : undefined,
    };
  };
}

async function fitBatch(
  run: Run,
  batch: Subject[],
  settings: Settings,
): Promise<SubjectRhythm[]> {
  const { harmonics, level } = settings;
  const usable = batch.filter((subject): subject is Subject & { day: Folded } =>
    Boolean(subject.day),
  );
  const cosinors = await (harmonics === "auto"
    ? fitBestCosinors(run, usable)
    : fitCosinors(
        run,
        usable.map(({ day }) => day),
        harmonics,
      ));
  const fitted = usable.flatMap(({ row, day, series }, i): FittedSubject[] => {
    const cosinor = cosinors[i];
    if (!cosinor) row.status = "too-short";
    return cosinor ? [{ row, day, series, cosinor }] : [];
  });
  if (settings.model === "cosinor") {
    for (const { row, day, cosinor } of fitted)
      describeCosinor(row, day, cosinor, level);
  } else {
    const fits = await fitExtended(
      run,
      fitted.map(({ day }) => day),
      fitted.map(({ cosinor }) => cosinor),
      settings.signed,
    );
    fitted.forEach((subject, i) => {
      const { row, day, cosinor } = subject;
      subject.extended = fits[i];
      if (subject.extended)
        describeExtended(row, day, subject.extended, cosinor, level);
      else row.status = "failed";
    });
  }
  if (settings.bootstrap > 0)
    await addIntervals(
      run,
      fitted.filter(({ row }) => row.status === "ok"),
      settings,
    );
  return batch.map(({ row }) => row);
}

export function warnOfUnusable(
  run: Run,
  subjects: { id: string; status: RhythmStatus }[],
): void {
  for (const [status, reason] of Object.entries(STATUS_REASONS)) {
    const ids = subjects
      .filter((subject) => subject.status === status)
      .map(({ id }) => id);
    if (ids.length > 0) {
      run.warn(
        `No estimates for ${counted(ids.length, "subject")} with ${reason}: ${listSome(ids)}.`,
      );
    }
  }
}

/** The work of `fitRhythms`, within another method's run. */
export async function fitCohort(
  run: Run,
  cohort: Cohort,
  settings: Settings,
  share?: Share,
): Promise<SubjectRhythm[]> {
  const subjects = await mapCohort(
    run,
    cohort,
    {
      prepare: preparer(run, settings),
      size: ({ day, series }) =>
        64 +
        (day?.mean.length ?? 0) * (day?.isBinned ? 1 : 3) +
        (series ? series.bins.length / 2 + 2 * settings.bootstrap : 0),
      finish: (batch) => fitBatch(run, batch, settings),
    },
    share,
  );
  warnOfUnusable(run, subjects);
  warnOfFailures(run, subjects);
  return subjects;
}

/** Fits each subject's daily rhythm. `t` is in hours since a midnight. */
export async function fitRhythms(
  cohort: Cohort,
  options: RhythmOptions = {},
): Promise<RhythmFits> {
  const settings = settingsFrom(options);
  const { model, transform, period, level, bootstrap, blockHours, nonWear } =
    settings;
  const run = new Run(options);
  const subjects = await fitCohort(run, cohort, settings, Share.claim(run));
  return run.finish({
    model,
    transform,
    period,
    level,
    bootstrap,
    blockHours,
    nonWear,
    subjects,
  });
}
