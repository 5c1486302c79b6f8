/** Each subject's cosinor or extended cosinor. */
import { workspace } from "../../numerics/workspace.js";
import { Run } from "../../runtime/run.js";
import { Share } from "../../runtime/shards.js";
import { warnOfFailures } from "../bootstrap/plan.js";
import { type Series, seriesOf } from "./block-covariance.js";
import type { CleanCurve, Cleaning } from "./clean/types.js";
import { type Cohort, mapCohort, type Steps } from "./cohort.js";
import { fitCosinors } from "./cosinor.js";
import { coverageOf } from "./coverage.js";
import { describeCosinor } from "./describe-cosinor.js";
import { describeExtended } from "./describe-extended.js";
import { fitExtended } from "./extended.js";
import { fold, type Folded, occupiedBins } from "./fold.js";
import { fitBestCosinors } from "./harmonics.js";
import { addIntervals, type FittedSubject } from "./intervals.js";
import { addDayErrors } from "./jackknife.js";
import { leaveDaysOut, type LeftOut } from "./leave-out.js";
import { screen, toRecording } from "./recording.js";
import { type Settings, settingsFrom } from "./settings.js";
import { warnOfFlag, warnOfUnusable } from "./statuses.js";
import { blankEstimates, nameVisits } from "./table.js";
import type { RhythmFits, RhythmOptions, SubjectRhythm } from "./types.js";

interface Subject {
  row: SubjectRhythm;
  day?: Folded;
  series?: Series;
  leftOut?: LeftOut;
}

/** Below this mean, log(1 + x) is x within 10%. Accelerations in g average about 0.03. */
const TINY_MEAN = 0.2;

/** Folds a subject as it arrives; only a bootstrap needs its rows after that. */
function preparer(
  run: Run,
  settings: Settings,
): (curve: CleanCurve) => Subject {
  const { model, transform, period, harmonics } = settings;
  const parameters =
    model === "extended" ? 5 : harmonics === "auto" ? 3 : 1 + 2 * harmonics;
  const holdsMinimum =
    model === "extended" && transform === "none" && !settings.signed;
  const needsRows = settings.bootstrap > 0 || harmonics === "auto";
  const blank = blankEstimates(settings);
  const room = workspace();
  return (curve) => {
    const recording = toRecording(curve, transform, room);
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
    if (
      transform === "log1p" &&
      day.centre < TINY_MEAN &&
      curve.account.unit === null &&
      settings.cleaning.clean !== "none"
    )
      row.flags.push("tiny-values");
    return {
      row,
      day,
      series: needsRows
        ? seriesOf(recording, day, settings.blockHours)
        : undefined,
      leftOut:
        settings.errors === "days" ? leaveDaysOut(recording, day) : undefined,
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
  const fitted = usable.flatMap((subject, i): FittedSubject[] => {
    const cosinor = cosinors[i];
    if (!cosinor) subject.row.status = "too-short";
    return cosinor ? [{ ...subject, cosinor }] : [];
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
  const good = fitted.filter(({ row }) => row.status === "ok");
  if (settings.bootstrap > 0) await addIntervals(run, good, settings);
  if (settings.errors === "days") await addDayErrors(run, good, settings);
  return batch.map(({ row }) => row);
}

export function fitSteps(
  run: Run,
  settings: Settings,
): Steps<Subject, SubjectRhythm> {
  return {
    prepare: preparer(run, settings),
    size: ({ day, series, leftOut }) =>
      64 +
      (day?.mean.length ?? 0) *
        ((day?.isBinned ? 1 : 3) + (leftOut?.remainders.length ?? 0) / 4) +
      (series ? series.bins.length / 2 + 2 * settings.bootstrap : 0),
    finish: (batch) => fitBatch(run, batch, settings),
  };
}

export function warnOfFits(run: Run, subjects: SubjectRhythm[]): void {
  warnOfUnusable(run, subjects);
  warnOfFailures(run, subjects);
  warnOfFlag(
    run,
    subjects,
    "tiny-values",
    (who) =>
      `The values of ${who} are so small that log(1 + value) hardly changes them. If they are in g, option unit g turns them into mg; otherwise use transform none.`,
  );
}

/** The work of `fitRhythms`, within another method's run. */
export async function fitCohort(
  run: Run,
  cohort: Cohort,
  settings: Settings,
  share?: Share,
): Promise<{ subjects: SubjectRhythm[]; cleaning: Cleaning }> {
  const steps = fitSteps(run, settings);
  const { rows, cleaning } = await mapCohort(
    run,
    cohort,
    settings.cleaning,
    steps,
    share,
  );
  nameVisits(rows, cleaning);
  warnOfFits(run, rows);
  return { subjects: rows, cleaning };
}

/** Fits each subject's daily rhythm. `t` is in hours since a midnight. */
export async function fitRhythms(
  cohort: Cohort,
  options: RhythmOptions = {},
): Promise<RhythmFits> {
  const settings = settingsFrom(options);
  const { model, transform, period, level, bootstrap, blockHours, errors } =
    settings;
  const run = new Run(options);
  const { subjects, cleaning } = await fitCohort(
    run,
    cohort,
    settings,
    Share.claim(run),
  );
  return run.finish({
    model,
    transform,
    period,
    level,
    bootstrap,
    blockHours,
    nonWear: settings.cleaning.nonWear,
    subjects,
    errors,
    cleaning,
  });
}
